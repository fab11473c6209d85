// A worker with schedules. Each message sets its clock and starts it anew, and it reports each job.
import RouteManager from 'one-track';
import { Schedule } from 'one-track-jobs';
import { postgresQueue } from 'one-track-postgres';

const report = (_params, _headers, _body, { id }) => void process.send(id);
const router = new RouteManager()
  .POST('/second', Schedule('* * * * * *'), report)
  .POST('/night', Schedule('30 2 * * *', { timezone: 'Europe/Berlin' }), report);

const queue = postgresQueue(process.env.DATABASE_URL, { name: 'shop' });
await queue.stats();
const { now } = Date;
let worker;
process.on('message', async ({ shift }) => {
  await worker?.stop();
  Date.now = () => now() + shift;
  worker = shift === undefined ? undefined : await queue.work(router);
  process.send('ready');
});
process.send('ready');
