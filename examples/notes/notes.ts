// Each user's notes, in memory. This file knows nothing about requests.
import { EventEmitter, on } from 'node:events';
import type { User } from './accounts.js';

export interface Note {
  id: number;
  owner: string;
  text: string;
  tags: string[];
  createdAt: Date;
  attachment?: string;
}

type Change = { event: 'saved'; data: Note } | { event: 'removed'; data: { id: number } };

const notes = new Map<number, Note>();
const attachments = new WeakMap<Note, File>();
// Every open event stream is a listener.
const changes = new EventEmitter().setMaxListeners(0);
let lastId = 0;

function announce(user: User, change: Change): void {
  changes.emit(`for ${user.name}`, change);
}

function save(user: User, note: Note): Note {
  notes.set(note.id, note);
  announce(user, { event: 'saved', data: { ...note } });
  return note;
}

export function list(user: User, tags: string[]): Note[] {
  return [...notes.values()].filter(
    (note) => note.owner === user.name && tags.every((tag) => note.tags.includes(tag)),
  );
}

export function find(user: User, id: number): Note {
  const note = notes.get(id);
  if (note?.owner !== user.name) throw { code: 404, message: `There is no note ${id}` };
  return note;
}

export function add(user: User, text: string, tags: string[]): Note {
  return save(user, { id: ++lastId, owner: user.name, text, tags, createdAt: new Date() });
}

export function remove(user: User, id: number): void {
  notes.delete(find(user, id).id);
  announce(user, { event: 'removed', data: { id } });
}

export function attach(user: User, id: number, file: File): Note {
  const note = { ...find(user, id), attachment: file.name };
  attachments.set(note, file);
  return save(user, note);
}

export function attachmentOf(user: User, id: number): File {
  const file = attachments.get(find(user, id));
  if (!file) throw { code: 404, message: `Note ${id} has no attachment` };
  return file;
}

/** The user's changes from now on, until the signal is aborted. */
export function watch(user: User, signal: AbortSignal | undefined): AsyncIterable<Change> {
  // A generator starts only when it is read, so it would miss the changes before that.
  const announced = on(changes, `for ${user.name}`, { signal });
  return (async function* () {
    for await (const [change] of announced) yield change;
  })();
}
