import multer from '@koa/multer';
import express from 'express';
import Koa from 'koa';
import { koaBody } from 'koa-body';
import expressMulter from 'multer';
import RouteManager from 'one-track';
import RouteMiddleware, { fromKoa } from 'one-track-koa';
import toNode from 'one-track-node';
import { fromOpenAPI, toOpenAPI } from 'one-track-openapi';
import validate from 'one-track-validate';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { listen } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';
import { scratchFolder } from '../support/processes.js';

const behind = (middleware) => (router) =>
  new Koa().use(middleware()).use(RouteMiddleware(router)).callback();
const FILE_FIELDS = [{ name: 'photo' }, { name: 'extras' }, { name: 'extras[]' }];

const SERVERS = {
  Fetch: HTTP_SERVERS.Fetch,
  Node: HTTP_SERVERS.Node,
  'Koa with readBody': HTTP_SERVERS['Koa 3'],
  '@koa/multer, in memory': behind(() => multer().any()),
  '@koa/multer, on disk': behind(() => multer({ dest: scratchFolder() }).fields(FILE_FIELDS)),
  '@koa/multer, as a step': (router) =>
    behind(() => (_ctx, next) => next())(
      new RouteManager().use(fromKoa(multer().any())).use(router),
    ),
  'koa-body': behind(() =>
    koaBody({ multipart: true, formidable: { uploadDir: scratchFolder() } }),
  ),
  'Express with multer': (router) => express().use(expressMulter().any()).use(toNode(router)),
};

const show = async (file) =>
  `${file instanceof File} ${file.name} ${file.type} ${await file.text()}`;
const upload = async (_params, _headers, { photo, extras = [], ...fields }) => ({
  ...fields,
  photo: await show(photo),
  extras: await Promise.all(extras.map(show)),
});

const Upload = z.object({
  photo: z.file().mime('image/png').max(10),
  extras: z.array(z.file().max(10)).optional(),
  rating: z.coerce.number().int().default(3),
  tags: z.array(z.string()).optional(),
  place: z.object({ zip: z.coerce.number() }).optional(),
});
const inCode = () =>
  new RouteManager().POST('upload', '/photos', validate({ body: Upload }), upload);

const file = { type: 'string', format: 'binary', maxLength: 10 };
const schema = {
  type: 'object',
  required: ['photo'],
  properties: {
    photo: file,
    extras: { type: 'array', items: file },
    rating: { type: 'integer', default: 3 },
    tags: { type: 'array', items: { type: 'string' } },
    place: { type: 'object', properties: { zip: { type: 'number' } } },
  },
};
const content = {
  'multipart/form-data': { schema, encoding: { photo: { contentType: 'image/png' } } },
};
const post = { operationId: 'upload', requestBody: { required: true, content } };
const load = (apiDoc) => fromOpenAPI({ apiDoc, handlers: { upload } });

const ROUTERS = {
  validate: inCode,
  'a document': () => load({ openapi: '3.0.3', paths: { '/photos': { post } } }),
  'an exported document': () => load(toOpenAPI(inCode())),
};

const png = (text, name = 'a.png') => new File([text], name, { type: 'image/png' });
const photo = ['photo', png('pixels')];
const saved = { photo: 'true a.png image/png pixels', extras: [], rating: 3 };

// Each case has the parts of a form, and the handler's result or the path of the only issue.
const CASES = {
  'a file alone': [[photo], saved],
  'fields that are converted': [
    [['rating', '5'], photo, ['tags', 'cat'], ['place[zip]', '12']],
    { ...saved, rating: 5, tags: ['cat'], place: { zip: 12 } },
  ],
  'an object as JSON, and a repeated field': [
    [photo, ['place', '{"zip":12}'], ['tags', 'a'], ['tags', 'b']],
    { ...saved, tags: ['a', 'b'], place: { zip: 12 } },
  ],
  'one file of an array': [
    [photo, ['extras', png('b', 'b.png')]],
    { ...saved, extras: ['true b.png image/png b'] },
  ],
  'two files of an array': [
    [photo, ['extras', png('b', 'b.png')], ['extras', png('c', 'c.png')]],
    { ...saved, extras: ['true b.png image/png b', 'true c.png image/png c'] },
  ],
  'a file whose field name has brackets': [
    [photo, ['extras[]', png('b', 'b.png')]],
    { ...saved, extras: ['true b.png image/png b'] },
  ],
  'no file': [[['rating', '5']], '/photo'],
  'a string in place of the file': [[['photo', 'pixels']], '/photo'],
  'two files in place of one': [[photo, photo], '/photo'],
  'a file of another type': [
    [['photo', new File(['<b>'], 'a.png', { type: 'text/html' })]],
    '/photo',
  ],
  'a file that is too large': [[['photo', png('eleven byte')]], '/photo'],
  'an optional file that is too large': [[photo, ['extras', png('eleven byte')]], '/extras/0'],
  'a field that is not valid': [[photo, ['rating', 'five']], '/rating'],
};

describe.each(Object.keys(ROUTERS))('an upload that is validated by %s', (source) => {
  test.each(Object.keys(SERVERS))('has the same results on %s', async (server) => {
    const origin = await listen(SERVERS[server](await ROUTERS[source]()));
    for (const [name, [parts, expected]] of Object.entries(CASES)) {
      const body = new FormData();
      for (const [field, value] of parts) body.append(field, value);
      const response = await fetch(`${origin}/photos`, { method: 'POST', body });
      const result = await response.json();
      // koa-body lists the files of a field in the order in which their writes finish.
      if (server === 'koa-body') result.extras?.sort();
      const paths = result.details && [...new Set(result.details.map(({ path }) => path))];
      expect
        .soft([response.status, paths ?? result], name)
        .toEqual(typeof expected === 'string' ? [400, [expected]] : [200, expected]);
    }
  });
});
