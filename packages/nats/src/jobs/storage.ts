import type { MsgRequest } from '@nats-io/jetstream';
import type { JobStats, LetterKey, Storage, StoredLetter } from 'one-track-jobs/internal';
import { sizeLimit } from '../connection.js';
import { failedTo, ignoreNotFound } from '../errors.js';
import { HEADER_ROOM, readFailure, withId } from '../store/headers.js';
import type { Store } from '../store/store.js';

/** A service's two streams, as the storage of a queue. */
export function storageOf(store: Store): Storage {
  const { service, group, jobs, dead } = store.names;
  const count = async (kind: 'jobs' | 'dead'): Promise<number> =>
    (await store.streamInfo(kind).catch(ignoreNotFound))?.state.messages ?? 0;

  /** It creates no stream. */
  async function readStats(): Promise<JobStats> {
    const consumer = await store
      .request(({ consumers }) => consumers.info(jobs.stream, group))
      .catch(ignoreNotFound);
    return {
      // There is no consumer until the first worker has started.
      waiting: consumer?.num_pending ?? (await count('jobs')),
      active: consumer?.num_ack_pending ?? 0,
      dead: await count('dead'),
    };
  }

  async function letters(after: number, limit: number): Promise<StoredLetter[]> {
    const found: StoredLetter[] = [];
    while (found.length < limit) {
      const letter = await readLetter(store, (found.at(-1)?.sequence ?? after) + 1);
      if (!letter) break;
      found.push(letter);
    }
    return found;
  }

  /** A retry queues the stored bytes again, not the redacted copy, and only then removes the letter. */
  async function removeLetter(
    { sequence, failedAt }: LetterKey,
    isRetried: boolean,
  ): Promise<boolean> {
    const letter = await readLetter(store, sequence);
    // The time distinguishes it from a letter of another service, or of a stream that was created again.
    if (letter?.sequence !== sequence || letter.failedAt !== failedAt) return false;
    if (isRetried) {
      // No job's encoded id has a colon, so this passes the duplicate check, but only once.
      const headers = store.ifFits(letter.data, withId(`retry:${sequence}:${failedAt}`));
      await store
        .put('jobs', { data: letter.data, headers })
        .catch(failedTo('queue the job again'));
    }
    try {
      await store.perform('remove the dead letter', () =>
        store.request(({ streams }) => streams.deleteMessage(dead.stream, sequence, false)),
      );
    } catch (error) {
      // An earlier try, or another process, may have removed it.
      if ((await readLetter(store, sequence))?.sequence === sequence) throw error;
    }
    return true;
  }

  return {
    system: 'nats',
    name: service,
    get sizeLimit() {
      return sizeLimit(store.nc) - HEADER_ROOM;
    },
    // Once encoded, an id can neither end its header line nor be mistaken by the server for another.
    add: ({ id, data }) =>
      store
        .put('jobs', { data, headers: withId(encodeURIComponent(id)) })
        .then(({ duplicate }) => !duplicate, failedTo('store the job')),
    stats: () => store.perform('count the jobs', readStats),
    letters,
    removeLetter,
  };
}

/** The first dead letter at or after a sequence number. */
export async function readLetter(store: Store, seq: number): Promise<StoredLetter | undefined> {
  const { stream, subject } = store.names.dead;
  const query = { seq, next_by_subj: subject } as MsgRequest;
  const stored = await store.perform('read the dead letters', () =>
    store.request(({ streams }) => streams.getMessage(stream, query)).catch(ignoreNotFound),
  );
  if (!stored) return undefined;
  const { seq: sequence, timestamp: failedAt, data, header } = stored;
  return { sequence, failedAt, data, ...readFailure(header) };
}
