import { typesOf } from 'one-track-openapi/internal';
import { asArray, asData, asString, type Data } from './data.js';
import { type Direction, isLeftOut } from './fields.js';
import { matches, stringFor } from './pattern.js';
import { propertiesOf, type Schemas, variantsOf, withoutVariants } from './schemas.js';

// Schemas that refer to each other would otherwise give examples of any size.
const MAX_DEPTH = 10;
const MAX_VALUES = 200;
const MAX_OBJECTS = 3;
const MAX_ITEMS = 20;
const MAX_LENGTH = 100;

/** The keywords through which a schema can hold itself. */
const NESTING = ['oneOf', 'anyOf', 'properties', 'prefixItems', 'items', 'additionalProperties'];

const FORMATS = new Map([
  ['date', '2030-01-31'],
  ['date-time', '2030-01-31T12:00:00Z'],
  ['time', '12:00:00Z'],
  ['duration', 'P1D'],
  ['email', 'user@example.com'],
  ['hostname', 'example.com'],
  ['uri', 'https://example.com/'],
  ['url', 'https://example.com/'],
  ['uuid', '00000000-0000-4000-8000-000000000000'],
  ['ipv4', '192.0.2.1'],
  ['ipv6', '2001:db8::1'],
  ['jwt', 'eyJhbGciOiJIUzI1NiJ9.e30.c2lnbmF0dXJl'],
  ['byte', 'Ynl0ZXM='],
]);

/** A value that fits a schema: its own example where it has one, or else a made-up one. */
export function sampleOf(
  schemas: Schemas,
  root: Data,
  direction?: Direction,
  word = 'string',
): unknown {
  let budget = MAX_VALUES;

  /** Gives `undefined` where a schema would hold itself. */
  function sample(schema: Data, above: readonly unknown[]): unknown {
    budget--;
    const flat = schemas.flatten(schema);
    const given = [flat.example, asArray(flat.examples)[0], flat.const, flat.default];
    const known = [...given, asArray(flat.enum)[0]].find((value) => value !== undefined);
    if (known !== undefined) return known;

    const variants = variantsOf(flat);
    const shape = NESTING.map((keyword) => flat[keyword]).find(Boolean);
    if (shape && (above.includes(shape) || above.length >= MAX_DEPTH)) {
      return flat.nullable ? null : undefined;
    }
    const inner = (each: unknown): unknown =>
      budget > -MAX_VALUES ? sample(asData(each), [...above, shape]) : undefined;

    const types = typesOf(flat);
    const type = types.find((each) => each !== 'null') ?? types[0];
    if (variants.length > 0) {
      const isNull = (each: Data): number => Number(each.type === 'null');
      for (const variant of variants.toSorted((a, b) => isNull(a) - isNull(b))) {
        const value = inner({ allOf: [withoutVariants(flat), variant] });
        if (value !== undefined) return value;
      }
      return undefined;
    }
    if (type === 'array') {
      if (flat.prefixItems) return asArray(flat.prefixItems).map(inner);
      const item = inner(flat.items);
      const most = typeof item === 'object' ? MAX_OBJECTS : MAX_ITEMS;
      const count = Math.min(Number(flat.minItems) || 1, most);
      return item === undefined ? [] : Array.from({ length: count }, () => item);
    }
    if (type === 'null') return null;
    if (type === 'boolean') return true;
    if (type === 'integer' || type === 'number') return numberWithin(flat, type === 'integer');
    if (type !== 'object') return stringWithin(flat, word);
    const required = asArray(flat.required);
    const entries = propertiesOf(flat).map(([name, each]) => {
      const isWanted = budget > 0 || required.includes(name);
      const isSent = isWanted && !isLeftOut(schemas.flatten(each), direction);
      return [name, isSent ? inner(each) : undefined];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  return sample(root, []);
}

/** The first string that the lengths and patterns allow: the format's, the word, or one made for the patterns. */
function stringWithin(flat: Data, word: string): string {
  const min = Math.min(Number(flat.minLength) || 0, MAX_LENGTH);
  const max = Number(flat.maxLength ?? Infinity);
  const usual = FORMATS.get(asString(flat.format)) ?? word.padEnd(min, 'x').slice(0, max);
  const patterns = [flat.pattern ?? []].flat().map(asString);
  const made = [1, min].map((repeats) => patterns.map((each) => stringFor(each, repeats)).join(''));
  const fits = (text: string): boolean =>
    text.length >= min && patterns.every((each) => matches(each, text));
  return [usual, ...made].map((text) => text.slice(0, max)).find(fits) ?? usual;
}

/** The number nearest to 1 that the bounds allow. */
function numberWithin(flat: Data, isInteger: boolean): number {
  const step = Number(flat.multipleOf) || 1;
  const low = Number(flat.exclusiveMinimum ?? flat.minimum ?? -Infinity);
  const high = Number(flat.exclusiveMaximum ?? flat.maximum ?? Infinity);
  const first = 'exclusiveMinimum' in flat ? Math.floor(low / step) + 1 : Math.ceil(low / step);
  const last = 'exclusiveMaximum' in flat ? Math.ceil(high / step) - 1 : Math.floor(high / step);
  if (first > last && !isInteger) return (low + high) / 2;
  return Math.min(Math.max(1, first), last) * step;
}
