import { isRecord } from 'one-track/internal';
import { asArray, asData, asString, type Data, show } from './data.js';
import type { Parameter } from './model.js';
import { type Schemas, typesOf, variantsOf } from './schemas.js';

/** A row in a table of parameters or of a body's fields. */
export interface Field {
  name: string;
  /** 0 at the top, and one more inside each object or alternative. */
  depth: number;
  /** It stands for one alternative of a `oneOf` or `anyOf`, and not for a property. */
  isVariant?: boolean;
  required: boolean;
  description: string;
  schema: Data;
}

/** Which way a body travels. A request has no read-only fields, and a response no write-only ones. */
export type Direction = 'request' | 'response';

/** Whether a field is left out of a body that travels this way. */
export function isLeftOut(flat: Data, direction: Direction | undefined): boolean {
  return (
    direction !== undefined && flat[direction === 'request' ? 'readOnly' : 'writeOnly'] === true
  );
}

/**
 * The fields of a schema, with those of nested objects after their parent. A named schema inside
 * has a page of its own and is not opened, and any other is opened once, so recursion ends.
 */
export function fieldsOf(schemas: Schemas, root: Data, direction?: Direction): Field[] {
  const fields: Field[] = [];
  const opened = new Set<unknown>();
  const isFirst = (part: unknown): boolean => !opened.has(part) && !!opened.add(part);

  function add(field: Omit<Field, 'description'>): void {
    const flat = schemas.flatten(field.schema);
    if (isLeftOut(flat, direction)) return;
    fields.push({ ...field, description: asString(flat.description) });
    open(field.schema, field.depth + 1);
  }

  function open(schema: Data, depth: number): void {
    if (depth > 0 && schemas.nameOf(schema) !== undefined) return;
    const flat = schemas.flatten(schema);
    const required = asArray(flat.required);
    if (flat.properties && isFirst(flat.properties)) {
      for (const [name, each] of Object.entries(asData(flat.properties))) {
        add({ name, depth, required: required.includes(name), schema: asData(each) });
      }
    }
    const { items, additionalProperties: rest } = flat;
    if (isRecord(items) && isFirst(items)) open(items, depth);
    if (isRecord(rest) && Object.keys(rest).length > 0 && isFirst(rest)) {
      add({ name: 'any key', depth, isVariant: true, required: false, schema: rest });
    }
    const variants = variantsOf(flat);
    const shaped = variants.filter((each) => hasFields(schemas.flatten(each)));
    if (shaped.length === 0 || !isFirst(flat.oneOf ?? flat.anyOf)) return;
    if (shaped.length === 1) {
      open(shaped[0] as Data, depth);
    } else if (depth === 0 || shaped.some((each) => schemas.nameOf(each) === undefined)) {
      for (const [index, each] of variants.entries()) {
        const name = asString(each.title) || `option ${index + 1}`;
        add({ name, depth, isVariant: true, required: false, schema: each });
      }
    }
  }

  open(root, 0);
  return fields;
}

/** The rows for parameters, each followed by its own fields. */
export function parameterFields(schemas: Schemas, parameters: readonly Parameter[]): Field[] {
  return parameters.flatMap(({ name, required, schema, description }) => [
    {
      name,
      depth: 0,
      required,
      schema,
      description: description || asString(schemas.flatten(schema).description),
    },
    ...fieldsOf(schemas, schema).map((field) => ({ ...field, depth: field.depth + 1 })),
  ]);
}

const LIMITS = Object.entries({
  default: 'Default',
  const: 'Always',
  minimum: 'Minimum',
  exclusiveMinimum: 'Above',
  maximum: 'Maximum',
  exclusiveMaximum: 'Below',
  multipleOf: 'Multiple of',
  minLength: 'Minimum length',
  maxLength: 'Maximum length',
  minItems: 'Minimum items',
  maxItems: 'Maximum items',
  pattern: 'Pattern',
});

/** What a schema says of its values beyond their type, as labels with their values. */
export function limitsOf(schemas: Schemas, schema: Data): [label: string, values: string[]][] {
  const flat: Record<string, unknown> = { ...schemas.flatten(schema) };
  // Before OpenAPI 3.1 these two are flags on the bound.
  for (const [flag, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (flat[flag] === true) [flat[flag], flat[bound]] = [flat[bound], undefined];
    else if (flat[flag] === false) flat[flag] = undefined;
  }
  const allowed = asArray(flat.enum ?? schemas.flatten(asData(flat.items)).enum);
  const limits = LIMITS.filter(([keyword]) => flat[keyword] !== undefined)
    // Schema libraries give every integer the bounds of a JavaScript number.
    .filter(([keyword]) => Math.abs(flat[keyword] as number) !== Number.MAX_SAFE_INTEGER)
    .map(([keyword, label]): [string, unknown[]] => [label, [flat[keyword]]]);
  if (allowed.length > 0) limits.unshift(['One of', [...allowed]]);
  return limits.map(([label, values]) => [label, values.map((value) => show(value) || '""')]);
}

function hasFields(flat: Data): boolean {
  return typesOf(flat).some((type) => type === 'object' || type === 'array');
}
