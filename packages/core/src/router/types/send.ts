import type { Reply } from '../../base/reply.js';
import type { Accepts, ArgsAfter, Callable, MethodOf, Result, ResultOf, Scoped } from './steps.js';
import type { IfCertain, IsUntyped, Settled } from './utilities.js';

/** What the step resolves to: the target's result, or a Reply with which the translator ended it. */
export type Sent<Out, Answer> =
  | Awaited<Answer>
  | (IsUntyped<Out> extends true ? never : Extract<Awaited<Out>, Reply>) extends infer Value
  ? Promise<Value>
  : never;

/** The arguments that a translator's result gives to the target. */
export type Translated<In, Out, Given = unknown> = Settled<
  ArgsAfter<In, Awaited<ResultOf<Out, Given>>>
>;

/**
 * A function, `[scope, fn]` or `[scope, name]`. Once `Given` is known to be a function, only that
 * form is left, so that an error message starts with the parameter that does not fit.
 */
export type AnyForm<In extends unknown[], Out, Given, Never> =
  | ((...args: In) => Out)
  | (Scoped<In, Out> & IfCertain<IsFunction<Given>, never, Never>)
  | (Given & Accepts<Given, In>);

type IsFunction<Given> = [Given] extends [(...args: never) => unknown] ? true : false;

/** The arguments that the route gives, or outside a route those that the translator declares. */
export type TranslatorArgs<Route extends unknown[], Own extends unknown[]> = [Route] extends [never]
  ? Own
  : Settled<Route>;

/** The same, written so that `Route` is inferred from the place of the step. */
export type StepArgs<Route extends unknown[], Own extends unknown[], Given> = [Route] extends [
  never,
]
  ? [Given] extends [readonly [infer Scope, infer Name extends string]]
    ? Parameters<MethodOf<Scope, Name>>
    : Settled<Own>
  : Route;

/** A translator that waits for its target. */
export interface SendBuilder<In extends unknown[], Out> {
  /** Returns the step, which is also an ordinary function that returns a promise. */
  to<Scope, Name extends string>(
    target: readonly [Scope, Name] & Accepts<[Scope, Name], Translated<In, Out>>,
  ): (...args: In) => Sent<Out, ReturnType<MethodOf<Scope, Name>>>;
  to<Answer extends Result>(
    target: Callable<Translated<In, Out>, Answer>,
  ): (...args: In) => Sent<Out, Answer>;
}
