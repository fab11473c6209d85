// From a command's arguments to the input of its route.
import { convert, type Json, put, type Shape } from 'one-track-openapi/internal';
import { REQUEST_OPTIONS } from '../arguments.js';
import { attempt, InputError } from '../exit.js';
import { parseJson, readBytes } from '../input.js';
import { type Flag, type Flags, switchValues } from './flags.js';

/** One use of a field's flag. */
interface Assignment {
  readonly flag: Flag;
  /** The flag as it was typed, for messages. */
  readonly typed: string;
  /** A boolean stands for `--gift` or `--no-gift`, without a value. */
  readonly value: string | boolean;
}

/** Every use of one flag. */
type Group = [Assignment, ...Assignment[]];

const BUILT_IN_WITH_VALUE = /^(--(header|query|data)|-[ih]*[Hqd])$/;

/** What is never taken as the value of the flag before it. `-5` and `-` are values. */
const OPTION = /^(--|-[Hqdih]$)/;

/**
 * Takes the fields' flags out of a command's arguments, and leaves the built-in options.
 * `parseArgs` cannot do this: it rejects negative numbers, and must know every dotted name.
 */
export function splitArguments(
  args: readonly string[],
  flags: Flags,
  command: string,
): { assignments: Assignment[]; rest: string[] } {
  const assignments: Assignment[] = [];
  const rest: string[] = [];
  const pending = [...args];
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    const [, name, inline] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name === undefined || Object.hasOwn(REQUEST_OPTIONS, name)) {
      rest.push(word, ...pending.splice(0, BUILT_IN_WITH_VALUE.test(word) ? 1 : 0));
      continue;
    }
    const typed = `--${name}`;
    const flag = flags.find(name);
    const negated = name.startsWith('no-') ? flags.find(name.slice(3)) : undefined;
    const [, no] = switchValues(negated?.shape) ?? [];
    if (flag) {
      assignments.push({ flag, typed, value: inline ?? takeValue(flag, typed, pending) });
    } else if (negated && no !== undefined) {
      if (inline !== undefined) throw new InputError(`${typed} takes no value`);
      assignments.push({ flag: negated, typed, value: no });
    } else {
      const nearest = flags.nearest(name);
      const advice = nearest ? `Did you mean --${nearest}?` : `See ${command} --help`;
      throw new InputError(`Unknown option '${typed}'. ${advice}`);
    }
  }
  return { assignments, rest };
}

function takeValue(flag: Flag, typed: string, pending: string[]): string | boolean {
  const [next] = pending;
  if (next !== undefined && !OPTION.test(next)) {
    const isSwitch = flag.shape?.isOnly('boolean');
    if (!isSwitch || /^(true|false|null)$/.test(next)) return pending.shift() as string;
  }
  const [yes] = switchValues(flag.shape) ?? [];
  if (yes !== undefined) return yes;
  throw new InputError(`${typed} needs a value. Write one that begins with -- as ${typed}=VALUE`);
}

/** Converts the flags' values by their schemas, and gathers them into the route's flat input. */
export async function toInput(assignments: readonly Assignment[]): Promise<Json> {
  const groups = new Map<string, Group>();
  for (const assignment of assignments) {
    const { field, keys } = assignment.flag;
    const place = JSON.stringify([field.name, ...keys]);
    const earlier = groups.get(place);
    groups.set(place, earlier ? [...earlier, assignment] : [assignment]);
  }
  // An object comes before the dotted flags that change it, and an array's items come in order.
  const ordered = [...groups].sort(
    ([place, [first]], [otherPlace, [other]]) =>
      first.flag.keys.length - other.flag.keys.length ||
      place.localeCompare(otherPlace, 'en', { numeric: true }),
  );
  const input: Json = {};
  for (const [, group] of ordered) setValue(input, group[0], await groupValue(group));
  return input;
}

/** The value of one flag, which may have been repeated. */
async function groupValue(group: Group): Promise<unknown> {
  const [first] = group;
  const { shape, field } = first.flag;
  const types = shape?.types ?? new Set();
  const read = (assignment: Assignment, itemShape: Shape | undefined): unknown =>
    field.isFile ? readFile(assignment) : convertValue(assignment, itemShape);
  if (group.length === 1) {
    const mayBeJson = types.has('array') && (!field.isFile || first.value === '[]');
    const json = mayBeJson ? tryJson(first.value) : undefined;
    const isItem =
      shape?.item(0).types.has('array') && !(json as unknown[])?.every?.(Array.isArray);
    if (Array.isArray(json) && !isItem) return json;
    if (!types.has('array') || shape?.mayBeScalar || types.has('object')) return read(first, shape);
  } else if (types.size > 0 && !types.has('array')) {
    throw new InputError(`Give ${first.typed} only once`);
  }
  return Promise.all(group.map((assignment, index) => read(assignment, shape?.item(index))));
}

/** A value that does not fit its type stays a string, for the route's validation to reject. */
function convertValue({ value, typed, flag }: Assignment, shape: Shape | undefined): unknown {
  if (typeof value === 'boolean') return value;
  const types = shape?.types ?? new Set();
  const isInBody = flag.field.in === 'body';
  if (types.size === 0) return (isInBody && tryJson(value)) || value;
  if (types.has('object') || types.has('array')) {
    if (!shape?.mayBeScalar) return parseJson(value, `The value of ${typed}`);
    const json = tryJson(value);
    if (json !== undefined) return json;
  }
  // A URL holds only strings, and the route converts them as it does on HTTP.
  if (!isInBody) return value;
  const converted = convert(value, shape);
  const losesDigits = /^[+-]?\d+$/.test(value) && !Number.isSafeInteger(Number(value));
  if (losesDigits && typeof converted === 'number') {
    throw new InputError(`${typed} ${value} is too large for a JavaScript number`);
  }
  return converted;
}

/** An object or array, if the string is one in JSON. */
function tryJson(value: string | boolean): object | undefined {
  return /^\s*[[{]/.test(`${value}`) ? attempt(() => JSON.parse(`${value}`)) : undefined;
}

async function readFile({ value, typed }: Assignment): Promise<File> {
  const path = String(value);
  const bytes = await readBytes(path).catch((cause) => {
    throw new InputError(`${typed}: ${cause.message}`, { cause });
  });
  const { basename } = await import('node:path');
  const { lookup } = await import('mrmime');
  const type = lookup(path) ?? 'application/octet-stream';
  return new File([bytes], path === '-' ? 'stdin' : basename(path), { type });
}

/** Sets a value in the input, and makes the objects and arrays on the way to it. */
function setValue(input: Json, { flag, typed }: Assignment, value: unknown): void {
  let container = input;
  let { name: key, shape }: { name: string; shape: Shape | undefined } = flag.field;
  for (const nextKey of flag.keys) {
    const isIndex: boolean = /^\d+$/.test(nextKey) && shape?.types.has('array') === true;
    if (!Object.hasOwn(container, key)) put(container, key, isIndex ? [] : {});
    container = container[key];
    if (typeof container !== 'object' || container === null) {
      throw new InputError(`${typed} sets a property of a value that is not an object`);
    }
    if (Array.isArray(container) && !(Number(nextKey) <= container.length)) {
      throw new InputError(`${typed} skips an item. Number the items of an array from 0`);
    }
    key = nextKey;
    shape = isIndex ? shape?.item(Number(key)) : shape?.property(key);
  }
  put(container, key, value);
}
