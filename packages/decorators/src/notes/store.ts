import type { Untyped } from 'one-track/internal';
import { type Note, only } from './note.js';

/** A class, whatever its constructor takes. */
export type Class = abstract new (...args: Untyped[]) => object;

/** A decorated class or method. */
export interface Target {
  /** From top to bottom. */
  readonly notes: Note[];
  /** How many times each decorator is used on it. */
  readonly counts: Map<unknown, number>;
}

/** A decorated method, or a field that holds a function. */
export interface Member {
  readonly name: string;
  readonly notes: Note[];
  /** Finds it on an instance, also if it is private. */
  readonly read: (instance: object) => unknown;
}

/** What the decorators in one class's own body said. */
export interface ClassNotes extends Target {
  readonly members: Map<string | symbol, Member & Target & { isPrivate: boolean }>;
}

// Without this symbol, which Node 20 lacks, TypeScript gives a method's decorator nothing that
// tells its class. The value is the one that esbuild and Babel fall back on.
// biome-ignore lint/suspicious/noAssignInExpressions: kept by bundlers only as long as it is used
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** By a class's metadata object or, under `experimentalDecorators`, by the class. */
const classes = new WeakMap<object, ClassNotes>();

/** The notes for a key of `classes`, which begin empty. */
export function notesFor(key: object): ClassNotes {
  const notes = classes.get(key) ?? { notes: [], counts: new Map(), members: new Map() };
  classes.set(key, notes);
  return notes;
}

/** The decorators in a class's own body, without what it inherits. */
export function ownNotes(type: Class): ClassNotes | undefined {
  return classes.get(Object.getOwnPropertyDescriptor(type, METADATA)?.value) ?? classes.get(type);
}

/** The decorators of a class and its methods, after what it inherits. */
export function inheritedNotes(type: Class): { notes: Note[]; members: Member[] } {
  const lineage: ClassNotes[] = [];
  for (let at = type; typeof at === 'function'; at = Object.getPrototypeOf(at)) {
    const own = ownNotes(at);
    if (own) lineage.unshift(own);
  }
  const members = new Map<unknown, Member>();
  for (const [key, member] of lineage.flatMap((own) => [...own.members])) {
    const slot = member.isPrivate ? member : key;
    const inherited = members.get(slot)?.notes ?? [];
    const startsAnew = [inherited, member.notes].every((notes) => only(notes, 'route').length > 0);
    members.set(slot, startsAnew ? member : { ...member, notes: [...inherited, ...member.notes] });
  }
  return { notes: lineage.flatMap((own) => own.notes), members: [...members.values()] };
}
