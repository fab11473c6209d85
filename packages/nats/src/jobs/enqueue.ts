import { randomUUID } from 'node:crypto';
import { checkOptions } from 'one-track/internal';
import { sizeLimit } from '../connection.js';
import { withId } from '../format/headers.js';
import { HEADER_ROOM } from '../format/letter.js';
import { ID, type Outgoing, writeRequest } from '../format/request.js';
import { milliseconds } from '../options.js';
import { toRouteError } from '../store/errors.js';
import type { Publisher } from '../store/publisher.js';
import { LONGEST_DELAY } from './delay.js';

/** The options of `enqueue`. */
export interface EnqueueOptions {
  /** The same id twice within the duplicate window is one job. Default: a random UUID. */
  id?: string | undefined;
  /** The job does not run before this many milliseconds have passed. */
  delay?: number | undefined;
}

const RULES = { id: ID, delay: milliseconds(0, LONGEST_DELAY) };

/** Stores a job, and resolves with its id. */
export async function enqueue(
  publisher: Publisher,
  job: Outgoing,
  options: EnqueueOptions,
): Promise<{ id: string; duplicate: boolean }> {
  checkOptions('enqueue()', options, RULES);
  const { id = randomUUID(), delay } = options;
  const notBefore = delay ? Date.now() + delay : undefined;
  const limit = sizeLimit(publisher.store.nc) - HEADER_ROOM;
  const data = await writeRequest({ ...job, id, notBefore }, limit);
  // Once encoded, an id can neither end its header line nor be mistaken by the server for another.
  const headers = withId(encodeURIComponent(id));
  try {
    const { duplicate } = await publisher.put('jobs', { data, headers });
    // A new id can only have met an earlier try of this same call.
    return { id, duplicate: duplicate && options.id !== undefined };
  } catch (error) {
    throw toRouteError('store the job', error);
  }
}
