// What the server, the commands, the worker and the MCP tools all start. `npm start` serves it.
import { defineApp } from 'one-track';
import { memoryQueue } from 'one-track-jobs';
import { Orders } from './orders.js';
import { routes } from './routes.js';

export default defineApp(async () => {
  const orders = new Orders();
  const queue = memoryQueue();

  // The shop opens with one order, whose receipt is its first job.
  const { id } = orders.place('tea', 2);
  await queue.enqueue('POST', `/orders/${id}/receipt`);

  return {
    router: routes(orders, queue),
    http: { docs: { docsDir: new URL('guides', import.meta.url) } },
    jobs: { queue },
  };
});
