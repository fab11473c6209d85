import RouteManager from 'one-track';
import { checkKeys, isRecord, naming } from 'one-track/internal';
import type { Class } from '../notes/store.js';
import { addController } from './controller.js';
import { checkOptions, type FromControllersOptions } from './options.js';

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

async function controllersOf(source: unknown): Promise<object[]> {
  if (typeof source === 'function' || (isRecord(source) && source.constructor !== Object)) {
    return [source];
  }
  const dir = naming('fromControllers()', () => {
    if (!isRecord(source) || !(typeof source.dir === 'string' || source.dir instanceof URL)) {
      throw new TypeError(
        'Give a class, an instance, { dir } with a path or a URL, or an array of these',
      );
    }
    checkKeys(source, ['dir'], 'key');
    return source.dir;
  });
  // Loaded on demand, so that the rest of the package runs where there is no file system.
  const { controllersIn } = await import('./directory.js');
  return controllersIn(dir);
}
