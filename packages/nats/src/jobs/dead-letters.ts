import type { MsgRequest, StoredMsg } from '@nats-io/jetstream';
import { RouteError } from 'one-track';
import { checkOptions } from 'one-track/internal';
import { withId } from '../format/headers.js';
import { readFailure } from '../format/letter.js';
import { type Job, readJob } from '../format/request.js';
import { integer } from '../options.js';
import { CODES, hasCode, toRouteError } from '../store/errors.js';
import type { Publisher } from '../store/publisher.js';
import type { Store } from '../store/store.js';
import { redact } from './redact.js';

/** A job that failed permanently, with credentials redacted. An unreadable one has none of the job's fields. */
export interface DeadLetter {
  /** Its sequence number in the dead-letter stream. */
  sequence: number;
  /** When it was stored, in ISO 8601. With `sequence`, this is what identifies it. */
  failedAt: string;
  /** The error's message, or the real error behind a 5xx. */
  reason: string;
  /** The status of the last attempt. There is none if the worker died. */
  status: number | undefined;
  /** How many attempts were made. */
  attempts: number | undefined;
  id?: string;
  method?: string;
  path?: string;
  headers?: Record<string, string | string[]>;
  body?: unknown;
}

/** As much of a dead letter as is needed to find it again. */
export type LetterKey = Pick<DeadLetter, 'sequence' | 'failedAt'>;

/** Which dead letters to list. */
export interface Page {
  /** Only those with a higher `sequence`. */
  after?: number | undefined;
  /** The maximum number to list. */
  limit?: number | undefined;
}

/** The dead letters, oldest first. */
export async function listLetters(store: Store, page: Page): Promise<DeadLetter[]> {
  checkOptions('deadLetters()', page, { after: integer(0), limit: integer(1) });
  const { after = 0, limit = Infinity } = page;
  const letters: DeadLetter[] = [];
  while (letters.length < limit) {
    const stored = await readFrom(store, (letters.at(-1)?.sequence ?? after) + 1);
    if (!stored) break;
    letters.push(toLetter(stored));
  }
  return letters;
}

/** Queues the stored bytes again, not the redacted copy, and only then removes the letter. */
export async function retryLetter(publisher: Publisher, letter: LetterKey): Promise<void> {
  const { store } = publisher;
  const { data, seq, timestamp } = await findLetter(store, letter);
  // No job's encoded id has a colon, so this passes the duplicate check, but only once.
  const withRetryId = withId(`retry:${seq}:${timestamp}`);
  const headers = publisher.fits(data, withRetryId) ? withRetryId : undefined;
  await publisher.put('jobs', { data, headers }).catch((error) => {
    throw toRouteError('queue the job again', error);
  });
  await remove(store, seq);
}

/** Removes a dead letter without running its job. */
export async function discardLetter(store: Store, letter: LetterKey): Promise<void> {
  await remove(store, (await findLetter(store, letter)).seq);
}

/** The dead letter with this sequence number, unless it has been removed. */
export async function readLetter(store: Store, seq: number): Promise<DeadLetter | undefined> {
  const stored = await readFrom(store, seq);
  return stored?.seq === seq ? toLetter(stored) : undefined;
}

/** A stored dead letter as users see it. */
export function toLetter(
  stored: Pick<StoredMsg, 'seq' | 'timestamp' | 'header' | 'data'>,
): DeadLetter {
  const { seq, timestamp, header, data } = stored;
  const letter = { sequence: seq, failedAt: timestamp, ...readFailure(header) };
  let job: Job;
  try {
    job = readJob(data);
  } catch {
    // What cannot be read cannot be redacted, so none of it is shown.
    return letter;
  }
  const { notBefore: _notBefore, ...request } = job;
  return { ...letter, ...redact(request, letter.reason) };
}

async function findLetter(store: Store, letter: LetterKey): Promise<StoredMsg> {
  if (!integer(1).accepts(letter?.sequence) || typeof letter.failedAt !== 'string') {
    throw new TypeError('Give a letter from deadLetters(), or its { sequence, failedAt }');
  }
  const stored = await readFrom(store, letter.sequence);
  // The time distinguishes it from a letter of another service, or of a stream that was created again.
  if (stored?.seq === letter.sequence && stored.timestamp === letter.failedAt) return stored;
  throw new RouteError(
    404,
    `"${store.names.service}" has no such dead letter. Was it retried or discarded already?`,
  );
}

/** The first letter at or after a sequence number. */
async function readFrom(store: Store, seq: number): Promise<StoredMsg | null> {
  const { stream, subject } = store.names.dead;
  const query = { seq, next_by_subj: subject } as MsgRequest;
  try {
    return await store.retry(() =>
      store.request(({ streams }) => streams.getMessage(stream, query)),
    );
  } catch (error) {
    if (hasCode(error, CODES.streamNotFound)) return null;
    throw toRouteError('read the dead letters', error);
  }
}

async function remove(store: Store, seq: number): Promise<void> {
  try {
    const { stream } = store.names.dead;
    await store.retry(() =>
      store.request(({ streams }) => streams.deleteMessage(stream, seq, false)),
    );
  } catch (error) {
    // An earlier try, or another process, may have removed it.
    if ((await readFrom(store, seq))?.seq === seq)
      throw toRouteError('remove the dead letter', error);
  }
}
