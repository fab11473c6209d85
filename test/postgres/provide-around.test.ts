import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import RouteManager, { Provide, Reply, RouteError } from 'one-track';
import { listen } from 'one-track-node';
import { validate } from 'one-track-validate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { sql } from '../support/postgres-server.js';
import { add, LIBRARIES, openPool, openQueue, useServer } from './support.js';

const server = useServer();
const Order = z.looseObject({ id: z.number() });
const NOTHING = { orders: 0, jobs: 0, connections: 0 };

const fail = (error) => () => {
  throw error;
};

describe.each(Object.entries(LIBRARIES))(
  'Provide.around a transaction of %s',
  (_name, transact) => {
    /** Serves a route that stores an order and a job, and then ends as `finish` does. */
    async function serve(finish, { isValidatedFirst } = {}) {
      await sql(
        server.url,
        `DROP TABLE IF EXISTS orders; CREATE TABLE orders (id int UNIQUE DEFERRABLE INITIALLY DEFERRED)`,
      );
      const pool = openPool(server.url, { max: 1 });
      const queue = openQueue(pool, { name: randomUUID() });
      const steps = [
        Provide.around((next) => transact(pool, (db, query) => next({ db, query }))),
        validate({ 200: Order }),
      ];
      if (isValidatedFirst) steps.reverse();
      const router = new RouteManager().POST('/orders', ...steps, async (_p, _h, _b, ctx) => {
        await ctx.state.query('INSERT INTO orders VALUES (7)');
        await add(queue, 'receipt', { db: ctx.state.db });
        return finish(ctx);
      });
      const errors = [];
      const { url, stop } = await listen(router, { port: 0, onError: (it) => errors.push(it) });
      onTestFinished(() => stop());
      return {
        errors,
        post: (init) => fetch(`${url}/orders`, { method: 'POST', ...init }),
        // The pool has one connection, so these queries wait until the request has released it.
        stored: async () => ({
          orders: (await pool.query('SELECT FROM orders')).rowCount,
          jobs: (await queue.stats()).waiting,
          connections: pool.totalCount - pool.idleCount,
        }),
      };
    }

    test('commits before the response is sent', async () => {
      const { post, stored, errors } = await serve(() => ({ id: 7 }));
      expect(await (await post()).json()).toEqual({ id: 7 });
      expect(await stored()).toEqual({ orders: 1, jobs: 1, connections: 0 });
      expect(errors).toEqual([]);
    });

    test.each([
      ['a thrown Error', fail(new Error('Bug')), 500],
      ['a thrown string', fail('bug'), 500],
      ['a thrown RouteError', fail(new RouteError(409)), 409],
      ['a returned Error', () => new Error('Bug'), 500],
      ['a returned RouteError', () => new RouteError(422), 422],
      ['a Reply of 400', () => new Reply({ reason: 'No stock' }, { status: 400 }), 400],
      ['a Reply of 503', () => new Reply('Later', { status: 503 }), 503],
      ['a web Response of 404', () => new Response('Gone', { status: 404 }), 404],
      ['a failed query', ({ state }) => state.query('SELECT 1 / 0'), 500],
      ['a response that JSON cannot hold', () => ({ id: 7, total: 1n }), 500],
      ['a response that fails its schema', () => ({ id: 'seven' }), 500],
    ])('rolls back for %s', async (_what, finish, status) => {
      const { post, stored, errors } = await serve(finish);
      expect((await post()).status).toBe(status);
      expect(await stored()).toEqual(NOTHING);
      expect(errors).toHaveLength(status === 500 ? 1 : 0);
    });

    test('rolls back for a response that fails the schema of an earlier step', async () => {
      const { post, stored } = await serve(() => ({ id: 'seven' }), { isValidatedFirst: true });
      expect((await post()).status).toBe(500);
      expect(await stored()).toEqual(NOTHING);
    });

    test('responds with 500 if the commit fails', async () => {
      const { post, stored, errors } = await serve(async ({ state }) => {
        await state.query('INSERT INTO orders VALUES (7)');
        return { id: 7 };
      });
      const response = await post();
      expect([response.status, await response.text()]).toEqual([
        500,
        expect.not.stringMatching('orders'),
      ]);
      expect(await stored()).toEqual(NOTHING);
      expect(errors).toMatchObject([{ code: '23505' }]);
    });

    test('releases the connection when the client has left', async () => {
      const handler = new EventEmitter();
      const { post, stored } = await serve(async ({ signal }) => {
        handler.emit('waiting');
        await once(signal, 'abort');
        throw signal.reason;
      });
      const client = new AbortController();
      handler.once('waiting', () => client.abort());
      await expect(post({ signal: client.signal })).rejects.toThrow('aborted');
      expect(await stored()).toEqual(NOTHING);
    });
  },
);
