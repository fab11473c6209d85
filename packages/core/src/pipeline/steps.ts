import type {
  AroundStep,
  Callable,
  MethodOf,
  Next,
  Result,
  SendBuilder,
  TapStep,
  Untyped,
} from '../types/steps.js';
import { naming } from '../values.js';
import { compositeStep, toAction, toStages } from './prepare.js';
import { Role } from './run.js';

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
export function Send(translator: unknown): unknown {
  const action = naming('Send()', () => toAction(translator));
  return {
    to: (target: unknown) =>
      compositeStep([
        { role: Role.Handler, action },
        ...naming('Send().to()', () => toStages(target)),
      ]),
  };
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
export function Around<In extends unknown[] = Untyped[], Out extends unknown[] = Untyped[]>(
  wrapper:
    | Callable<[next: Next<Out>, ...args: In], unknown>
    | readonly [scope: object, name: string],
): AroundStep<In, Out> {
  const action = naming('Around()', () => toAction(wrapper));
  return compositeStep([{ role: Role.Around, action }]) as AroundStep<In, Out>;
}
