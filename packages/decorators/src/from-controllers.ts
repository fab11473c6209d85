import RouteManager, { type AnyStep, type RouteMeta } from 'one-track';
import {
  checkKeys,
  checkOption,
  FUNCTION,
  isRecord,
  naming,
  type Untyped,
} from 'one-track/internal';
import { type CheckName, CLASS, inheritedPlaces, type Place } from './notes.js';
import { aftersOf, stepsBefore, withAfters } from './steps.js';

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

/** A class, whatever its constructor takes. */
type Class = abstract new (...args: Untyped[]) => object;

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
    for (const found of await controllersOf(source)) addController(router, found, options);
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

/** Adds the routes of a decorated class or instance to a router. */
function addController(router: RouteManager, given: object, options: FromControllersOptions): void {
  const type = (typeof given === 'function' ? given : given.constructor) as Class;
  const places = inheritedPlaces(type);
  const notes = places.get(CLASS)?.notes ?? [];
  const label = type?.name || 'A class';
  places.delete(CLASS);
  if (places.size === 0) {
    throw new TypeError(`${label} has no route. Give a class or an instance with @Get or the like`);
  }
  const instance = given === type ? naming(label, () => construct(type)) : given;
  const before = naming(label, () => stepsBefore(notes, options));
  const afters = naming(label, () => aftersOf(notes, options));
  const prefix = notes.flatMap((note) => note.prefix ?? []).at(-1) ?? '';

  for (const member of places.values()) {
    naming(`${label}.${String(member.name)}`, () => {
      const routes = member.notes.flatMap(({ route }) => route ?? []);
      if (routes.length === 0) throw new TypeError('It has decorators, but no @Get or the like');
      const used = [...before, ...stepsBefore(member.notes, options)];
      const after = [...aftersOf(member.notes, options), ...afters];
      const call = callerOf(member, instance);
      const steps = withAfters(options.wrap?.(call) ?? call, after);
      // Mounting flattens these, and leaves the `use` steps with this method's routes alone.
      const own = new RouteManager({ prefix });
      for (const step of used) own.use(step as () => void);
      for (const route of routes)
        own.register({ ...route, steps, meta: mergeMeta([...notes, ...member.notes, route]) });
      router.use(own);
    });
  }
}

function construct(type: Class): object {
  if (type.length === 0) return Reflect.construct(type, []);
  throw new TypeError(`Its constructor takes arguments, so give an instance: new ${type.name}(…)`);
}

/** Looks the method up for each request, so that it can be overridden, replaced or spied on. */
function callerOf({ name, access }: Place, instance: object): () => unknown {
  const method = (): Untyped => access?.get(instance);
  if (typeof method() !== 'function') throw new TypeError('It is not a function');
  const call = (...args: unknown[]): unknown => Reflect.apply(method(), instance, args);
  return Object.defineProperty(call, 'name', { value: String(name) });
}

/** The later wins, but tags add up. */
function mergeMeta(notes: { meta?: RouteMeta }[]): RouteMeta {
  const metas = notes.map(({ meta }) => meta);
  const tags = [...new Set(metas.flatMap((meta) => meta?.tags ?? []))];
  return Object.assign({}, ...metas, tags.length > 0 && { tags });
}
