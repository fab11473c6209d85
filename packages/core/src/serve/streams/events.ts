import { checkKeys, checkOptions, type Rule } from '../../base/options.js';
import { Reply } from '../../base/reply.js';
import { isStream, openSource, type Source, toIterable } from '../../base/streams.js';
import { describeValue, isRecord } from '../../base/values.js';
import type { EventStream } from '../../router/types/responses.js';

/** One server-sent event: its data as a string, or its fields. Data that is not a string is sent as JSON. */
export type ServerEvent<Data = unknown> =
  | string
  | {
      data: Data;
      event?: string | undefined;
      id?: string | number | undefined;
      retry?: number | undefined;
    };

type Outcome = IteratorResult<string, undefined>;

const KEEP_ALIVE: Rule = {
  is: 'a number of milliseconds, or 0 for none',
  accepts: (value) =>
    value === false || (typeof value === 'number' && value >= 0 && value < 2 ** 31),
};

const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  // Proxies and compression middleware would otherwise hold events back.
  'cache-control': 'no-cache, no-transform',
  'x-accel-buffering': 'no',
};

/**
 * A response of server-sent events. When the client disconnects, `source` is closed. After
 * `keepAlive` milliseconds without an event (15,000 by default), a comment keeps the connection open.
 *
 * @example
 * ```js
 * import RouteManager, { events, respond } from 'one-track';
 *
 * async function* countdown() {
 *   yield { event: 'tick', data: { left: 1 } };
 * }
 * const router = new RouteManager().GET('/countdown', () => events(countdown()));
 *
 * const { payload } = await respond(router, { method: 'GET', path: '/countdown' });
 * (await payload.next()).value; // => 'event: tick\ndata: {"left":1}\n\n'
 * ```
 */
export function events<Item extends ServerEvent>(
  source: AsyncIterable<Item>,
  options: { keepAlive?: number | false | undefined } = {},
): Reply<EventStream<Item>> {
  if (!isStream(source)) {
    throw new TypeError(
      `events() takes an async iterable, such as the result of calling an async generator, not ${describeValue(source)}`,
    );
  }
  checkOptions('events()', options, { keepAlive: KEEP_ALIVE });
  const { keepAlive = 15_000 } = options;
  return new Reply(toIterable(encodeEvents(openSource(source), keepAlive || 0)), {
    headers: HEADERS,
  });
}

function encodeEvents(source: Source, keepAlive: number): Source<string> {
  /** The event that is being waited for. It outlasts the reads that a comment has satisfied. */
  let pending: Promise<Outcome> | undefined;
  let isReady = false;
  let isClosed = false;
  let wake: (() => void) | undefined;

  function close(): void {
    isClosed = true;
    source.close();
    wake?.();
  }

  async function readEvent(): Promise<Outcome> {
    const { done, value } = await source.next();
    return done ? { done, value: undefined } : { done: false, value: formatEvent(value) };
  }

  function onReady(): void {
    isReady = true;
    wake?.();
  }

  async function next(): Promise<Outcome> {
    if (!pending && !isClosed) {
      isReady = false;
      pending = readEvent();
      pending.then(onReady, onReady);
    }
    if (!isReady && !isClosed) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (keepAlive) timer = setTimeout(resolve, keepAlive);
      });
      clearTimeout(timer);
    }
    if (isClosed) return { done: true, value: undefined };
    if (!isReady) return { done: false, value: ':\n\n' };
    const ready = pending as Promise<Outcome>;
    pending = undefined;
    ready.catch(close);
    return ready;
  }

  return { next, close };
}

function formatEvent(item: unknown): string {
  const fields = typeof item === 'string' ? { data: item } : item;
  if (!isRecord(fields) || !('data' in fields)) {
    throw new TypeError(
      `An event must be a string or { data, event, id, retry }, not ${describeValue(item)} without data`,
    );
  }
  checkKeys(fields, ['data', 'event', 'id', 'retry'], 'field of an event');
  const { data, event, id, retry } = fields;
  let text = '';
  for (const [name, value] of Object.entries({ event, id, retry })) {
    if (value === undefined || value === null) continue;
    // Only data may span lines. In another field, a line break would begin a field of its own.
    text += `${name}: ${String(value).replace(/[\r\n\0]+/g, ' ')}\n`;
  }
  const lines = typeof data === 'string' ? data : (JSON.stringify(data) ?? '');
  return `${text}data: ${lines.replace(/\r\n?|\n/g, '\ndata: ')}\n\n`;
}
