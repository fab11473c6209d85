import { Provide, RouteError } from 'one-track';
import type { Pool } from 'pg';
import { userOf } from '../accounts.js';

/** Rejects a request without a valid token, and gives the later steps `ctx.state.user`. */
export const signedIn = (pool: Pool) =>
  Provide(
    async (_params, { authorization = '' }) => {
      const user = await userOf(pool, authorization.replace(/^Bearer /i, ''));
      if (user) return { user };
      throw new RouteError(401, 'Sign in first', { headers: { 'www-authenticate': 'Bearer' } });
    },
    { security: { bearer: { type: 'http', scheme: 'bearer' } } },
  );

/**
 * Gives the later steps `ctx.state.tx`, and commits only if they succeed. They must not use the pool:
 * once every connection is in a transaction, each would wait for the others.
 */
export const transaction = (pool: Pool) =>
  Provide.around(async (next) => {
    const tx = await pool.connect();
    try {
      await tx.query('begin');
      const result = await next({ tx });
      const { command } = await tx.query('commit');
      // If a handler has caught an SQL error, Postgres rolls back in place of the commit.
      if (command !== 'COMMIT') throw new Error('The transaction was rolled back');
      return result;
    } catch (error) {
      // On a lost connection this fails too, and must not hide the first error.
      await tx.query('rollback').catch(() => {});
      throw error;
    } finally {
      tx.release();
    }
  });
