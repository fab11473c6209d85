// Zod, Valibot and Effect keep a schema as plain data. That tells how a value is sent (its types,
// its keys and its files) without a converter, which some of them have only in another package.
import { type Json, mapValues, pick } from './json.js';
import { READS_STRINGS, typesOf } from './shape.js';

/** Writes the outline of one schema, and calls `visit` for those inside it. */
type Writer = (schema: Json, visit: (inner: Json) => Json) => Json;

/** The schema of an uploaded file. */
export const FILE = { type: 'string', format: 'binary' };

const NOTHING = { not: {} };

/** Whether a class that a schema asks for is that of an uploaded file. */
export function isFileClass(given: unknown): boolean {
  return given === File || given === Blob;
}

/** Whether to give up a walk. A lazy schema may make a new one at each level, and so never repeat. */
export function isEndless(count: number, depth: number): boolean {
  return count > 10_000 || depth > 200;
}

/** Whether `outlineOf` can read a schema. */
export function hasOutline(schema: Json): boolean {
  const { vendor } = schema['~standard'];
  const data = schema._zod ?? schema._def ?? schema.ast ?? schema['~run'];
  return /^(zod|valibot|effect)$/.test(vendor) && data !== undefined;
}

/** The JSON Schema of a schema's types, keys, choices and descriptions, without its other rules. */
export function outlineOf(root: Json): Json {
  const write = root.ast ? writeEffect : writeZodOrValibot;
  const written = new Map<unknown, Json>();
  const recursive = new Set<Json>();
  const $defs: Json = {};
  function visit(schema: Json, depth: number): Json {
    // Lazy schemas that call the same function stand for the same.
    const key = definitionOf(schema).getter ?? schema;
    const known = written.get(key);
    if (known) recursive.add(known);
    if (known || isEndless(written.size, depth)) return known ?? {};
    const name = written.size;
    const reference = { $ref: `#/$defs/${name}` };
    written.set(key, reference);
    const json = pick(write(schema, (inner) => visit(inner, depth + 1)));
    if (recursive.has(reference)) $defs[name] = json;
    else written.set(key, json);
    return written.get(key) as Json;
  }
  return { ...visit(root.ast ?? root, 0), $defs };
}

/** The strings that a Zod or Valibot schema reads as true and false, if it is one such as `z.stringbool()`. */
export function booleanWords(schema: Json): string[] | undefined {
  const { in: from, out, reverseTransform } = definitionOf(schema);
  if (reverseTransform && kindOf(from) === 'string' && kindOf(out) === 'boolean') {
    return [true, false].map((value) => reverseTransform(value, { value, issues: [] }));
  }
  const action = schema.pipe?.[1];
  if (action?.type !== 'parse_boolean') return undefined;
  return [action.config?.truthy?.[0] ?? 'true', action.config?.falsy?.[0] ?? 'false'].map(String);
}

/** Whether the key of a Zod or Valibot schema may be left out. It runs no refinement. */
export function mayBeMissing(schema: Json): boolean {
  if (schema._zod) return Boolean(schema._zod.optin);
  const { innerType, wrapped, schema: refined, in: from } = definitionOf(schema);
  const inner = innerType ?? wrapped ?? refined ?? from;
  const isOptional = /optional|nullish|default|catch/.test(kindOf(schema)) || 'fallback' in schema;
  return (isOptional && !kindOf(schema).startsWith('non')) || (!!inner && mayBeMissing(inner));
}

/** Zod 4, Zod 3 and Valibot each keep a schema's settings in another place. */
export function definitionOf(schema: Json): Json {
  return schema._zod?.def ?? schema._def ?? schema;
}

/** What a schema or a check is, such as `array`. Zod 3 calls that `ZodArray`. */
export function kindOf(schema: Json): string {
  const { typeName, check, type } = definitionOf(schema);
  return String(typeName?.slice(3).toLowerCase() ?? type ?? check ?? '');
}

const writeZodOrValibot: Writer = (schema, visit) => {
  const def = definitionOf(schema);
  const kind = kindOf(schema);
  const preprocesses =
    def.effect?.type === 'preprocess' || (def.in && kindOf(def.in) === 'transform');
  // `z.coerce.boolean()` would read the string 'false' as true.
  const readsStrings = preprocesses || (def.coerce && kind !== 'boolean');
  const { id, ...meta } = schema.meta?.() ?? {};
  const notes = pick({
    description: schema.description,
    examples: booleanWords(schema),
    [READS_STRINGS]: readsStrings || undefined,
  });
  const inner =
    def.innerType ??
    def.wrapped ??
    def.schema ??
    // What a getter makes of the input cannot be known.
    (def.getter?.length === 0 ? def.getter() : undefined) ??
    (preprocesses ? def.out : def.in);
  const json =
    kind === 'branded' ? visit(def.type) : inner ? visit(inner) : writeOwn(schema, visit);
  const isNullable = /^null(able|ish)/.test(kind);
  return { ...(isNullable ? anyOf([json, { type: 'null' }]) : json), ...notes, ...meta };
};

const writeOwn: Writer = (schema, visit) => {
  const def = definitionOf(schema);
  const kind = kindOf(schema);
  const other = def.element ?? def.item ?? def.rest ?? def.catchall ?? def.valueType;
  if (/^(file|blob)$/.test(kind) || isFileClass(def.class ?? schema._zod?.bag.Class)) return FILE;
  if (/union|variant/.test(kind)) return anyOf(def.options.map(visit));
  if (/intersect/.test(kind)) return { allOf: (def.options ?? [def.left, def.right]).map(visit) };
  if (kind === 'array') return { type: 'array', items: visit(other ?? def.type) };
  if (/tuple/.test(kind)) return tupleOf(def.items.map(visit), other ? visit(other) : undefined);
  if (kind === 'record') return { type: 'object', additionalProperties: visit(other ?? def.value) };
  if (/object/.test(kind)) {
    const fields: Json = schema.shape ?? def.shape ?? def.entries;
    const required = Object.keys(fields).filter((name) => !mayBeMissing(fields[name]));
    const isLoose = kind === 'loose_object' || def.unknownKeys === 'passthrough';
    return objectOf(mapValues(fields, visit), required, isLoose ? {} : other && visit(other));
  }
  if (/literal|enum|picklist/.test(kind) && kind !== 'template_literal') {
    const values = schema._zod?.values ?? def.options ?? def.values ?? [def.literal ?? def.value];
    return enumOf(Symbol.iterator in values ? [...values] : Object.values(values));
  }
  return scalarOf(kind === 'template_literal' ? 'string' : kind);
};

const writeEffect: Writer = (ast, visit) => {
  const { _tag: kind, from, propertySignatures: fields, indexSignatures, elements, rest } = ast;
  const inside = (part: Json | undefined): Json | undefined => part && visit(part.type);
  if (from || kind === 'Suspend') return visit(from ?? ast.f());
  if (kind === 'Union') return anyOf(ast.types.map(visit));
  if (kind === 'Literal') return enumOf([ast.literal]);
  if (kind === 'Enums') return enumOf(ast.enums.map(([, value]: unknown[]) => value));
  if (isFileClass(ast.annotations[Symbol.for('effect/SchemaId/InstanceOf')]?.constructor))
    return FILE;
  if (kind === 'TupleType') return tupleOf(elements[0] && elements.map(inside), inside(rest[0]));
  if (kind === 'TemplateLiteral') return scalarOf('string');
  if (!fields) return scalarOf(kind.replace('Keyword', '').toLowerCase());
  return objectOf(
    Object.fromEntries(fields.map((field: Json) => [field.name, inside(field)])),
    fields.flatMap(({ name, isOptional }: Json) => (isOptional ? [] : name)),
    inside(indexSignatures[0]),
  );
};

function objectOf(properties: Json, required: string[], others: Json | undefined): Json {
  const additionalProperties = others?.not ? undefined : others;
  return { type: 'object', properties, required: required[0] && required, additionalProperties };
}

function tupleOf(prefixItems: Json[] | undefined, items: Json | undefined): Json {
  return { type: 'array', prefixItems, items };
}

function anyOf(all: Json[]): Json {
  const branches = all.filter((branch) => !branch.not);
  return branches.length > 1 ? { anyOf: branches } : (branches[0] ?? NOTHING);
}

function enumOf(values: unknown[]): Json {
  const choices = values.filter(
    (value) => value === null || /string|number|boolean/.test(typeof value),
  );
  const [type, other] = new Set(typesOf({ enum: choices }));
  return type ? { type: other ? undefined : type, enum: choices } : NOTHING;
}

function scalarOf(kind: string): Json {
  if (/^(never|undefined|void)$/.test(kind)) return NOTHING;
  return /^(string|number|boolean|null)$/.test(kind) ? { type: kind } : {};
}
