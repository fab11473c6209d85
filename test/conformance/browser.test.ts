// CORS and server-sent events, as Chromium's own fetch and EventSource see them.
import { EventEmitter, on } from 'node:events';
import RouteManager, { events, Reply, RouteError, Tap } from 'one-track';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../pages/chromium.js';
import { listen } from '../support/http.js';
import { HTTP_SERVERS } from '../support/http-servers.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const SLOW = { timeout: 90_000 };
const blankPage = () => new Reply('<!doctype html>', { headers: { 'content-type': 'text/html' } });

async function openPage(origin) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(origin);
  return page;
}

test.for(['Koa 3', 'Koa 2', 'Fetch', 'Node'])(
  'an EventSource reads events from %s',
  SLOW,
  async (name) => {
    const bus = new EventEmitter();
    async function* news(signal) {
      yield 'one\r\ntwo\revent: forged';
      yield { event: 'count', id: 7, data: { n: 'é' } };
      for await (const [item] of on(bus, 'news', { signal })) yield item;
    }
    const router = new RouteManager()
      .GET('/', blankPage)
      .GET('/news', (_params, _headers, _body, ctx) => events(news(ctx.signal), { keepAlive: 20 }));
    const page = await openPage(await listen(HTTP_SERVERS[name](router)));
    await page.evaluate(() => {
      globalThis.seen = [];
      globalThis.source = new EventSource('/news');
      for (const type of ['message', 'count', 'forged', 'error'])
        source.addEventListener(type, ({ data, lastEventId }) =>
          seen.push([type, data, lastEventId]),
        );
    });
    await expect.poll(() => bus.listenerCount('news'), SLOW).toBe(1);
    bus.emit('news', ' live');
    await expect
      .poll(() => page.evaluate(() => seen), SLOW)
      .toEqual([
        ['message', 'one\ntwo\nevent: forged', ''],
        ['count', '{"n":"é"}', '7'],
        ['message', ' live', '7'],
      ]);
    await page.evaluate(() => source.close());
    await expect.poll(() => bus.listenerCount('news'), SLOW).toBe(0);
  },
);

test.for(['Node', 'Fetch'])(
  'a page of a second origin calls %s only if CORS allows it',
  SLOW,
  async (name) => {
    const site = () => listen(HTTP_SERVERS.Node(new RouteManager().GET('/', blankPage)));
    const [allowed, other] = [await site(), await site()];
    let writes = 0;
    const router = new RouteManager()
      .use(Tap((_params, { authorization }) => authorization === 'Bearer a' || new RouteError(401)))
      .PUT('/notes', () => new Reply({ writes: ++writes }, { headers: { 'x-total': '3' } }));
    const cors = { origin: [allowed], credentials: true, expose: ['x-total'] };
    const url = `${await listen(HTTP_SERVERS[name](router, { cors }))}/notes`;
    const put = async (origin, authorization) =>
      (await openPage(origin)).evaluate(
        ([target, headers]) =>
          fetch(target, { method: 'PUT', credentials: 'include', headers }).then(
            async (response) => [await response.json(), response.headers.get('x-total')],
            () => 'blocked',
          ),
        [url, { authorization }],
      );
    expect(await put(other, 'Bearer a')).toBe('blocked');
    expect(await put(allowed, 'Bearer a')).toEqual([{ writes: 1 }, '3']);
    expect(await put(allowed, 'wrong')).toEqual([{ code: 401, message: 'Unauthorized' }, null]);
  },
);
