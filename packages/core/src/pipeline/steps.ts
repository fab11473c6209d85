import type {
  AnyForm,
  SendBuilder,
  Sent,
  StepArgs,
  Translated,
  TranslatorArgs,
} from '../types/send.js';
import type {
  AroundStep,
  Callable,
  FromNext,
  MethodOf,
  Next,
  PassThrough,
  Result,
  ResultOf,
  TapStep,
  Untyped,
} from '../types/steps.js';
import { naming } from '../values.js';
import { compositeStep, toAction, toStages } from './prepare.js';
import { type Action, Role } from './run.js';

/**
 * Keeps a business function ignorant of where a call came from: the translator's result, spread if
 * it is an array, is the target's arguments.
 */
export function Send<In extends unknown[] = Untyped[], Out extends Result = Untyped>(
  translator: Callable<In, Out>,
): SendBuilder<In, Out>;
export function Send<Scope, Name extends keyof Scope>(
  translator: readonly [Scope, Name],
): SendBuilder<Parameters<MethodOf<Scope, Name>>, ReturnType<MethodOf<Scope, Name>>>;
export function Send<
  Route extends unknown[] = never,
  Own extends unknown[] = Untyped[],
  Out extends Result = Untyped,
  Answer extends Result = Untyped,
  const From = unknown,
  const To = unknown,
  Never = never,
>(
  translator: AnyForm<TranslatorArgs<Route, Own>, Out, From, Never>,
  target: AnyForm<Translated<TranslatorArgs<Route, Own>, Out, From>, Answer, To, Never>,
): (...args: StepArgs<Route, Own, From>) => Sent<ResultOf<Out, From>, ResultOf<Answer, To>>;
export function Send(translator: unknown, ...target: unknown[]): unknown {
  const action = naming('Send()', () => toAction(translator));
  const sendTo = (label: string, step: unknown): Action =>
    compositeStep([{ role: Role.Handler, action }, ...naming(label, () => toStages(step))]);
  if (target.length > 0) return sendTo('The target of Send()', target[0]);
  return { to: (step: unknown) => sendTo('Send().to()', step) };
}

/** A guard or a side effect: it is awaited and may throw, but leaves the running value as it was. */
export function Tap<In extends unknown[] = Untyped[]>(effect: Callable<In, unknown>): TapStep<In>;
export function Tap<Scope, Name extends keyof Scope>(
  effect: readonly [Scope, Name],
): TapStep<Parameters<MethodOf<Scope, Name>>>;
export function Tap(effect: unknown): unknown {
  return compositeStep([{ role: Role.Tap, action: naming('Tap()', () => toAction(effect)) }]);
}

/** Wraps the rest of the pipeline, which `next` runs. What the wrapper returns is the answer. */
export function Around<
  In extends unknown[] = Untyped[],
  Out extends unknown[] = Untyped[],
  Returned = unknown,
  Never = never,
>(
  wrapper:
    | Callable<[next: Next<Out>, ...args: In], Returned | PromiseLike<FromNext>>
    | readonly [scope: object, name: string],
): AroundStep<In, Out & PassThrough<Out, Returned, Never>> {
  const action = naming('Around()', () => toAction(wrapper));
  return compositeStep([{ role: Role.Around, action }]) as AroundStep<In, Untyped>;
}
