import { isExtension, isObject, type Json, pick } from 'one-track-validate/internal';

/** On a schema: a value need only resemble its `format`, as Zod, Joi and Valibot have it. */
export const LENIENT_FORMAT = 'x-lenient-format';

/** The formats that have a lenient test. */
export const LENIENT_NAMES =
  /^(date|date-time|time|duration|email|hostname|ipv[46]|uri|uri-reference|uuid)$/;

const ANNOTATIONS =
  /^(title|description|default|deprecated|readOnly|writeOnly|examples?|externalDocs|xml|\$comment)$/;

const NUMERIC = /^((min|max)(imum|Length|Items|Properties)|exclusiveM(in|ax)imum|multipleOf)$/;

/** Keywords that would still reject null if it were only added to `type`. */
const REJECTING_NULL = ['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'const'];

/** Whether a keyword says something about a value without restricting it. */
export function isAnnotation(keyword: string): boolean {
  return ANNOTATIONS.test(keyword) || isExtension(keyword);
}

/** Whether a schema restricts nothing, except through its `$ref`. */
export function hasNoRule(schema: Json): boolean {
  return Object.keys(schema).every((keyword) => keyword === '$ref' || isAnnotation(keyword));
}

/**
 * One schema, without those inside it, in the spelling of JSON Schema 2020-12. Old spellings are
 * read in every version, because documents keep them when their version is raised.
 */
export function upgradeSchema(written: Json, refsStandAlone: boolean): Json {
  // Every reference has been made a pointer to a component, and an `$id` would change its base.
  const { nullable, 'x-nullable': xNullable, $id, $schema, ...named } = written;
  const { $anchor, $dynamicAnchor, $recursiveAnchor, ...keywords } = named;
  const schema =
    refsStandAlone && typeof written.$ref === 'string'
      ? pick(keywords, (key) => key === '$ref' || isAnnotation(key))
      : keywords;
  if (schema.type === 'file') Object.assign(schema, { type: 'string', format: 'binary' });
  if (typeof schema.discriminator === 'string') {
    schema.discriminator = { propertyName: schema.discriminator };
  }
  for (const [keyword, value] of Object.entries(schema)) {
    const isQuoted = typeof value === 'string' && NUMERIC.test(keyword);
    if (isQuoted && /^-?\d+(\.\d+)?$/.test(value)) schema[keyword] = Number(value);
  }
  upgradeBound(schema, 'exclusiveMinimum', 'minimum');
  upgradeBound(schema, 'exclusiveMaximum', 'maximum');
  if (Array.isArray(schema.items)) {
    const { items: prefixItems, additionalItems: items } = schema;
    Object.assign(schema, { prefixItems, items, additionalItems: undefined });
  }
  upgradeRequired(schema);
  const upgraded = pick(schema);
  return nullable === true || xNullable === true ? allowNull(upgraded) : upgraded;
}

function upgradeBound(schema: Json, exclusive: string, inclusive: string): void {
  if (schema[exclusive] === false) schema[exclusive] = undefined;
  if (schema[exclusive] !== true) return;
  schema[exclusive] = schema[inclusive];
  schema[inclusive] = undefined;
}

/** `required: true` on a property belongs in the list of its parent. */
function upgradeRequired(schema: Json): void {
  if (typeof schema.required === 'boolean') schema.required = undefined;
  if (!isObject(schema.properties)) return;
  const marked = Object.keys(schema.properties).filter(
    (name) => schema.properties[name]?.required === true,
  );
  if (marked.length) schema.required = [...new Set([...(schema.required ?? []), ...marked])];
}

function allowNull(schema: Json): Json {
  if (REJECTING_NULL.some((keyword) => keyword in schema)) {
    const rules = pick(schema, (key) => !isAnnotation(key));
    return { ...pick(schema, isAnnotation), anyOf: [rules, { type: 'null' }] };
  }
  if (schema.type) schema.type = [...new Set([schema.type, 'null'].flat())];
  if (Array.isArray(schema.enum)) schema.enum = [...new Set([...schema.enum, null])];
  return schema;
}
