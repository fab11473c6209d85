import { toError } from 'one-track/internal';
import { EXIT } from '../exit.js';
import type { RunningApp } from '../running-app.js';

/** A server or a worker. */
export interface Service {
  /** Settles if it ends by itself. */
  readonly closed?: Promise<unknown>;
  /** Takes nothing new, and finishes what it has. It names whatever it cuts off at the time limit. */
  stop(options: { timeout: number }): Promise<unknown>;
}

/** A timer may fire a little early. */
const TIMER_SLACK_MS = 20;

/**
 * Starts services one after the other, and runs them until a signal arrives or one of them ends. Then
 * they stop together, and the app after them. `greeting` is printed once all have started. A service
 * without one has stdout to itself, and ends when its client leaves. `prefix` begins each error.
 */
export async function runServices(
  app: RunningApp,
  starters: readonly (() => Service | Promise<Service>)[],
  greeting?: () => string,
  prefix = '',
): Promise<number> {
  const say = (line: string): unknown => greeting && app.streams.stdout.write(`${line}\n`);
  let code: number = EXIT.ok;
  function fail(error: unknown): void {
    app.streams.complain(prefix + toError(error).message);
    // The packages throw a TypeError for an invalid option.
    code ||= error instanceof TypeError ? EXIT.usage : EXIT.failed;
  }

  const signalled = new Promise((resolve) => app.catchSignals(resolve));
  app.activity = 'Starting';
  const services: Service[] = [];
  try {
    for (const start of starters) if (!app.isInterrupted) services.push(await start());
    if (greeting && !app.isInterrupted) say(greeting());
    await Promise.race([signalled, ...services.flatMap(({ closed }) => closed ?? [])]);
    if (greeting && !app.isInterrupted) throw new Error("The worker's connection was closed");
  } catch (error) {
    fail(error);
  }

  app.beginStop();
  app.activity = 'Stopping';
  const stopping = services.map((service) => service.stop({ timeout: app.timeLeft }).catch(fail));
  if (app.signal)
    say(app.signal === 'SIGINT' ? 'Stopping. Press Ctrl-C again to exit at once' : 'Stopping');
  await Promise.all(stopping);
  if (code === EXIT.ok && app.timeLeft < TIMER_SLACK_MS) {
    fail(new Error(`What was still running after ${app.timeout / 1000} s was cut off`));
  }
  if ((await app.stop()) && code === EXIT.ok) say('Stopped');
  return code;
}
