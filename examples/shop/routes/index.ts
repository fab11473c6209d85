import RouteManager, { type CallArgs, Only } from 'one-track';
import { jobsAdmin, type Queue } from 'one-track-jobs';
import type { Pool } from 'pg';
import { accountRoutes } from './accounts.js';
import { Failure } from './errors.js';
import { jobRoutes } from './jobs.js';
import { orderRoutes } from './orders.js';
import { productRoutes } from './products.js';

export function routes(pool: Pool, queue: Queue) {
  const all = new RouteManager<CallArgs>()
    .use('/accounts', accountRoutes(pool))
    .use('/products', productRoutes(pool))
    .use('/orders', orderRoutes(pool, queue))
    .use(jobRoutes(pool))
    .use('/queue', Only('cli'), jobsAdmin(queue));

  // As an option of a clone, the error shape reaches the client's types.
  return new RouteManager(all, {
    errors: {
      schema: Failure,
      format: ({ code, message, details }) => ({
        error: { status: code, reason: message, issues: details },
      }),
    },
  });
}
