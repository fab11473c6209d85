import RouteManager, { type CallArgs, Only, Send } from 'one-track';
import { Schedule } from 'one-track-jobs';
import validate from 'one-track-validate';
import type { Pool } from 'pg';
import { z } from 'zod';
import { removeExpiredSessions } from '../accounts.js';
import { sendReceipt } from '../orders.js';
import { transaction } from './steps.js';

/** The paths are stored in queued jobs, so keep them when you reorganise the routes. */
export const jobRoutes = (pool: Pool) =>
  new RouteManager<CallArgs>()
    .POST(
      '/jobs/receipts',
      Only('job', 'cli'),
      validate({ body: { order: z.int32() } }),
      transaction(pool),
      Send((_params, _headers, { order }, { state }) => [state.tx, order], sendReceipt),
    )
    .POST(
      'removeExpiredSessions',
      '/jobs/session-removals',
      Schedule('0 3 * * *', { timezone: 'Europe/Berlin' }),
      () => removeExpiredSessions(pool),
      { summary: 'Remove expired sessions. Runs every night' },
    );
