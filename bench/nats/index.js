// Calls a second beside a hand-written responder, and jobs a second by the number of workers.
// --rounds N sets how long it runs. --against FOLDER instead compares this build with that of another
// checkout of the repository, such as the last release.
import { parseArgs } from 'node:util';
import { startNats } from '../../test/support/nats-server.js';
import { compareBuilds } from './builds.js';
import { compareCalls } from './calls.js';
import { scaleJobs } from './jobs.js';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, against: { type: 'string' } },
});
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a number from 1');

const server = await startNats();
try {
  if (values.against) await compareBuilds(server, values.against, rounds);
  else {
    await compareCalls(server.url, rounds);
    await scaleJobs(server.url, rounds);
  }
} finally {
  await server.stop();
}
