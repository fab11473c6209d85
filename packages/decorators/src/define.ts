import type { AnyStep } from 'one-track';
import { checkKeys, isRecord, naming, type Untyped } from 'one-track/internal';
import { type Note, notesAt, type Site } from './notes.js';

/** A decorator for a class or a method, with or without `experimentalDecorators`. */
export type Decorator = (target: unknown, context?: unknown, descriptor?: unknown) => void;

/** What all uses of one decorator have in common. */
interface Definition {
  readonly name: string;
  readonly on?: 'class' | 'method';
  /** How many times it may be used on one class or method. */
  readonly max?: number | undefined;
}

/** Makes a decorator factory. `toNote` reads its arguments, and throws if they are wrong. */
export function define<Args extends unknown[]>(
  definition: Definition,
  toNote: (...args: Args) => Omit<Note, 'decorator'>,
): (...args: Args) => Decorator {
  const { name, on, max = Infinity } = definition;
  return (...args) => {
    if (isContext(args[1])) throw new TypeError(`@${name} needs its parentheses: @${name}(…)`);
    return (value, context, descriptor) => {
      const site = isContext(context) ? context : legacySite(value, context, descriptor);
      naming(`@${name} on the ${site.kind} ${String(site.name)}`, () => {
        const kind = site.kind === 'field' ? 'method' : site.kind;
        if (!(on ? [on] : ['class', 'method']).includes(kind)) {
          throw new TypeError(`It belongs on a ${on ?? 'class or a method'}`);
        }
        if (site.static) throw new TypeError('Routes are methods of an instance; remove static');
        const notes = notesAt(site);
        if (notes.filter(({ decorator }) => decorator === definition).length >= max) {
          throw new TypeError(`It may stand there ${max === 1 ? 'once' : `${max} times`} at most`);
        }
        // Decorators are applied from the bottom up.
        notes.unshift({ decorator: definition, ...toNote(...args) });
      });
    };
  };
}

function isContext(value: unknown): value is Site {
  return isRecord(value) && 'kind' in value && 'addInitializer' in value;
}

/** `experimentalDecorators` passes a class, or else a prototype, a key and a descriptor. */
function legacySite(target: Untyped, key: Untyped, descriptor: Untyped): Site {
  if (typeof descriptor === 'number') return { kind: 'parameter', name: `${descriptor + 1}` };
  if (key === undefined) return { kind: 'class', name: target.name, metadata: target };
  return {
    kind: !descriptor ? 'field' : descriptor.get || descriptor.set ? 'accessor' : 'method',
    name: key,
    static: typeof target === 'function',
    metadata: target.constructor,
    access: { get: (instance) => Reflect.get(instance, key) },
  };
}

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
  naming('toDecorator()', () => {
    if (!isRecord(options)) throw new TypeError('The argument must be { name, middleware }');
    checkKeys(options, ['name', 'middleware', 'maxDecorate'], 'option');
    const { name, middleware, maxDecorate = 1 } = options;
    if (typeof name !== 'string' || !name) throw new TypeError('name must be a string');
    if (typeof middleware !== 'function') {
      throw new TypeError('middleware must be a function that returns a step');
    }
    if (!(Number.isInteger(maxDecorate) && maxDecorate > 0) && maxDecorate !== Infinity) {
      throw new TypeError('maxDecorate must be a positive integer');
    }
  });
  const { name, middleware, maxDecorate: max } = options;
  return define({ name, max }, (...args: Args) => ({ makeStep: () => middleware(...args) }));
}
