import { checkOptions, type Rule } from 'one-track/internal';
import type { DrainableQueue, QueueOptions } from 'one-track-jobs';
import { createQueue, NAME, QUEUE_RULES } from 'one-track-jobs/internal';
import type { Pool } from 'pg';
import { postgresStore } from './store.js';

/** The options of `postgresQueue`. */
export interface PostgresQueueOptions extends QueueOptions {
  /** Producers and workers with the same name and schema share their jobs. */
  name: string;
  /** The schema that holds the tables, which is created if it is missing. Default: `one_track`. */
  schema?: string | undefined;
}

const SCHEMA: Rule = {
  is: '1 to 50 lower-case letters, digits or "_", not beginning with a digit or "pg_"',
  accepts: (value) => typeof value === 'string' && /^(?!pg_|\d)[a-z\d_]{1,50}$/.test(value),
};

/** A job queue in PostgreSQL, given a `pg.Pool` or a URL. It connects, and creates its tables, on first use. */
export function postgresQueue(
  target: { readonly totalCount: number } | string,
  options: PostgresQueueOptions,
): DrainableQueue {
  const isPool = typeof target === 'object' && typeof target?.totalCount === 'number';
  if (!isPool && !(typeof target === 'string' && /^postgres(ql)?:\/\//.test(target))) {
    throw new TypeError('postgresQueue() takes a pg.Pool or a postgres:// URL first');
  }
  checkOptions('postgresQueue()', options, { name: NAME, schema: SCHEMA, ...QUEUE_RULES });
  const { name, schema = 'one_track', headers } = options;
  return createQueue(postgresStore(target as Pool | string, name, schema), { headers });
}
