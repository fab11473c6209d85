// Routes that take their time. Each says on stdout when it has started, and how it has ended.
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import RouteManager, { events, RouteError } from 'one-track';

const say = (text) => process.stdout.write(`[${text}]\n`);

async function* ticks(signal) {
  try {
    for (;;) {
      yield 'tick';
      await setTimeout(60_000, undefined, { signal });
    }
  } finally {
    await setTimeout(1);
    say('source closed');
  }
}

/** Resolves once the test sends SIGUSR2. */
function released() {
  const pending = once(process, 'SIGUSR2');
  say('started');
  return pending;
}

export default new RouteManager()
  .GET('/quick', () => 'quick')
  .POST('/invalid', () => new RouteError(422))
  .GET('/large', () => new Uint8Array(30_000_000))
  .ALL('/held', () => released().then(() => 'finished'))
  .GET('/events', (_params, _headers, _body, { signal }) => events(ticks(signal)))
  .GET('/late-events', async (_params, _headers, _body, { signal }) => {
    await released();
    return events(ticks(signal));
  })
  .GET('polite', '/waits', async (_params, _headers, _body, { signal }) => {
    const aborted = once(signal, 'abort');
    say('started');
    await aborted;
    say('aborted');
    signal.throwIfAborted();
  })
  .GET('/stubborn', (_params, _headers, _body, { signal }) => {
    signal.addEventListener('abort', () => say('aborted'));
    say('started');
    return setTimeout(60_000);
  });
