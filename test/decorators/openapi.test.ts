import {
  Body,
  Controller,
  Description,
  fromControllers,
  Headers,
  Params,
  Put,
  Query,
  Responses,
  Summary,
  Tags,
  toDecorator,
} from 'one-track-decorators';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { exported } from '../export/support.js';

const json = (schema) => ({ 'application/json': { schema } });
const Locked = toDecorator({
  name: 'Locked',
  middleware: () => Object.assign(() => {}, { description: { responses: { 423: 'Locked out' } } }),
});

@Controller('/pets')
@Tags('pets')
@Responses({ 404: 'Nothing there', default: { why: { type: 'string' } } })
class Pets {
  @Put('savePet', '/:id')
  @Summary('Save a pet')
  @Description('Replaces it.')
  @Locked()
  @Params({ id: { type: 'integer', description: 'Its number' } })
  @Query({ sort: { type: 'string', enum: ['up'], default: 'up' } })
  @Headers({ 'X-Shop': { type: 'string', required: true, example: 'north' } })
  @Body({
    name: { type: 'string', required: true },
    toys: {
      type: 'array',
      items: { type: 'object', properties: { kind: { type: 'string', required: true } } },
    },
  })
  @Responses({ 200: { description: 'Saved', schema: z.array(z.string()) }, 404: 'No such pet' })
  save() {}
}

const nothing = () => () => {};

test.each([
  ['as it is', {}],
  ['with wrap', { wrap: (fn) => () => fn() }],
  [
    'with replaced steps',
    { decoratorHandlers: { Query: nothing, Body: nothing, Responses: nothing } },
  ],
])('what the decorators declare is in the document, %s', async (_name, options) => {
  const { paths } = await exported(await fromControllers(Pets, options));
  const toy = { type: 'object', properties: { kind: { type: 'string' } }, required: ['kind'] };
  expect(paths['/pets/{id}'].put).toEqual({
    operationId: 'savePet',
    summary: 'Save a pet',
    description: 'Replaces it.',
    tags: ['pets'],
    parameters: [
      {
        name: 'id',
        in: 'path',
        required: true,
        description: 'Its number',
        schema: { type: 'integer', description: 'Its number' },
      },
      {
        name: 'sort',
        in: 'query',
        required: false,
        schema: { type: 'string', enum: ['up'], default: 'up' },
      },
      {
        name: 'X-Shop',
        in: 'header',
        required: true,
        schema: { type: 'string', examples: ['north'] },
      },
    ],
    requestBody: {
      required: true,
      content: json({
        type: 'object',
        properties: { name: { type: 'string' }, toys: { type: 'array', items: toy } },
        required: ['name'],
      }),
    },
    responses: {
      200: { description: 'Saved', content: json({ type: 'array', items: { type: 'string' } }) },
      400: {
        description: 'Invalid request',
        content: json({ $ref: '#/components/schemas/InvalidRequest' }),
      },
      404: { description: 'No such pet' },
      423: { description: 'Locked out' },
      default: {
        description: 'Any other answer',
        content: json({ type: 'object', properties: { why: { type: 'string' } } }),
      },
    },
  });
});
