import type { AnyStep } from 'one-track';
import { checkKeys, isRecord, naming } from 'one-track/internal';
import { type Decorator, define } from './define.js';

/** The options of `toDecorator`. */
export interface DecoratorOptions<Args extends unknown[]> {
  /** The decorator's name in error messages. */
  name: string;
  /** Makes the step from the decorator's arguments, when `fromControllers` builds the routes. */
  middleware: (...args: Args) => AnyStep;
  /** How many times it may be used on one class or method. By default there is no limit. */
  maxDecorate?: number | undefined;
}

/**
 * Creates a custom decorator, for classes and methods, that adds a step to their routes.
 *
 * @example
 * ```ts
 * import { RouteError, respond } from 'one-track';
 * import { fromControllers, Get, toDecorator } from 'one-track-decorators';
 *
 * const Role = toDecorator({
 *   name: 'Role',
 *   middleware: (role: string) => (_params, headers) => {
 *     if (headers['x-role'] !== role) throw new RouteError(403);
 *   },
 * });
 *
 * class Reports {
 *   @Get()
 *   @Role('owner')
 *   list() {
 *     return [];
 *   }
 * }
 *
 * (await respond(await fromControllers(Reports), { method: 'GET', path: '/' })).status; // => 403
 * ```
 */
export function toDecorator<Args extends unknown[]>(
  options: DecoratorOptions<Args>,
): (...args: Args) => Decorator {
  naming('toDecorator()', () => checkOptions(options));
  const { name, middleware, maxDecorate } = options;
  return define({ name, max: maxDecorate }, (...args: Args) => ({
    kind: 'custom',
    name,
    makeStep: () => middleware(...args),
  }));
}

function checkOptions(options: unknown): void {
  if (!isRecord(options)) throw new TypeError('The argument must be { name, middleware }');
  checkKeys(options, ['name', 'middleware', 'maxDecorate'], 'option');
  const { name, middleware, maxDecorate = 1 } = options;
  if (typeof name !== 'string' || !name) throw new TypeError('name must be a string');
  if (typeof middleware !== 'function') {
    throw new TypeError('middleware must be a function that returns a step');
  }
  if (!(Number.isInteger(maxDecorate) && Number(maxDecorate) > 0) && maxDecorate !== Infinity) {
    throw new TypeError('maxDecorate must be a positive integer');
  }
}
