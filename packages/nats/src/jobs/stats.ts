import type { JobStats } from 'one-track-jobs';
import { ignoreNotFound, toRouteError } from '../store/errors.js';
import type { Store } from '../store/store.js';

/** Counts a service's jobs. It creates no stream. */
export async function readStats(store: Store): Promise<JobStats> {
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
