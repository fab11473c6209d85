import { REQUEST_OPTIONS } from '../arguments/options.js';
import { InputError } from '../exit.js';
import { type Flag, type Flags, switchValues } from './flags.js';

/** One use of a field's flag. */
export interface Assignment {
  readonly flag: Flag;
  /** The flag as it was typed, for messages. */
  readonly typed: string;
  /** A boolean stands for `--gift` or `--no-gift`, without a value. */
  readonly value: string | boolean;
}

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
