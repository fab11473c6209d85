import { Branch } from './tree.js';

/** For each length of path, one wholly literal route: comparing a path is cheaper than hashing it. */
export type LiteralRoutes<Route> = ({ path: string; route: Route } | undefined)[];

/** The literal segments of a branch that can be compared with a path that has not been decoded. */
export function plainLiterals<Route>(branch: Branch<Route>): [string, Branch<Route>][] {
  return [...(branch.literals ?? [])].filter(([text]) => /^[^%?]+$/.test(text));
}

/** Moves what fits into `literals`, and gives a copy of the tree without it, unless nothing is left. */
export function takeLiterals<Route>(
  branch: Branch<Route>,
  literals: LiteralRoutes<Route>,
  segments: readonly string[] = [],
): Branch<Route> | undefined {
  const rest = Object.assign(new Branch<Route>(), branch, { literals: new Map() });
  const leaf = branch.ends?.[0];
  const path = ['', ...segments].join('/') || '/';
  if (leaf && !leaf.check && !literals[path.length]) {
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
