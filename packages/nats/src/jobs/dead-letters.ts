import type { MsgRequest, StoredMsg } from '@nats-io/jetstream';
import type { LetterKey, StoredLetter } from 'one-track-jobs/internal';
import { readFailure, withId } from '../format/letter.js';
import { CODES, hasCode, toRouteError } from '../store/errors.js';
import type { Publisher } from '../store/publisher.js';
import type { Store } from '../store/store.js';

/** The dead letters, oldest first. */
export async function listLetters(
  store: Store,
  after: number,
  limit: number,
): Promise<StoredLetter[]> {
  const letters: StoredLetter[] = [];
  while (letters.length < limit) {
    const stored = await readFrom(store, (letters.at(-1)?.sequence ?? after) + 1);
    if (!stored) break;
    const { seq: sequence, timestamp: failedAt, data, header } = stored;
    letters.push({ sequence, failedAt, data, ...readFailure(header) });
  }
  return letters;
}

/** Queues the stored bytes again, not the redacted copy, and only then removes the letter. */
export async function retryLetter(publisher: Publisher, letter: LetterKey): Promise<boolean> {
  const { store } = publisher;
  const stored = await findLetter(store, letter);
  if (!stored) return false;
  const { data, seq, timestamp } = stored;
  // No job's encoded id has a colon, so this passes the duplicate check, but only once.
  const withRetryId = withId(`retry:${seq}:${timestamp}`);
  const headers = publisher.fits(data, withRetryId) ? withRetryId : undefined;
  await publisher.put('jobs', { data, headers }).catch((error) => {
    throw toRouteError('queue the job again', error);
  });
  await remove(store, seq);
  return true;
}

/** Removes a dead letter without running its job. */
export async function discardLetter(store: Store, letter: LetterKey): Promise<boolean> {
  const stored = await findLetter(store, letter);
  if (stored) await remove(store, stored.seq);
  return stored !== null;
}

async function findLetter(store: Store, letter: LetterKey): Promise<StoredMsg | null> {
  const stored = await readFrom(store, letter.sequence);
  // The time distinguishes it from a letter of another service, or of a stream that was created again.
  return stored?.seq === letter.sequence && stored.timestamp === letter.failedAt ? stored : null;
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
