// Reading a Standard Schema. What the standard does not tell is taken from each library's own API.
import type { Json } from '../values.js';

/** Whether a value is a Standard Schema. In some libraries those are functions. */
export function isStandard(value: unknown): boolean {
  return (value as Json | undefined)?.['~standard']?.version === 1;
}

/** The JSON Schema of what a schema takes in. If there is none, one that allows all and says why. */
export function toJsonSchema(schema: Json): Json {
  const { jsonSchema, vendor } = schema['~standard'];
  if (!jsonSchema) return { $comment: `This ${vendor} schema offers no Standard JSON Schema` };
  try {
    // Without these, Zod and Valibot give up on a whole object for one date or transform in it.
    const libraryOptions = { unrepresentable: 'any', errorMode: 'ignore' };
    const convert = (part: Json): Json =>
      part['~standard'].jsonSchema.input({ target: 'draft-2020-12', libraryOptions });
    const json = convert(schema);
    return isJoi(schema) ? withNullChoices(withLinkTargets(json, schema, convert)) : json;
  } catch (error) {
    return { $comment: `This ${vendor} schema has no JSON Schema: ${(error as Error).message}` };
  }
}

/** Whether a field may be left out. */
export function isOptional(schema: Json): boolean {
  if (isJoi(schema)) return schema.$_getFlag('presence') !== 'required';
  // Asking Zod to validate would run the refinements of an optional schema.
  if (schema._zod?.optin) return true;
  try {
    const result = schema['~standard'].validate(undefined);
    if (!(result instanceof Promise)) return !result.issues;
    result.catch(() => {});
    return /optional|nullish/.test(schema.type);
  } catch {
    return false;
  }
}

/** Whether `validate` needs a body for this schema. To Joi alone every body would be optional. */
export function needsBody(schema: Json, hasRequiredKeys: boolean): boolean {
  const isUnset = (flag: string): boolean => schema.$_getFlag(flag) === undefined;
  if (isJoi(schema) && schema.type !== 'any' && isUnset('presence') && isUnset('default')) {
    return schema.type !== 'object' || hasRequiredKeys;
  }
  return !isOptional(schema);
}

function isJoi(schema: Json): boolean {
  return schema['~standard'].vendor === 'joi' && '$_root' in schema;
}

/** For `Joi.link('#node')` Joi writes a reference to `$defs/node`, but does not put it there. */
function withLinkTargets(json: Json, root: Json, convert: (part: Json) => Json): Json {
  const text = JSON.stringify(json);
  const $defs = { ...json.$defs };
  const visit = (schema: Json): undefined => {
    const id = schema.$_getFlag('id');
    if (id && text.includes(JSON.stringify(`#/$defs/${id}`))) {
      const { $defs: _inner, ...target } = convert(schema);
      $defs[id] = target;
    }
    schema.$_modify({ each: visit, ref: false });
  };
  visit(root);
  const id = root.$_getFlag('id');
  return Object.hasOwn($defs, id) ? { $ref: `#/$defs/${id}`, $defs } : { ...json, $defs };
}

/** For `valid('a', null)` Joi adds null to `type`, but not to `enum`, which would refuse it. */
function withNullChoices(json: Json): Json {
  return JSON.parse(JSON.stringify(json), (_key, node) => {
    const lacksNull = Array.isArray(node?.enum) && [node.type].flat().includes('null');
    return lacksNull ? { ...node, enum: [...new Set([...node.enum, null])] } : node;
  });
}
