import type { AnyStep, RouteMeta, RouteRecord } from 'one-track';
import type { ValidateConfig } from 'one-track-validate';

/** The decorators that validate a part of the request. */
export type CheckName = 'Params' | 'Query' | 'Headers' | 'Body';

/** What one decorator says about its class or method. */
export interface Note {
  /** The same object for all uses of one decorator. */
  decorator: { readonly name: string };
  prefix?: string;
  meta?: RouteMeta;
  route?: RouteRecord;
  check?: { name: CheckName; schema: unknown; config: ValidateConfig | undefined };
  responses?: Record<string, unknown>;
  /** Makes the step of a custom decorator. */
  makeStep?: () => AnyStep;
  UseBefore?: AnyStep[];
  Use?: AnyStep[];
  UseAfter?: AnyStep[];
}

/** Where a decorator is applied, in the terms of a standard decorator's context. */
export interface Site {
  readonly kind: string;
  readonly name?: string | symbol | undefined;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly metadata?: object | undefined;
  /** Finds a member on an instance, also if it is private. */
  readonly access?: { get(instance: object): unknown };
}

/** A class or a member, with the notes of its decorators from top to bottom. */
export type Place = Site & { readonly notes: Note[] };

/** A class under the key `CLASS`, and its members under their names. */
type Places = Map<unknown, Place>;

/** The key of the class itself among its members. */
export const CLASS: unique symbol = Symbol('class');

// Without this symbol, which Node 20 lacks, TypeScript gives a method's decorator nothing that
// tells its class. The value is the one that esbuild and Babel fall back on.
// biome-ignore lint/suspicious/noAssignInExpressions: kept by bundlers only as long as it is used
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** By a class's metadata object or, under `experimentalDecorators`, by the class. */
const classes = new WeakMap<object, Places>();

/** The notes at a site, which begin empty. */
export function notesAt(site: Site): Note[] {
  if (!site.metadata) {
    throw new TypeError('The compiler gave no decorator metadata. Use TypeScript 5.2 or later');
  }
  const places: Places = classes.get(site.metadata) ?? new Map();
  const key = site.access ? site.name : CLASS;
  const place = places.get(key) ?? { ...site, notes: [] };
  classes.set(site.metadata, places.set(key, place));
  return place.notes;
}

/** What is decorated in a class, without what it inherits. */
export function ownPlaces(type: object): Places | undefined {
  return classes.get(Object.getOwnPropertyDescriptor(type, METADATA)?.value) ?? classes.get(type);
}

/** What is decorated in a class, with the notes that it inherits before its own. */
export function inheritedPlaces(type: unknown): Places {
  if (typeof type !== 'function') return new Map();
  const places = inheritedPlaces(Object.getPrototypeOf(type));
  for (const [key, own] of ownPlaces(type) ?? []) {
    const slot = own.private ? own : key;
    const inherited = places.get(slot)?.notes ?? [];
    const startsAnew = [inherited, own.notes].every((notes) => notes.some(({ route }) => route));
    places.set(slot, startsAnew ? own : { ...own, notes: [...inherited, ...own.notes] });
  }
  return places;
}
