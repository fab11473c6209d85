import { inspect } from 'node:util';
import { type Answer, type Call, errorAnswer, GET, type RouteError } from 'one-track';
import { isRecord, isStream, openSource } from 'one-track/internal';
import { NEWER_VERSION } from '../format/message.js';
import { describeRequest, type Job, readJob } from '../format/request.js';
import type { Outcome } from '../store.js';
import { retryDelay } from './backoff.js';
import type { Execution } from './execution.js';
import type { Delivery, Feed, Worker } from './feed.js';

/** How an attempt failed. */
interface FailedAttempt {
  status: number;
  reason: string;
  /** Whether another attempt would be of no use. */
  isFinal?: boolean;
  /** The response's `retry-after` header. */
  retryAfter?: string | undefined;
}

const NO_RESULT =
  'The last attempt recorded no result: its worker died, was stopped or blocked, or could not reach the server';

const MAX_REASON_BYTES = 1000;

/** The outcome that makes a dead letter, with its reason cut to the length that every store keeps. */
export function dead(status: number | undefined, text: string, attempts: number): Outcome {
  const reason = Buffer.from(text).toString('utf8', 0, MAX_REASON_BYTES);
  return { kind: 'dead', failure: { status, reason, attempts } };
}

/** Makes one attempt at a delivered job, and settles it. Resolves when its slot is free. */
export async function runDelivery<Held extends Delivery>(
  worker: Worker<Held>,
  feed: Feed<Held>,
  delivery: Held,
): Promise<void> {
  const { options, report } = worker;
  const { execution, attempts = options.attempts } = delivery;
  function outcomeOf(failed: FailedAttempt, attempt: number): Outcome {
    if (failed.isFinal || attempt >= attempts) return dead(failed.status, failed.reason, attempt);
    return { kind: 'retry', delay: retryDelay(attempt, options.backoff, failed.retryAfter) };
  }

  let job: Job;
  try {
    job = readJob(delivery.data);
  } catch (error) {
    const { code: status, message: reason } = error as RouteError;
    // During a deploy, a newer worker may take the next attempt.
    const failed = { status, reason, isFinal: status !== NEWER_VERSION };
    return feed.settle(delivery, outcomeOf(failed, Math.min(delivery.attempt, attempts)));
  }

  const { id, notBefore, method, path, headers, body } = job;
  const due = notBefore === undefined ? undefined : await feed.whenDue?.(delivery, notBefore);
  if (typeof due === 'object') return feed.settle(delivery, due, id);
  const attempt = due ?? delivery.attempt;
  if (attempt > attempts) return feed.settle(delivery, dead(undefined, NO_RESULT, attempts), id);

  // Taking turns costs time, so it is kept for the last two attempts.
  const isNearLastAttempt = attempt > 1 && attempt >= attempts - 1;
  const endTurn = isNearLastAttempt ? await feed.turns?.wait(id, attempt) : undefined;
  const request = { method, path, headers, body, id, attempt, ...feed.fields };
  const describe = (): string => `The job ${JSON.stringify(id)} (${describeRequest(job)})`;
  const failed = await execution
    .run(() => runRoute(worker, request, execution), options.timeout, describe)
    .catch((reason: Error) => {
      // A deadline of `stop` is reported once, for all the jobs that it interrupts.
      if (reason.name === 'TimeoutError') report(reason);
      return { status: 504, reason: reason.message };
    });
  await feed.settle(delivery, failed ? outcomeOf(failed, attempt) : { kind: 'done' }, id);
  // The outcome leaves in this turn of the event loop, before the next job can crash the worker.
  if (endTurn) setImmediate(endTurn);
}

/** Resolves with `undefined` if the job is done, and never rejects. */
async function runRoute(
  { options, report }: Pick<Worker, 'options' | 'report'>,
  request: Call,
  execution: Execution,
): Promise<FailedAttempt | undefined> {
  let realReason: string | undefined;
  const onError = execution.unlessAborted((error, ctx) => {
    report(error, ctx);
    realReason = error instanceof Error ? String(error) : inspect(error);
  });
  let response = await execution.respond(options.router, request, onError);
  try {
    // A stream does its work as it is read, so the job is not done before the stream ends.
    if (isStream(response.payload)) await readToEnd(response.payload, execution.signal);
  } catch (error) {
    response = errorAnswer(error, { method: GET }, { onError: (real) => onError(real) });
  }
  const { status, kind } = response;
  if (kind === 'miss') return { status, reason: `No route for ${describeRequest(request)}` };
  // An API's own error format can turn an error into a redirect.
  if (status < 400 && kind !== 'error') return undefined;
  return {
    status,
    reason: realReason ?? reasonIn(response),
    isFinal: status < 500 && status !== 408 && status !== 429 && realReason === undefined,
    retryAfter: response.headers['retry-after']?.toString(),
  };
}

/** Nothing is sent, so unlike a response this stream may yield any values. An abort closes it. */
async function readToEnd(stream: AsyncIterable<unknown>, signal: AbortSignal): Promise<void> {
  const { next, close } = openSource(stream);
  signal.addEventListener('abort', close);
  try {
    while (!signal.aborted && !(await next()).done);
  } finally {
    close();
    // Whether a stream ends or fails when it is closed, the abort is the cause.
    signal.throwIfAborted();
  }
}

function reasonIn({ status, body, payload }: Answer): string {
  const { message, details } = isRecord(body) ? body : {};
  if (typeof message !== 'string') {
    return (typeof payload === 'string' && payload) || `The route responded with ${status}`;
  }
  return details === undefined ? message : `${message}: ${JSON.stringify(details)}`;
}
