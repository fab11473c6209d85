import { randomUUID } from 'node:crypto';
import { headers as createHeaders } from '@nats-io/nats-core';
import { sizeLimit } from '../connection.js';
import { HEADER_ROOM } from '../format/letter.js';
import { ID, type Outgoing, writeRequest } from '../format/request.js';
import { checkOptions } from '../options.js';
import { toRefusal } from '../store/refusal.js';
import type { Store } from '../store/store.js';

/** Stores a job, and gives its id. */
export async function enqueue(
  store: Store,
  job: Outgoing,
  options: { id?: string | undefined },
): Promise<{ id: string; duplicate: boolean }> {
  checkOptions('enqueue()', options, { id: ID });
  const { id = randomUUID() } = options;
  const data = await writeRequest({ ...job, id }, sizeLimit(store.nc) - HEADER_ROOM);
  const headers = createHeaders();
  // Encoded, an id can neither end its header line nor be mistaken by the server for another.
  headers.set('Nats-Msg-Id', encodeURIComponent(id));
  try {
    const { duplicate } = await store.put('jobs', data, headers);
    // A new id can only have met an earlier try of this same call.
    return { id, duplicate: duplicate && options.id !== undefined };
  } catch (error) {
    throw toRefusal('store the job', error);
  }
}
