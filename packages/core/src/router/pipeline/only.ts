import { RouteError } from '../../base/route-error.js';
import { describeValue } from '../../base/values.js';
import { transportName } from '../serving.js';
import type { Route, TransportName } from '../types/route.js';
import type { TapStep } from '../types/steps.js';
import { compositeStep } from './prepare.js';
import { Role } from './run.js';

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
    const transport = transportName((initial as unknown[])[3]);
    if (!transports.includes(transport as TransportName)) throw new RouteError(404);
  };
  const step = compositeStep([{ role: Role.Param, action }]);
  return Object.assign(step, { [ONLY]: transports }) as unknown as TapStep;
}

/** Whether the `Only` steps of a route let a transport through. */
export function isReachable({ steps }: Pick<Route, 'steps'>, transport: TransportName): boolean {
  return steps.every((step) => (step as { [ONLY]?: string[] })[ONLY]?.includes(transport) ?? true);
}
