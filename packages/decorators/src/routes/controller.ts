import RouteManager, { type AnyStep, type RouteMeta } from 'one-track';
import { naming } from 'one-track/internal';
import { type Class, inheritedNotes, type Member, only } from '../notes.js';
import type { FromControllersOptions as Options } from './from-controllers.js';
import { afterStep, aftersOf, stepsBefore } from './steps.js';

/** Adds the routes of a decorated class or instance to a router. */
export function addController(router: RouteManager, controller: object, options: Options): void {
  const type = (typeof controller === 'function' ? controller : controller.constructor) as Class;
  const { notes, members } = inheritedNotes(type);
  const label = type?.name || 'A class';
  if (members.length === 0) {
    throw new TypeError(`${label} has no route. Give a class or an instance with @Get or the like`);
  }
  const { instance, before, afters } = naming(label, () => ({
    instance: controller === type ? construct(type) : controller,
    before: stepsBefore(notes, options),
    afters: aftersOf(notes, options),
  }));
  const prefix = only(notes, 'controller').at(-1)?.prefix ?? '';

  for (const member of members) {
    naming(`${label}.${member.name}`, () => {
      const routes = only(member.notes, 'route');
      if (routes.length === 0) throw new TypeError('It has decorators, but no @Get or the like');
      const used = [...before, ...stepsBefore(member.notes, options)];
      const after = [...aftersOf(member.notes, options), ...afters];
      const call = callerOf(member, instance);
      const steps = [...(after.length > 0 ? [afterStep(after)] : []), options.wrap?.(call) ?? call];
      const shared = only([...notes, ...member.notes], 'controller', 'meta');
      // Mounting flattens these, and leaves the `use` steps with this method's routes alone.
      const own = new RouteManager({ prefix });
      for (const step of used) own.use(step as () => void);
      for (const { method, name, path, meta } of routes) {
        own.register({ method, name, path, steps, meta: mergeMeta([...shared, { meta }]) });
      }
      router.use(own);
    });
  }
}

function construct(type: Class): object {
  if (type.length > 0) {
    throw new TypeError(
      `Its constructor takes arguments, so give an instance: new ${type.name}(…)`,
    );
  }
  return Reflect.construct(type, []);
}

/** Looks the method up for each request, so that it can be overridden, replaced or spied on. */
function callerOf({ name, read }: Member, instance: object): AnyStep & (() => unknown) {
  if (typeof read(instance) !== 'function') throw new TypeError('It is not a function');
  const call = (...args: unknown[]): unknown =>
    Reflect.apply(read(instance) as () => unknown, instance, args);
  return Object.defineProperty(call, 'name', { value: name });
}

/** The later wins, but tags add up. */
function mergeMeta(notes: { meta: RouteMeta }[]): RouteMeta {
  const metas = notes.map(({ meta }) => meta);
  const tags = [...new Set(metas.flatMap((meta) => meta.tags ?? []))];
  return Object.assign({}, ...metas, tags.length > 0 && { tags });
}
