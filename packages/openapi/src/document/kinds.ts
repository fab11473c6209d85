import { isExtension, type Json } from 'one-track-validate/internal';

/** What a place in a document holds, which decides what a `$ref` or a key means there. */
export type Kind =
  | 'object'
  /** An object that may be a reference to a component: a parameter, a response and so on. */
  | 'entry'
  /** A map or list of entries. */
  | 'entries'
  | 'schema'
  /** A map or list of schemas. */
  | 'schemas'
  | 'extension'
  /** An example or another literal value, in which nothing has a meaning. */
  | 'data';

function table(fields: Partial<Record<Kind, string>>): ReadonlyMap<string, Kind> {
  const rows = Object.entries(fields) as [Kind, string][];
  return new Map(rows.flatMap(([kind, keys]) => keys.split(/\s+/).map((key) => [key, kind])));
}

const IN_SCHEMA = table({
  schema: `items additionalItems unevaluatedItems contains additionalProperties propertyNames
    unevaluatedProperties not if then else contentSchema`,
  schemas: `properties patternProperties dependentSchemas dependencies $defs definitions
    allOf anyOf oneOf prefixItems`,
  data: 'example examples default enum const x-example',
});

const IN_OBJECT = table({
  schema: 'schema itemSchema items',
  schemas: 'schemas definitions',
  entry: 'requestBody',
  entries: `parameters responses headers examples requestBodies links callbacks encoding
    securitySchemes securityDefinitions`,
  data: 'example default enum value dataValue x-example',
});

/** The kind of what stands under `key` in a node of this kind. */
export function kindAt(kind: Kind, node: Json, key: string): Kind {
  if (kind === 'schemas') return 'schema';
  if (kind === 'entries') return 'entry';
  if (kind === 'extension' || kind === 'data' || Array.isArray(node)) return kind;
  const known = (kind === 'schema' ? IN_SCHEMA : IN_OBJECT).get(key);
  return known ?? (isExtension(key) ? 'extension' : 'object');
}

/** Changes the objects and arrays directly inside a node. It copies the node only if one changes. */
export function mapChildren(node: Json, change: (child: Json, key: string) => unknown): Json {
  let copy: Json | undefined;
  // This visits a whole document at load, and `for…in` reads its values fastest.
  for (const key in node) {
    const child = node[key];
    if (typeof child !== 'object' || child === null) continue;
    const changed = change(child, key);
    if (changed === child) continue;
    copy ??= Array.isArray(node) ? [...node] : { ...node };
    (copy as Json)[key] = changed;
  }
  return copy ?? node;
}
