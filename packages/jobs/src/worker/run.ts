import { inspect } from 'node:util';
import { type Answer, type Context, errorAnswer, GET } from 'one-track';
import { isRecord, isStream, openSource } from 'one-track/internal';
import { describeRequest, type Job } from '../format/request.js';
import type { JobContext } from '../types.js';
import type { Execution } from './execution.js';
import type { Worker } from './worker.js';

/** How an attempt failed. */
export interface FailedAttempt {
  status: number;
  reason: string;
  /** Whether another attempt would be of no use. */
  isFinal: boolean;
  /** The response's `retry-after` header. */
  retryAfter?: string | undefined;
}

/** Makes one attempt at a job. Resolves with `undefined` if the job is done, and never rejects. */
export function runJob(
  worker: Worker,
  job: Job,
  attempt: number,
  execution: Execution,
): Promise<FailedAttempt | undefined> {
  const describe = (): string => `The job ${JSON.stringify(job.id)} (${describeRequest(job)})`;
  return execution
    .run(() => runRoute(worker, job, attempt, execution), worker.timeout, describe)
    .catch((reason: Error) => {
      // A deadline of `stop` is reported once, for all the jobs that it interrupts.
      if (reason.name === 'TimeoutError') worker.report(reason);
      return { status: 504, reason: reason.message, isFinal: false };
    });
}

async function runRoute(
  { router, fields, report }: Worker,
  job: Job,
  attempt: number,
  execution: Execution,
): Promise<FailedAttempt | undefined> {
  let realReason: string | undefined;
  const onError = (error: unknown, ctx?: Context): void => {
    report(error, ctx as JobContext | undefined);
    realReason = error instanceof Error ? String(error) : inspect(error);
  };
  const { id, method, path, headers, body } = job;
  const request = {
    method,
    path,
    headers,
    body,
    id,
    attempt,
    transport: 'job' as const,
    ...fields,
  };
  let response = await execution.respond(router, request, onError);
  try {
    // A stream does its work as it is read, so the job is not done before the stream ends.
    if (isStream(response.payload)) await readToEnd(response.payload, execution.signal);
  } catch (error) {
    const onStreamError = (real: unknown): unknown => execution.isAbortError(real) || onError(real);
    response = errorAnswer(error, { method: GET }, { onError: onStreamError });
  }
  const { status, kind } = response;
  if (kind === 'miss') {
    return { status, reason: `No route for ${describeRequest(job)}`, isFinal: false };
  }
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
