import RouteManager from 'one-track';
import { checkKeys, naming } from 'one-track/internal';
import { type Class, isObject } from '../values.js';
import { addController } from './controller.js';
import { checkOptions, type FromControllersOptions } from './options.js';

/** A decorated class, an instance of one, or a folder whose modules export them. */
type Source = Class | object | { dir: string | URL };

/** Makes a router of ordinary routes from decorated classes. */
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
  if (typeof source === 'function' || (isObject(source) && source.constructor !== Object)) {
    return [source];
  }
  const dir = naming('fromControllers()', () => {
    if (!isObject(source) || !(typeof source.dir === 'string' || source.dir instanceof URL)) {
      throw new TypeError(
        'Give a class, an instance, { dir } with a path or a URL, or a list of these',
      );
    }
    checkKeys(source, ['dir'], 'key');
    return source.dir;
  });
  // Loaded on demand, so that the rest of the package runs where there is no file system.
  const { controllersIn } = await import('./directory.js');
  return controllersIn(dir);
}
