import type { AnyStep, RouteMeta } from 'one-track';
import type { Untyped } from 'one-track/internal';
import type { ValidateConfig } from 'one-track-validate';

/** The decorators that validate a part of the request. */
export type CheckName = 'Params' | 'Query' | 'Headers' | 'Body';

/** What one decorator says about its class or method. */
export type Note =
  | { kind: 'controller'; prefix: string; meta: RouteMeta }
  | { kind: 'route'; method: string; name: string | undefined; path: string; meta: RouteMeta }
  | { kind: 'meta'; meta: RouteMeta }
  | { kind: 'UseBefore' | 'Use' | 'UseAfter'; steps: AnyStep[] }
  | { kind: 'check'; name: CheckName; schema: unknown; config: ValidateConfig | undefined }
  | { kind: 'responses'; name: 'Responses'; responses: Record<string, unknown> }
  | { kind: 'custom'; name: string; makeStep: () => AnyStep };

/** A class, whatever its constructor takes. */
export type Class = abstract new (...args: Untyped[]) => object;

/** A decorated method, or a field that holds a function. */
export interface Member {
  readonly name: string;
  /** From top to bottom. */
  readonly notes: Note[];
  /** Finds it on an instance, also if it is private. */
  readonly read: (instance: object) => unknown;
  readonly isPrivate: boolean;
}

/** What the decorators in one class's own body said. */
interface ClassNotes {
  readonly notes: Note[];
  readonly members: Map<unknown, Member>;
}

// Without this symbol, which Node 20 lacks, TypeScript gives a method's decorator nothing that
// tells its class. The value is the one that esbuild and Babel fall back on.
// biome-ignore lint/suspicious/noAssignInExpressions: kept by bundlers only as long as it is used
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

/** By a class's metadata object or, under `experimentalDecorators`, by the class. */
const classes = new WeakMap<object, ClassNotes>();

/** The notes of some kinds, in their order. */
export function only<Kind extends Note['kind']>(
  notes: readonly Note[],
  ...kinds: Kind[]
): (Note & { kind: Kind })[] {
  return notes.filter((note): note is Note & { kind: Kind } => kinds.includes(note.kind as Kind));
}

/** The notes for a key of `classes`, which begin empty. */
export function notesFor(key: object): ClassNotes {
  const notes = classes.get(key) ?? { notes: [], members: new Map() };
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
