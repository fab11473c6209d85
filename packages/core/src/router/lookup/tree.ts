import { type Form, isWildcard, MIXED, PARAM, type Segment, WILDCARD } from '../paths/pattern.js';
import { isSpecialCase } from '../paths/special-case.js';
import { foldCase } from '../paths/text.js';

/** One form of a route, at its place in a tree. */
export interface Leaf<Route> {
  readonly route: Route;
  readonly form: Form;
  readonly forms: readonly Form[];
  /** All forms of the route, when reaching the leaf does not yet settle the match and its values. */
  readonly check: readonly Form[] | undefined;
  /** Decides between equally specific leaves: the lower wins, then the earlier. */
  readonly precedence: number;
}

/** The routes that share their first segments. Its fields are in order of specificity. */
export class Branch<Route> {
  /** Routes that end here. */
  ends: Leaf<Route>[] | undefined = undefined;
  literals: Map<string, Branch<Route>> | undefined = undefined;
  /** All mixed segments share one branch, so that later segments decide between them. */
  mixed: Branch<Route> | undefined = undefined;
  param: Branch<Route> | undefined = undefined;
  /** Routes whose next segment holds a wildcard. */
  wildcards: Leaf<Route>[] | undefined = undefined;
}

/** Adds each form of a route to a tree. A `folded` tree holds its literals in lower case. */
export function addRoute<Route>(
  root: Branch<Route>,
  route: Route,
  forms: readonly Form[],
  precedence: number,
  folded: boolean,
): void {
  for (const [index, form] of forms.entries()) {
    const settled =
      form.segments.every(isPlain) &&
      !(folded && form.sensitive) &&
      !forms.slice(0, index).some((preferred) => mayOverlap(preferred, form));
    addLeaf(root, { route, form, forms, check: settled ? undefined : forms, precedence }, folded);
  }
}

function addLeaf<Route>(root: Branch<Route>, leaf: Leaf<Route>, folded: boolean): void {
  let branch = root;
  for (const segment of leaf.form.segments) {
    if (typeof segment === 'string') {
      branch = literalBranch(branch, folded ? foldCase(segment) : segment);
    } else if (segment === MIXED) {
      branch = branch.mixed ??= new Branch();
    } else if (segment === PARAM) {
      branch = branch.param ??= new Branch();
    } else {
      branch.wildcards = inserted(branch.wildcards, leaf);
      return;
    }
  }
  branch.ends = inserted(branch.ends, leaf);
}

function literalBranch<Route>(parent: Branch<Route>, text: string): Branch<Route> {
  parent.literals ??= new Map();
  let branch = parent.literals.get(text);
  if (!branch) {
    branch = new Branch();
    parent.literals.set(text, branch);
  }
  return branch;
}

function isPlain(segment: Segment, index: number, { length }: readonly Segment[]): boolean {
  return (
    typeof segment === 'string' ||
    segment === PARAM ||
    (segment === WILDCARD && index === length - 1)
  );
}

function mayOverlap(a: Form, b: Form): boolean {
  return a.segments.length === b.segments.length || [...a.segments, ...b.segments].some(isWildcard);
}

function inserted<Route>(leaves: Leaf<Route>[] | undefined, leaf: Leaf<Route>): Leaf<Route>[] {
  if (!leaves) return [leaf];
  const usual = leaves.findLastIndex((other) => compare(other, leaf) <= 0) + 1;
  const general = leaves.findIndex((other, index) => index < usual && isShadowed(leaf, other));
  const at = general < 0 ? usual : general;
  const special = leaves.slice(at).filter((other) => isShadowed(other, leaf));
  const rest = leaves.slice(at).filter((other) => !special.includes(other));
  return [...leaves.slice(0, at), ...special, leaf, ...rest];
}

/** Whether a route could never run if it came after another, as a special case of it. */
function isShadowed<Route>(leaf: Leaf<Route>, by: Leaf<Route>): boolean {
  return leaf.precedence <= by.precedence && isSpecialCase(leaf.forms, by.forms);
}

function compare<Route>(a: Leaf<Route>, b: Leaf<Route>): number {
  const length = Math.max(a.form.segments.length, b.form.segments.length);
  for (let index = 0; index < length; index++) {
    const difference = rank(a.form.segments[index]) - rank(b.form.segments[index]);
    if (difference) return difference;
  }
  return a.precedence - b.precedence;
}

/** After a wildcard, any further segment is more specific than none. */
function rank(segment: Segment | undefined): number {
  return typeof segment === 'string' ? 0 : (segment ?? 5);
}
