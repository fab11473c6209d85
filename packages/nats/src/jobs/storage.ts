import type { JobStats, Storage } from 'one-track-jobs/internal';
import { sizeLimit } from '../connection.js';
import { HEADER_ROOM, withId } from '../format/letter.js';
import { ignoreNotFound, toRouteError } from '../store/errors.js';
import type { Publisher } from '../store/publisher.js';
import type { Store } from '../store/store.js';
import { discardLetter, listLetters, retryLetter } from './dead-letters.js';

/** A service's two streams, as the storage of a queue. */
export function storageOf(publisher: Publisher): Storage {
  const { store } = publisher;
  return {
    system: 'nats',
    name: store.names.service,
    get sizeLimit() {
      return sizeLimit(store.nc) - HEADER_ROOM;
    },
    // Once encoded, an id can neither end its header line nor be mistaken by the server for another.
    add: ({ id, data }) =>
      publisher.put('jobs', { data, headers: withId(encodeURIComponent(id)) }).then(
        ({ duplicate }) => !duplicate,
        (error) => Promise.reject(toRouteError('store the job', error)),
      ),
    stats: () => readStats(store),
    letters: (after, limit) => listLetters(store, after, limit),
    revive: (letter) => retryLetter(publisher, letter),
    discard: (letter) => discardLetter(store, letter),
  };
}

/** Counts a service's jobs. It creates no stream. */
async function readStats(store: Store): Promise<JobStats> {
  const { jobs, group } = store.names;
  const count = async (kind: 'jobs' | 'dead'): Promise<number> =>
    (await store.streamInfo(kind).catch(ignoreNotFound))?.state.messages ?? 0;
  async function read(): Promise<JobStats> {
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
  return store.retry(read).catch((error) => {
    throw toRouteError('count the jobs', error);
  });
}
