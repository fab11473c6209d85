import type { Storage } from 'one-track-jobs/internal';
import { sizeLimit } from '../connection.js';
import { HEADER_ROOM, withId } from '../format/letter.js';
import { toRouteError } from '../store/errors.js';
import type { Publisher } from '../store/publisher.js';
import { discardLetter, listLetters, retryLetter } from './dead-letters.js';
import { readStats } from './stats.js';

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
