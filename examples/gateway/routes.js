import { setTimeout as sleep } from 'node:timers/promises';
import RouteManager, { Reply, RouteError } from 'one-track';

export default new RouteManager()
  .GET('/hello/:name', ({ name }) => ({ hello: name, worker: process.pid }))
  .POST('/reports', async (_params, _headers, body, { signal }) => {
    if (typeof body?.title !== 'string') throw new RouteError(422, 'A report needs a title');
    await sleep(100, undefined, { signal });
    console.log(`Wrote the report ${JSON.stringify(body.title)}`);
    return new Reply({ title: body.title }, { status: 201 });
  });
