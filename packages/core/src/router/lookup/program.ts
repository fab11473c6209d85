import type { PathValues } from '../paths/capture.js';
import type { Route } from '../types/route.js';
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

/** For each length of path, one wholly literal route: comparing a path is cheaper than hashing it. */
type LiteralRoutes = ({ path: string; route: Route } | undefined)[];

/** Cuts values out of a path; `offsets` holds the start and the end of each. */
type ParamsBuilder = (path: string, offsets: Int32Array) => PathValues;

/** The literals and plain parameters of a tree. For anything else it gives up. */
export interface Program {
  readonly code: Int32Array;
  /** The route of each outcome, and how its params are built. An object for each would be a cache miss. */
  readonly routes: readonly (Route | undefined)[];
  readonly builders: readonly (ParamsBuilder | undefined)[];
  /** Routes that are not in the code, as they are looked for first. */
  readonly literals: Readonly<LiteralRoutes>;
}

type Literal = readonly [text: string, branch: Branch];

/** Writes a tree out as a program. */
export function compile(root: Branch): Program {
  const code: number[] = [];
  const routes: (Route | undefined)[] = [undefined];
  const builders: (ParamsBuilder | undefined)[] = [undefined];
  const literals: LiteralRoutes = [];
  const buildersByNames = new Map<string, ParamsBuilder>();

  function writeBranch(branch: Branch): void {
    const { ends, mixed, param, wildcards } = branch;
    if (ends) code.push(Op.End, addOutcome(ends[0] as Leaf));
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
  function writeLiterals(group: readonly Literal[], from: number): void {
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
      if (character === Op.Slash) writeBranch((part[0] as Literal)[1]);
      else writeLiterals(part, at + 1);
    }
  }

  function addOutcome({ route, form, isSettled }: Leaf): number {
    if (!isSettled || form.keys.length > MAX_VALUES) return 0;
    const outcome = routes.push(route) - 1;
    // Made on first use: most routes of a large table are seldom requested.
    builders[outcome] = (text, offsets) => {
      const names = form.keys.map(({ name }) => name);
      const key = JSON.stringify(names);
      const build = buildersByNames.get(key) ?? paramsBuilder(names);
      buildersByNames.set(key, build);
      builders[outcome] = build;
      return build(text, offsets);
    };
    return outcome;
  }

  writeBranch(takeLiterals(root, literals) ?? new Branch());
  return { code: Int32Array.from(code), routes, builders, literals };
}

function partition(group: readonly Literal[], at: number): Map<number, Literal[]> {
  const parts = new Map<number, Literal[]>();
  for (const literal of group) {
    const character = at < literal[0].length ? literal[0].charCodeAt(at) : Op.Slash;
    const part = parts.get(character);
    if (part) part.push(literal);
    else parts.set(character, [literal]);
  }
  return parts;
}

/** The literal segments of a branch that can be compared with a path that has not been decoded. */
function plainLiterals(branch: Branch): [string, Branch][] {
  return [...(branch.literals ?? [])].filter(([text]) => /^[^%?]+$/.test(text));
}

/** Moves what fits into `literals`, and gives a copy of the tree without it, unless nothing is left. */
function takeLiterals(
  branch: Branch,
  literals: LiteralRoutes,
  segments: readonly string[] = [],
): Branch | undefined {
  const rest = Object.assign(new Branch(), branch, { literals: new Map() });
  const leaf = branch.ends?.[0];
  const path = ['', ...segments].join('/') || '/';
  if (leaf?.isSettled && !literals[path.length]) {
    while (literals.length < path.length) literals.push(undefined);
    literals[path.length] = { path, route: leaf.route };
    rest.ends = undefined;
  }
  for (const [text, child] of plainLiterals(branch)) {
    const left = takeLiterals(child, literals, [...segments, text]);
    if (left) rest.literals.set(text, left);
  }
  return rest.ends || rest.literals.size || rest.mixed || rest.param || rest.wildcards
    ? rest
    : undefined;
}

let mayGenerate = true;

/**
 * The builder for params of these names. This is the only generated code in the package: an object
 * literal is made in one step, where adding fields by name changes its shape once for each.
 */
function paramsBuilder(names: readonly string[]): ParamsBuilder {
  if (mayGenerate) {
    // A name enters the code only as a JSON string, and is never `__proto__`.
    const fields = names.map(
      (name, index) => `${JSON.stringify(name)}:p.substring(o[${2 * index}],o[${2 * index + 1}])`,
    );
    try {
      return new Function('p', 'o', `return{${fields.join()}}`) as ParamsBuilder;
    } catch {
      // The runtime or the page forbids it, and would complain at each further try.
      mayGenerate = false;
    }
  }
  return (path, offsets) => {
    const params: PathValues = {};
    for (let index = 0; index < names.length; index++) {
      params[names[index] as string] = path.substring(
        offsets[2 * index] as number,
        offsets[2 * index + 1],
      );
    }
    return params;
  };
}
