import { postgresQueue } from 'one-track-postgres';
import { afterAll } from 'vitest';
import { startPostgres } from '../support/postgres-server.js';
import { queueCases } from './cases.js';

const server = await startPostgres();
afterAll(server.stop);
const url = await server.database();

queueCases((options) => postgresQueue(url, options), {
  system: 'postgresql',
  sizeLimit: 1_048_576,
  delayedCountAs: 'waiting',
  wrongDb: 'option db',
  drains: true,
});
