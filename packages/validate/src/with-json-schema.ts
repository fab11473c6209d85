import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import type { Untyped } from 'one-track/internal';
import { isStandard } from './reader/json-schema.js';

/** The options with which each library's converter describes a schema's input. */
const OPTIONS: Record<string, object> = {
  zod: { io: 'input', pipeStrategy: 'input', removeAdditionalStrategy: 'strict' },
  valibot: { target: 'draft-2020-12', typeMode: 'input' },
  effect: { target: 'jsonSchema2020-12' },
};

/**
 * The same schema with its library's JSON Schema converter attached, so that the OpenAPI export,
 * commands and tools know all its rules. Zod 4.2 and later, Joi and ArkType need none.
 *
 * @example
 * ```ts
 * import validate, { withJsonSchema } from 'one-track-validate';
 * import * as z from 'zod/mini';
 *
 * const Pet = withJsonSchema(z.object({ name: z.string().check(z.minLength(1)) }), z.toJSONSchema);
 * validate({ body: Pet });
 * ```
 */
export function withJsonSchema<Given>(
  schema: Given,
  convert: (schema: Untyped, options: Untyped) => object,
): Given {
  if (!isStandard(schema) || typeof convert !== 'function') {
    throw new TypeError(
      'withJsonSchema() takes a Standard Schema and a function, such as z.toJSONSchema',
    );
  }
  const standard = schema['~standard'];
  const input = ({ libraryOptions }: StandardJSONSchemaV1.Options): object =>
    convert(schema, { ...OPTIONS[standard.vendor], ...libraryOptions });
  return Object.create(schema, { '~standard': { value: { ...standard, jsonSchema: { input } } } });
}
