import { isRecord, naming, type Untyped } from 'one-track/internal';
import { type Note, notesFor } from './notes.js';

/** A decorator for a class or a method, with or without `experimentalDecorators`. */
export type Decorator = (target: unknown, context?: unknown, descriptor?: unknown) => void;

/** What all uses of one decorator have in common. */
interface Definition {
  readonly name: string;
  readonly on?: 'class' | 'method';
  /** How many times it may be used on one class or method. */
  readonly max?: number | undefined;
}

/** Where a decorator is applied, in the terms of a standard decorator's context. */
interface Site {
  readonly kind: string;
  readonly name?: string | symbol | undefined;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly metadata?: object | undefined;
  readonly access?: { get(instance: object): unknown };
}

/** Makes a decorator factory. `toNote` reads its arguments, and throws if they are wrong. */
export function define<Args extends unknown[]>(
  definition: Definition,
  toNote: (...args: Args) => Note,
): (...args: Args) => Decorator {
  const { name, max = Infinity } = definition;
  const written = new WeakSet<Note>();
  return (...args) => {
    if (isContext(args[1])) throw new TypeError(`@${name} needs its parentheses: @${name}(…)`);
    return (value, context, descriptor) => {
      const site = isContext(context) ? context : legacySite(value, context, descriptor);
      naming(`@${name} on the ${site.kind} ${String(site.name)}`, () => {
        const notes = notesAt(site, definition);
        if (notes.filter((note) => written.has(note)).length >= max) {
          throw new TypeError(`It may stand there ${max === 1 ? 'once' : `${max} times`} at most`);
        }
        const note = toNote(...args);
        written.add(note);
        // Decorators are applied from the bottom up.
        notes.unshift(note);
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

function notesAt(site: Site, { on }: Definition): Note[] {
  const { kind, name = '', metadata, access } = site;
  const place = kind === 'field' ? 'method' : kind;
  if (!(on ? [on] : ['class', 'method']).includes(place)) {
    throw new TypeError(`It belongs on a ${on ?? 'class or a method'}`);
  }
  if (site.static) throw new TypeError('Routes are methods of an instance; remove static');
  if (!metadata) {
    throw new TypeError('The compiler gave no decorator metadata. Use TypeScript 5.2 or later');
  }
  const own = notesFor(metadata);
  if (!access) return own.notes;
  const fresh = { name: String(name), notes: [], read: access.get, isPrivate: !!site.private };
  const member = own.members.get(name) ?? fresh;
  own.members.set(name, member);
  return member.notes;
}
