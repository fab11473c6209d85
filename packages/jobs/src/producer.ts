import { randomUUID } from 'node:crypto';
import { RouteError } from 'one-track';
import { checkOptions, isRecord, toError } from 'one-track/internal';
import { withCommonHeaders } from './format/headers.js';
import { toLetter } from './format/redact.js';
import { ID, writeRequest } from './format/request.js';
import { integer, LONGEST_DELAY, milliseconds } from './options.js';
import type { Storage } from './store.js';
import type { LetterKey, Queue, QueueOptions } from './types.js';

/** The methods of a queue that run no job. */
export type Producer = Omit<Queue, 'work' | 'close'>;

const RULES = {
  id: ID,
  delay: milliseconds(0, LONGEST_DELAY),
  db: { is: 'a database client or transaction', accepts: isRecord },
};

/** A `catch` handler that turns a store's failure to do `what` into a 503. */
export function couldNot(what: string): (cause: unknown) => never {
  return (cause) => {
    if (cause instanceof RouteError || cause instanceof TypeError) throw cause;
    throw new RouteError(503, `Could not ${what}: ${toError(cause).message}`, { cause });
  };
}

/** Validates and serialises what goes into a store, and redacts what comes out of it. */
export function createProducer(store: Storage, { headers: common }: QueueOptions): Producer {
  const carrier = store.system === 'nats' ? 'NATS' : 'this queue';

  async function remove(letter: LetterKey, isRetried: boolean): Promise<void> {
    if (!integer(1).accepts(letter?.sequence) || typeof letter.failedAt !== 'string') {
      throw new TypeError('Give a letter from deadLetters(), or its { sequence, failedAt }');
    }
    if (await store.removeLetter(letter, isRetried).catch(couldNot('change the dead letter')))
      return;
    throw new RouteError(
      404,
      `"${store.name}" has no such dead letter. Was it retried or discarded already?`,
    );
  }

  return {
    async enqueue(method, path, own, body, options = {}) {
      checkOptions('enqueue()', options, RULES);
      const { id = randomUUID(), delay = 0, db } = options;
      if (db && !store.hasTransactions) {
        throw new TypeError(
          `The option db needs a Postgres queue: a ${store.system} queue cannot join a transaction`,
        );
      }
      const headers = common ? await withCommonHeaders(common, own) : own;
      const notBefore = delay ? Date.now() + delay : undefined;
      const job = { method, path, headers, body, id, notBefore };
      const data = await writeRequest(job, store.sizeLimit, carrier);
      const hasOwnId = options.id !== undefined;
      const isNew = await store
        .add({ id, hasOwnId, data, delay, db })
        .catch(couldNot('store the job'));
      // A random id can only have met an earlier try of this same call.
      return { id, duplicate: hasOwnId && !isNew };
    },
    stats: () => store.stats().catch(couldNot('count the jobs')),
    async deadLetters(page = {}) {
      checkOptions('deadLetters()', page, { after: integer(0), limit: integer(1) });
      const { after = 0, limit = Infinity } = page;
      const stored = await store.letters(after, limit).catch(couldNot('read the dead letters'));
      return stored.map(toLetter);
    },
    retry: (letter) => remove(letter, true),
    discard: (letter) => remove(letter, false),
  };
}
