import { type LiteralRoutes, plainLiterals, takeLiterals } from './literals.js';
import { type ParamsBuilder, paramsBuilder } from './params-builder.js';
import { Branch, type Leaf } from './tree.js';

/**
 * A program is a tree written out as one array of integers, so that a lookup reads memory in order
 * instead of chasing pointers. Any number from 0 up is a character that must come next.
 */
// biome-ignore lint/suspicious/noConstEnum: inlined, where an imported constant is read at each use
export const enum Op {
  Slash = 47,
  /** `Switch count (character target)…` jumps by the next character; a slash also means the end. */
  Switch = -1,
  /** `Try target` says where to go on if what follows fails. The target 0 gives up. */
  Try = -2,
  /** Takes one segment as a value. */
  Value = -3,
  /** `End outcome` is a match if the path ends here. The outcome 0 gives up. */
  End = -4,
  Fail = -5,
}

/** Routes with more values than this are left to the tree. */
export const MAX_VALUES = 32;

/** A route that a program can settle by itself. */
export interface Outcome<Route> {
  readonly route: Route;
  build: ParamsBuilder;
}

/** The literals and plain parameters of a tree. For anything else it gives up. */
export interface Program<Route> {
  readonly code: Int32Array;
  readonly outcomes: readonly (Outcome<Route> | undefined)[];
  /** Routes that are not in the code, as they are looked for first. */
  readonly literals: Readonly<LiteralRoutes<Route>>;
}

type Literal<Route> = readonly [text: string, branch: Branch<Route>];

/** Writes a tree out as a program. */
export function compile<Route>(root: Branch<Route>): Program<Route> {
  const code: number[] = [];
  const outcomes: (Outcome<Route> | undefined)[] = [undefined];
  const literals: LiteralRoutes<Route> = [];
  const builders = new Map<string, ParamsBuilder>();

  function writeBranch(branch: Branch<Route>): void {
    const { ends, mixed, param, wildcards } = branch;
    if (ends) code.push(Op.End, addOutcome(ends[0] as Leaf<Route>));
    const plain = plainLiterals(branch);
    code.push(Op.Slash);
    if (plain.length > 0) {
      const target = mixed || param || wildcards ? code.push(Op.Try, 0) - 1 : undefined;
      writeLiterals(plain, 0);
      if (target) code[target] = code.length;
    }
    // What only the tree can decide must not be passed over for a less specific route further up.
    if (mixed || wildcards) code.push(Op.Try, 0);
    if (param && !mixed) {
      code.push(Op.Value);
      writeBranch(param);
    } else {
      code.push(Op.Fail);
    }
  }

  /** Writes segments that agree before `from`: first what else they share, then where they part. */
  function writeLiterals(group: readonly Literal<Route>[], from: number): void {
    let at = from;
    let parts = partition(group, at);
    for (; parts.size === 1 && !parts.has(Op.Slash); parts = partition(group, ++at))
      code.push(...parts.keys());
    let slot = parts.size > 1 ? code.push(Op.Switch, parts.size) : undefined;
    if (slot) for (const character of parts.keys()) code.push(character, 0);
    for (const [character, part] of parts) {
      if (slot) {
        code[slot + 1] = code.length;
        slot += 2;
      }
      if (character === Op.Slash) writeBranch((part[0] as Literal<Route>)[1]);
      else writeLiterals(part, at + 1);
    }
  }

  function addOutcome({ route, form, check }: Leaf<Route>): number {
    if (check || form.keys.length > MAX_VALUES) return 0;
    const outcome: Outcome<Route> = {
      route,
      // Made on first use: most routes of a large table are seldom requested.
      build(text, offsets) {
        const names = form.keys.map(({ name }) => name);
        const key = JSON.stringify(names);
        outcome.build = builders.get(key) ?? paramsBuilder(names);
        builders.set(key, outcome.build);
        return outcome.build(text, offsets);
      },
    };
    return outcomes.push(outcome) - 1;
  }

  writeBranch(takeLiterals(root, literals) ?? new Branch());
  return { code: Int32Array.from(code), outcomes, literals };
}

function partition<Route>(
  group: readonly Literal<Route>[],
  at: number,
): Map<number, Literal<Route>[]> {
  const parts = new Map<number, Literal<Route>[]>();
  for (const literal of group) {
    const character = at < literal[0].length ? literal[0].charCodeAt(at) : Op.Slash;
    const part = parts.get(character);
    if (part) part.push(literal);
    else parts.set(character, [literal]);
  }
  return parts;
}
