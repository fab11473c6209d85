import type { Msg, NatsConnection } from '@nats-io/nats-core';
import {
  type AnyRouteManager,
  type Context,
  errorAnswer,
  GET,
  RouteError,
  respond,
} from 'one-track';
import { describeError } from 'one-track/internal';
import { sizeLimit } from '../connection.js';
import { writeAnswer } from '../format/answer.js';
import { gather, isStream } from '../format/message.js';
import { readCall } from '../format/request.js';
import { namesOf } from '../names.js';
import { checkConnection, checkOptions, checkRouter, FUNCTION, NAME, whole } from '../options.js';
import { type OnError, reporter, type Service, toService } from '../service.js';
import { Slots } from '../slots.js';

/** The options of `serve`. */
export interface ServeOptions {
  /** The service's name. Processes with the same name share its calls. */
  name: string;
  /** How many calls run at a time. */
  concurrency?: number | undefined;
  /** How many more may wait. Past that, a call is refused with 503. */
  backlog?: number | undefined;
  /** Gets the real error behind each 5xx, and the service's own troubles. Default: the console. */
  onError?: OnError<Context> | undefined;
}

const RULES = { name: NAME, concurrency: whole(1), backlog: whole(0), onError: FUNCTION };

/** Answers calls to a service with a router's routes. Resolves once the server knows of it. */
export async function serve(
  router: AnyRouteManager,
  nc: NatsConnection,
  options: ServeOptions,
): Promise<Service> {
  checkRouter('serve()', router);
  checkConnection('serve()', nc);
  checkOptions('serve()', options, RULES);
  const { name, concurrency = 100, backlog = 1000 } = options;
  const names = namesOf(name);
  const report = reporter(options.onError);
  const slots = new Slots(concurrency);
  const busy = refusal(
    new RouteError(503, `The service "${name}" is too busy`, { headers: { 'retry-after': 1 } }),
  );

  function take(message: Msg): void {
    if (slots.load >= concurrency + backlog) {
      send(message, busy);
      return;
    }
    const arrived = performance.now();
    slots.run(async () => send(message, await answerCall(router, nc, message, arrived, report)));
  }

  function send(message: Msg, data: Uint8Array): void {
    try {
      message.respond(data);
    } catch (cause) {
      report(new Error(`An answer of "${name}" could not be sent: ${cause}`, { cause }));
    }
  }

  const subscription = nc.subscribe(names.calls, {
    queue: names.group,
    // An error also closes the subscription, and is dealt with there.
    callback: (error, message) => void (error || take(message)),
  });
  await nc.flush().catch((error) => {
    subscription.unsubscribe();
    throw error;
  });
  const intake = subscription.closed.then((error) => {
    if (error) throw error;
  });
  // The server refuses a subscription, if at all, before it answers the flush.
  if (subscription.isClosed()) await intake;
  // Draining fails only if the subscription is closed already.
  const stopIntake = (): void => void subscription.drain().catch(() => undefined);
  return toService({ nc, intake, stopIntake, slots, report });
}

/** The message that answers a call. It never rejects. */
async function answerCall(
  router: AnyRouteManager,
  nc: NatsConnection,
  message: Msg,
  arrived: number,
  onError: OnError<Context>,
): Promise<Uint8Array> {
  let request: ReturnType<typeof readCall>;
  try {
    request = readCall(message.data);
  } catch (error) {
    return refusal(error);
  }
  const { call, timeout } = request;
  if (performance.now() - arrived > timeout) {
    return refusal(new RouteError(504, 'The call waited for longer than its time-out'));
  }
  const answer = await respond(router, { ...call }, { onError });
  const limit = sizeLimit(nc);
  try {
    const { payload } = answer;
    const data = writeAnswer(answer, isStream(payload) ? await gather(payload, limit) : answer);
    if (data.length <= limit) return data;
    const [route] = `${call.method} ${call.path}`.slice(0, 200).split('?', 1);
    throw new RouteError(
      502,
      `The answer to ${route} is too large for NATS: the limit is ${limit} bytes`,
    );
  } catch (error) {
    return writeAnswer(errorAnswer(error, { method: GET }, { onError: (real) => onError(real) }));
  }
}

/** The answer to a call that is not run. The caller is told; a flood must not also fill the log. */
function refusal(error: unknown): Uint8Array {
  return writeAnswer(describeError(error));
}
