import { isRecord } from 'one-track/internal';
import { nonNull, typesOf, valuesOf } from 'one-track-openapi/internal';
import { asArray, asData, asString, type Data, show } from './data.js';
import type { Parameter } from './model.js';
import { propertiesOf, type Schemas, variantsOf } from './schemas.js';

/** A row in a table of parameters or of a body's fields. */
export interface Field {
  name: string;
  /** 0 at the top, and one more inside each object or alternative. */
  depth: number;
  /** It stands for an alternative, an item or a key, and not for a property. */
  isVariant?: boolean;
  required: boolean;
  description: string;
  schema: Data;
}

/** Which way a body travels. A request has no read-only fields, and a response no write-only ones. */
export type Direction = 'request' | 'response';

/** Whether a field is left out of a body that travels this way. */
export function isLeftOut(flat: Data, direction: Direction | undefined): boolean {
  return !!direction && flat[direction === 'request' ? 'readOnly' : 'writeOnly'] === true;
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

  /** Whether a schema says more than its parent's row, which has its type and its values. */
  function saysMore(schema: Data): boolean {
    const flat = schemas.flatten(schema);
    if (schemas.nameOf(schema) !== undefined && hasFields(flat)) return false;
    return Boolean(flat.description) || !limitsOf(schemas, schema).every(isChoice);
  }

  function open(schema: Data, depth: number): void {
    if (depth > 0 && schemas.nameOf(schema) !== undefined) return;
    const flat = schemas.flatten(schema);
    const addPart = (name: string, part: unknown): void => {
      if (!isRecord(part) || Object.keys(part).length === 0 || !isFirst(part)) return;
      add({ name, depth, isVariant: true, required: false, schema: part });
    };
    const required = asArray(flat.required);
    if (isFirst(flat.properties ?? required)) {
      for (const [name, each] of propertiesOf(flat)) {
        add({ name, depth, required: required.includes(name), schema: each });
      }
    }
    const { items, prefixItems, propertyNames: keys } = flat;
    const tuple = asArray(prefixItems);
    for (const [index, each] of tuple.entries()) addPart(`item ${index + 1}`, each);
    if (tuple.length > 0) addPart('further items', items);
    else if (saysMore(asData(items))) addPart('each item', items);
    else if (isRecord(items) && isFirst(items)) open(items, depth);

    const hasKeyRules = limitsOf(schemas, asData(keys)).length > 0 || asData(keys).format;
    if (hasKeyRules) addPart('each key', keys);
    for (const [pattern, each] of Object.entries(asData(flat.patternProperties))) {
      addPart(`keys that match ${pattern}`, each);
    }
    addPart(hasKeyRules ? 'each value' : 'any key', flat.additionalProperties);

    const variants = nonNull(variantsOf(flat));
    if (variants.length === 0 || !isFirst(flat.oneOf ?? flat.anyOf)) return;
    const shaped = variants.filter((each) => hasFields(schemas.flatten(each)));
    const hasValues = (each: Data): boolean => valuesOf(schemas.flatten(each)) !== undefined;
    const areDetailed =
      variants.some(saysMore) || (variants.some(hasValues) && !variants.every(hasValues));
    const areInline = depth === 0 || shaped.some((each) => schemas.nameOf(each) === undefined);
    if (areDetailed || (shaped.length > 1 && areInline)) {
      for (const [index, each] of variants.entries()) {
        addPart(asString(each.title) || `option ${index + 1}`, each);
      }
    } else if (shaped.length === 1) {
      open(shaped[0] as Data, depth);
    }
  }

  open(root, 0);
  return fields;
}

/** The rows for parameters, each followed by its own fields. */
export function parameterFields(schemas: Schemas, parameters: readonly Parameter[]): Field[] {
  return parameters.flatMap(({ name, required, schema, description: written }) => {
    const description = written || asString(schemas.flatten(schema).description);
    const inner = fieldsOf(schemas, schema).map((field) => ({ ...field, depth: field.depth + 1 }));
    return [{ name, depth: 0, required, schema, description }, ...inner];
  });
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
  minProperties: 'Minimum keys',
  maxProperties: 'Maximum keys',
  contentMediaType: 'Media type',
  pattern: 'Pattern',
});

/** What a schema says of its values beyond their type, as labels with their values. */
export function limitsOf(schemas: Schemas, schema: Data): [label: string, values: string[]][] {
  const flat = schemas.flatten(schema);
  const allowed = asArray(choicesOf(schemas, schema) ?? choicesOf(schemas, asData(flat.items)));
  const limits: [string, readonly unknown[]][] = [];
  if (allowed.length > 0 && flat.const === undefined) limits.push(['One of', allowed]);
  for (const [keyword, label] of LIMITS) {
    const value = flat[keyword];
    // Schema libraries give every integer the bounds of a JavaScript number.
    if (value === undefined || Math.abs(value as number) === Number.MAX_SAFE_INTEGER) continue;
    limits.push([label, keyword === 'pattern' ? [value].flat() : [value]]);
  }
  return limits.map(([label, values]) => [label, values.map((value) => show(value) || '""')]);
}

/** Whether a limit lists the only values that are allowed. */
export function isChoice([label]: [string, string[]]): boolean {
  return label === 'One of' || label === 'Always';
}

/** The only values that a schema allows, also in a union of literals. */
function choicesOf(schemas: Schemas, schema: Data): unknown[] | undefined {
  const flat = schemas.flatten(schema);
  const lists = nonNull(variantsOf(flat)).map((each) => valuesOf(schemas.flatten(each)));
  return valuesOf(flat) ?? (lists.length > 0 && lists.every(Boolean) ? lists.flat() : undefined);
}

function hasFields(flat: Data): boolean {
  const isNested = (type: string): boolean => type === 'object' || type === 'array';
  return typesOf(flat).some(isNested) || variantsOf(flat).length > 0;
}
