import type { Reply } from '../reply.js';

/** What nobody has annotated. It is `any` so that code in plain JavaScript style compiles. */
// biome-ignore lint/suspicious/noExplicitAny: the one boundary between typed and untyped steps
export type Untyped = any;

/** Any value, spelt so that a returned array literal is inferred as a tuple. */
// biome-ignore lint/suspicious/noConfusingVoidType: a step may return nothing
export type Result = [] | PromiseLike<[] | Something> | Something | void;
type Something = NonNullable<unknown> | null | undefined;

/** A function, alone or with the scope that it gets as `this`. */
export type Callable<In extends unknown[], Out> =
  ((...args: In) => Out) | readonly [scope: unknown, fn: (this: Untyped, ...args: In) => Out];

/** A scope and the name of one of its methods. */
export type NamedMethod = readonly [scope: object, name: string];

/** The function that `[scope, name]` stands for. */
export type MethodOf<Scope, Name> = Extract<
  Scope[Name & keyof Scope],
  (...args: Untyped) => unknown
>;

/** A step of any types. */
export type AnyStep = Callable<Untyped[], unknown> | NamedMethod;

declare const HANDS_ON: unique symbol;

/** Marks the result type of a step that chooses the next arguments by other means than returning. */
export interface HandsOn<Out> {
  readonly [HANDS_ON]: Out;
}

/** A step that leaves the arguments as they were. */
export type TapStep<In extends unknown[] = Untyped[]> = (...args: In) => Promise<HandsOn<'same'>>;

/** A step that takes `In`, and runs the rest of the pipeline with `Out`. */
export type AroundStep<In extends unknown[] = Untyped[], Out extends unknown[] = Untyped[]> = (
  ...args: In
) => Promise<HandsOn<Out>>;

/** Runs the rest of the pipeline, with the given arguments or else with the same ones. */
export interface Next<Out extends unknown[] = Untyped[]> {
  (...args: Out | []): Promise<Untyped>;
  /** The arguments that the pipeline began with: `params`, then what was given to `find`. */
  readonly initial: readonly Untyped[];
}

/** What a `use` step may give back. */
// biome-ignore lint/suspicious/noConfusingVoidType: most such steps return nothing
type UseResult = void | readonly unknown[] | Reply | HandsOn<unknown>;

/** A step for `use`. It serves many routes, so its params are not known. */
export type UseStep<Args extends unknown[]> =
  | Callable<[params: Record<string, Untyped>, ...Args], UseResult | PromiseLike<UseResult>>
  | NamedMethod;

type IsUntyped<Type> = 0 extends 1 & Type ? true : false;

type Spread<In, Value> =
  Value extends HandsOn<infer Out>
    ? Out extends unknown[]
      ? Out
      : In
    : Value extends readonly unknown[]
      ? [...Value]
      : [Value];

type WithoutReply<Value> = Value extends Reply ? never : Value;

/** The arguments that follow a step which took `In` and returned `Out`. */
export type ArgsAfter<In, Out> =
  IsUntyped<Awaited<Out>> extends true
    ? Untyped[]
    : [WithoutReply<Awaited<Out>>] extends [never]
      ? Untyped[]
      : Extract<Spread<In, WithoutReply<Awaited<Out>>>, unknown[]>;

/** `unknown` if `[scope, name]` is a method that can be called with `In`; else what it should be. */
export type Accepts<Pair, In extends unknown[]> = Pair extends readonly [
  infer Scope,
  infer Name extends string,
]
  ? Name extends keyof Scope
    ? Scope[Name] extends (...args: In) => unknown
      ? unknown
      : readonly [Record<Name, (...args: In) => unknown>, Name]
    : readonly [Scope, keyof Scope]
  : unknown;

type Sent<Out, Answer> = Promise<
  Awaited<Answer> | (IsUntyped<Out> extends true ? never : Extract<Awaited<Out>, Reply>)
>;

/** A translator that waits for its target. */
export interface SendBuilder<In extends unknown[], Out> {
  /** Gives the step, which is also an ordinary function that returns a promise. */
  to<Scope, Name extends string>(
    target: readonly [Scope, Name] & Accepts<[Scope, Name], ArgsAfter<In, Out>>,
  ): (...args: In) => Sent<Out, ReturnType<MethodOf<Scope, Name>>>;
  to<Answer extends Result>(
    target: Callable<ArgsAfter<In, Out>, Answer>,
  ): (...args: In) => Sent<Out, Answer>;
}
