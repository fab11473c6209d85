import RouteManager, { type AnyStep } from 'one-track';
import {
  checkKeys,
  checkOption,
  FUNCTION,
  isRecord,
  naming,
  type Untyped,
} from 'one-track/internal';
import type { CheckName, Class } from '../notes.js';
import { addController } from './controller.js';

/** The options of `fromControllers`. */
export interface FromControllersOptions {
  /** Turns each method, `Use…` middleware and custom decorator's result into a step, as `fromKoa` does. */
  wrap?: ((fn: (...args: Untyped[]) => Untyped) => AnyStep) | undefined;
  /** Makes the step of a built-in decorator, from that decorator's arguments. It is not wrapped. */
  decoratorHandlers?:
    | { [Name in CheckName | 'Responses']?: (...args: Untyped[]) => AnyStep }
    | undefined;
}

const REPLACEABLE = ['Params', 'Query', 'Headers', 'Body', 'Responses'];

/** A decorated class, an instance of one, or a folder whose modules export them. */
type Source = Class | object | { dir: string | URL };

/**
 * Creates a router of ordinary routes from decorated classes, their instances, or a folder of them.
 *
 * @example
 * ```ts
 * import { respond } from 'one-track';
 * import { Controller, fromControllers, Get, Params } from 'one-track-decorators';
 *
 * @Controller('/double')
 * class Doubler {
 *   @Get('/:n')
 *   @Params({ n: { type: 'number' } })
 *   double({ n }: { n: number }) {
 *     return n * 2;
 *   }
 * }
 *
 * const router = await fromControllers([Doubler]);
 * (await respond(router, { method: 'GET', path: '/double/21' })).body; // => 42
 * ```
 */
export async function fromControllers(
  sources: Source | readonly Source[],
  options: FromControllersOptions = {},
): Promise<RouteManager> {
  naming('fromControllers()', () => checkOptions(options));
  const router = new RouteManager();
  for (const source of [sources].flat() as unknown[]) {
    for (const controller of await controllersOf(source))
      addController(router, controller, options);
  }
  return router;
}

/** Throws on an option that is unknown or of the wrong type. */
function checkOptions(options: unknown): void {
  if (!isRecord(options)) throw new TypeError('Give several controllers as one list');
  checkKeys(options, ['wrap', 'decoratorHandlers'], 'option');
  const { wrap, decoratorHandlers = {} } = options;
  if (!isRecord(decoratorHandlers)) throw new TypeError('decoratorHandlers must be an object');
  checkKeys(decoratorHandlers, REPLACEABLE, 'decorator handler');
  checkOption('wrap', wrap, FUNCTION);
  for (const name of REPLACEABLE)
    checkOption(`decoratorHandlers.${name}`, decoratorHandlers[name], FUNCTION);
}

async function controllersOf(source: unknown): Promise<object[]> {
  if (typeof source === 'function' || (isRecord(source) && source.constructor !== Object)) {
    return [source];
  }
  if (!isRecord(source) || !(typeof source.dir === 'string' || source.dir instanceof URL)) {
    throw new TypeError(
      'fromControllers(): Give a class, an instance, { dir } with a path or a URL, or an array of these',
    );
  }
  naming('fromControllers()', () => checkKeys(source, ['dir'], 'key'));
  // Loaded on demand, so that the rest of the package runs where there is no file system.
  const { controllersIn } = await import('./directory.js');
  return controllersIn(source.dir);
}
