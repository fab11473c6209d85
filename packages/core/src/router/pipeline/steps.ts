import { RouteError } from '../../base/route-error.js';
import { describeValue, naming } from '../../base/values.js';
import { servingOf } from '../serving.js';
import type { Route, TransportName } from '../types/route.js';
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
import { compositeStep, toAction, toStages } from './prepare.js';
import { type Action, Role } from './run.js';

/**
 * Begins a step that `.to(target)` completes. It runs like `Send(translator, target)`, but TypeScript
 * cannot infer the translator's parameters in this form.
 *
 * @example
 * ```ts
 * import RouteManager, { Send } from 'one-track';
 *
 * const square = Send((params: { n: string }) => [Number(params.n)]).to((n) => n * n);
 *
 * await new RouteManager().GET('/square/:n', square).find('GET', '/square/3'); // => 9
 * ```
 */
export function Send<In extends unknown[] = Untyped[], Out extends Result = Untyped>(
  translator: Callable<In, Out>,
): SendBuilder<In, Out>;
/** The same, with a method of `scope` as the translator. */
export function Send<Scope, Name extends keyof Scope>(
  translator: readonly [Scope, Name],
): SendBuilder<Parameters<MethodOf<Scope, Name>>, ReturnType<MethodOf<Scope, Name>>>;
/**
 * A step that calls a function which knows nothing about requests. The translator returns the
 * target's arguments: an array is spread, and any other value is the only argument. Each of the two
 * may also be `[scope, fn]` or `[scope, 'name']`.
 *
 * @example
 * ```ts
 * import RouteManager, { Send } from 'one-track';
 *
 * const add = (a: number, b: number) => a + b;
 *
 * const router = new RouteManager().GET(
 *   '/add/:a/:b',
 *   Send(({ a, b }) => [Number(a), Number(b)], add),
 * );
 *
 * await router.find('GET', '/add/2/3'); // => 5
 * ```
 */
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

/**
 * A guard or a side effect. It is awaited, and the next step gets the same arguments. To reject the
 * request, throw: returning `false` does not.
 *
 * @example
 * ```ts
 * import RouteManager, { RouteError, Tap } from 'one-track';
 *
 * const staffOnly = Tap((_params, headers) => {
 *   if (headers.role !== 'staff') throw new RouteError(403);
 * });
 * const router = new RouteManager().GET('/reports/:id', staffOnly, ({ id }) => id);
 *
 * await router.find('GET', '/reports/7', { role: 'staff' }); // => '7'
 * await router.find('GET', '/reports/7', {}); // throws Forbidden
 * ```
 */
export function Tap<In extends unknown[] = Untyped[]>(effect: Callable<In, unknown>): TapStep<In>;
/** The same, with a method of `scope` as the function. */
export function Tap<Scope, Name extends keyof Scope>(
  effect: readonly [Scope, Name],
): TapStep<Parameters<MethodOf<Scope, Name>>>;
export function Tap(effect: unknown): unknown {
  return compositeStep([{ role: Role.Tap, action: naming('Tap()', () => toAction(effect)) }]);
}

/**
 * Wraps the rest of the pipeline. `next()` runs it with the same arguments, and `next(a, b)` with
 * others. What the wrapper returns is the response.
 *
 * @example
 * ```ts
 * import RouteManager, { Around } from 'one-track';
 *
 * const envelope = Around(async (next) => ({ data: await next() }));
 * const router = new RouteManager().GET('/users/:id', envelope, ({ id }) => ({ id }));
 *
 * await router.find('GET', '/users/7'); // => { data: { id: '7' } }
 * ```
 */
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

const TRANSPORTS: readonly TransportName[] = ['http', 'cli', 'nats', 'job', 'mcp'];

// A registered symbol, so that another installed copy of this package knows it too.
const ONLY: unique symbol = Symbol.for('one-track.only');

/**
 * A guard that gives a 404 unless the request came through one of these transports. The OpenAPI
 * export, the manual, commands and tools leave out a route that is closed to them.
 *
 * @example
 * ```js
 * import RouteManager, { Only, respond } from 'one-track';
 *
 * const router = new RouteManager().POST('/receipts', Only('job', 'cli'), () => 'sent');
 *
 * const request = { method: 'POST', path: '/receipts' };
 * (await respond(router, { ...request, transport: 'job' })).status; // => 200
 * (await respond(router, { ...request, transport: 'http' })).status; // => 404
 * ```
 */
export function Only(...transports: [TransportName, ...TransportName[]]): TapStep {
  const wrong = transports.findIndex((name) => !TRANSPORTS.includes(name));
  if (wrong >= 0 || transports.length === 0) {
    throw new TypeError(
      `Only() takes one or more of ${TRANSPORTS.join(', ')}, not ${describeValue(transports[wrong])}`,
    );
  }
  // It reads the initial arguments, so it also works after a step that has replaced them.
  const action = (_args: unknown, initial: unknown): void => {
    const transport = servingOf((initial as unknown[])[3])?.transportName;
    if (!transports.includes(transport as TransportName)) throw new RouteError(404);
  };
  const step = compositeStep([{ role: Role.Param, action }]);
  return Object.assign(step, { [ONLY]: transports }) as unknown as TapStep;
}

/** Whether the `Only` steps of a route let a transport through. */
export function isReachable({ steps }: Pick<Route, 'steps'>, transport: TransportName): boolean {
  return steps.every((step) => (step as { [ONLY]?: string[] })[ONLY]?.includes(transport) ?? true);
}
