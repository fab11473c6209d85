import pg, { type ClientBase, type Pool, type PoolConfig } from 'pg';
import { ignore } from './db.js';

/** A queue's connections, each opened when it is needed. */
export interface Pools {
  /** For `enqueue` and administration. The time-out also limits the wait in a burst of jobs. */
  shared: Pool;
  /** For set-up and upkeep, which must not wait for a connection that their caller holds. */
  upkeep: Pool;
  /** For taking jobs. Each poll renews the `LISTEN` if the connection has broken. */
  intake: Pool;
  /** For outcomes and heartbeats, which lock the same rows, and so take turns. */
  leases: Pool;
  end(): Promise<unknown>;
}

/** `listen` prepares the connection that takes jobs. */
export function createPools(target: Pool | string, listen: (client: ClientBase) => unknown): Pools {
  const given = typeof target === 'string' ? undefined : target;
  if (given?.listenerCount('error') === 0) given.on('error', ignore);
  const created: Pool[] = [];

  function create(settings: PoolConfig): Pool {
    const pool = new pg.Pool({
      ...(given?.options ?? { connectionString: target as string }),
      // It is not enumerable.
      password: given?.options.password,
      connectionTimeoutMillis: given?.options.connectionTimeoutMillis || 10_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      idleTimeoutMillis: 10_000,
      allowExitOnIdle: true,
      ...settings,
    });
    created.push(pool);
    // The user's listener may set a role or a parameter.
    return pool.on('error', ignore).on('connect', (client) => given?.emit('connect', client));
  }

  async function onConnect(client: ClientBase): Promise<void> {
    await given?.options.onConnect?.(client);
    await listen(client);
  }

  return {
    shared: given ?? create({ max: 4, connectionTimeoutMillis: 60_000 }),
    upkeep: create({ max: 2 }),
    intake: create({ max: 1, query_timeout: 30_000, onConnect }),
    leases: create({ max: 1, query_timeout: 30_000 }),
    end: () => Promise.all(created.map((pool) => pool.end())),
  };
}
