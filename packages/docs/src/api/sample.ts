import { asArray, asData, asString, type Data } from './data.js';
import { type Direction, isLeftOut } from './fields.js';
import { type Schemas, typesOf, variantsOf, withoutVariants } from './schemas.js';

// Schemas that refer to each other would otherwise give examples of any size.
const MAX_DEPTH = 10;
const MAX_VALUES = 200;
const MAX_ITEMS = 3;
const MAX_LENGTH = 100;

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
    const shape = flat.oneOf ?? flat.anyOf ?? flat.properties ?? flat.items;
    if (shape && (above.includes(shape) || above.length >= MAX_DEPTH)) return undefined;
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
      const count = Math.min(Number(flat.minItems) || 1, MAX_ITEMS);
      return item === undefined ? [] : Array.from({ length: count }, () => item);
    }
    if (type !== 'object') return scalar(type, flat, word);
    const required = asArray(flat.required);
    const entries = Object.entries(asData(flat.properties)).map(([name, each]) => {
      const isWanted = budget > 0 || required.includes(name);
      const isSent = isWanted && !isLeftOut(schemas.flatten(asData(each)), direction);
      return [name, isSent ? inner(each) : undefined];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  return sample(root, []);
}

function scalar(type: string | undefined, flat: Data, word: string): unknown {
  if (type === 'null') return null;
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return numberWithin(flat, type === 'integer');
  const length = Math.min(Number(flat.minLength) || 0, MAX_LENGTH);
  return (
    FORMATS.get(asString(flat.format)) ??
    word.padEnd(length, 'x').slice(0, Number(flat.maxLength ?? Infinity))
  );
}

/** The number nearest to 1 that the bounds allow. */
function numberWithin(flat: Data, isInteger: boolean): number {
  const step = Number(flat.multipleOf) || 1;
  const bound = (inclusive: unknown, exclusive: unknown, none: number): [number, boolean] =>
    typeof exclusive === 'number' ? [exclusive, true] : [Number(inclusive ?? none), !!exclusive];
  const [low, aboveLow] = bound(flat.minimum, flat.exclusiveMinimum, -Infinity);
  const [high, belowHigh] = bound(flat.maximum, flat.exclusiveMaximum, Infinity);
  const first = aboveLow ? Math.floor(low / step) + 1 : Math.ceil(low / step);
  const last = belowHigh ? Math.ceil(high / step) - 1 : Math.floor(high / step);
  if (first > last && !isInteger) return (low + high) / 2;
  return Math.min(Math.max(1, first), last) * step;
}
