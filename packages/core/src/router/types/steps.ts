import type { Reply } from '../../base/reply.js';
import type { IfCertain, IsUntyped, Untyped } from './utilities.js';

export type { Untyped };

/** Any value, spelt so that a returned array literal is inferred as a tuple. */
// biome-ignore lint/suspicious/noConfusingVoidType: a step may return nothing
export type Result = [] | PromiseLike<[] | Something> | Something | void;
type Something = NonNullable<unknown> | null | undefined;

/** A function with the scope that it gets as `this`. */
export type Scoped<In extends unknown[], Out> = readonly [
  scope: unknown,
  fn: (this: Untyped, ...args: In) => Out,
];

/** A function, alone or with the scope that it gets as `this`. */
export type Callable<In extends unknown[], Out> = ((...args: In) => Out) | Scoped<In, Out>;

/** A scope and the name of one of its methods. */
export type NamedMethod = readonly [scope: object, name: string];

/** The function that `[scope, name]` stands for. */
export type MethodOf<Scope, Name> = Extract<
  Scope[Name & keyof Scope],
  (...args: Untyped) => unknown
>;

/** What a step returns: `Out` for a function, or the method's result if `Given` is `[scope, name]`. */
export type ResultOf<Out, Given> = [Given] extends [
  readonly [infer Scope, infer Name extends string],
]
  ? string extends Name
    ? Out
    : ReturnType<MethodOf<Scope, Name>>
  : Out;

/** `unknown` if `[scope, name]` is a method that takes `In`; else what it should be. */
export type Accepts<Pair, In extends unknown[]> = Pair extends readonly [
  infer Scope,
  infer Name extends string,
]
  ? string extends Name
    ? unknown
    : Name extends keyof Scope
      ? Scope[Name] extends (...args: In) => unknown
        ? unknown
        : readonly [Record<Name, (...args: In) => unknown>, Name]
      : NoSuchMethod<Name>
  : never;

interface NoSuchMethod<Name> {
  'the name of a method of the scope': Name;
}

/** A step of any types. */
export type AnyStep = Callable<Untyped[], unknown> | NamedMethod;

declare const PASSES: unique symbol;
declare const REFINES: unique symbol;
declare const FROM_NEXT: unique symbol;

/** Marks the result type of a step that chooses the next arguments by other means than returning. */
export interface Passes<Out> {
  readonly [PASSES]: Out;
}

/** Tells a `Refinement` from other results without working out its members. */
export interface IsRefinement {
  readonly [REFINES]: true;
}

/**
 * The result type of a step that refines the arguments of whichever route it is put in, so that it
 * can be kept in a constant. An interface that extends this one writes `after` in terms of
 * `this['before']`, which the route fills in.
 */
export interface Refinement extends Passes<Untyped>, IsRefinement {
  readonly before: unknown;
  readonly after: unknown;
  /** What a client must send, as `{ params, query, headers, body }`. */
  readonly request: unknown;
  /** The declared response bodies, by status. */
  readonly responses: unknown;
}

/** A step that leaves the arguments as they were. */
export type TapStep<In extends unknown[] = Untyped[]> = (...args: In) => Promise<Passes<'same'>>;

/** A step that takes `In`, and runs the rest of the pipeline with `Out`. */
export type AroundStep<In extends unknown[] = Untyped[], Out extends unknown[] = Untyped[]> = (
  ...args: In
) => Promise<Passes<Out>>;

/**
 * Runs the rest of the pipeline, with the given arguments or else with the same ones. `Out` types
 * the arguments that it is given; `Next<[]>` says that it is never given any.
 */
export interface Next<Out extends unknown[] = Untyped[]> {
  <Value = Untyped>(): Promise<Value>;
  (...args: Out | []): Promise<Untyped>;
  /** The arguments that the pipeline began with: `params`, then what was given to `find`. */
  readonly initial: readonly Untyped[];
}

/** What `next()` resolves to where a wrapper returns it, which shows that no argument was replaced. */
export interface FromNext {
  readonly [FROM_NEXT]: true;
  readonly [field: string]: Untyped;
}

type IsPassThrough<Out, Returned> =
  IsUntyped<Returned> extends true
    ? false
    : Untyped[] extends Out
      ? [Extract<Returned, { [FROM_NEXT]: true }>] extends [never]
        ? false
        : true
      : false;

/** Marks the `Out` of an Around whose wrapper only calls `next()`, without arguments. */
export type PassThrough<Out, Returned, Never> = IfCertain<
  IsPassThrough<Out, Awaited<Returned>>,
  { unchanged: true },
  Never
>;

/** The result of a step that leaves both the arguments and the running value as they were. */
export type Unchanged = Passes<'same' | { unchanged: true }>;

type Spread<In, Value> = Value extends IsRefinement
  ? (Value & { before: In })['after' & keyof Value]
  : Value extends Passes<infer Out>
    ? Value extends Unchanged | Passes<[]>
      ? In
      : Out
    : Value extends Reply
      ? never
      : Value extends readonly unknown[]
        ? [...Value]
        : [Value];

type OrUntyped<Args> = [Args] extends [never] ? Untyped[] : Extract<Args, unknown[]>;

/** The arguments that follow a step which took `In` and whose result resolved to `Value`. */
export type ArgsAfter<In, Value> =
  IsUntyped<Value> extends true ? Untyped[] : OrUntyped<Spread<In, Value>>;
