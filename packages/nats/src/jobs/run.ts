import { inspect } from 'node:util';
import {
  type Answer,
  type AnyRouteManager,
  type Context,
  errorAnswer,
  GET,
  type RouteError,
  respond,
} from 'one-track';
import { isStream, NEWER_VERSION } from '../format/message.js';
import { readJob } from '../format/request.js';
import { isRecord } from '../options.js';
import type { OnError } from '../service.js';

/** The `ctx` of a job. */
export interface JobContext extends Context {
  /** The same on every attempt, and after a retry from the dead letters. */
  id: string;
  /** From 1. */
  attempt: number;
}

/** How an attempt failed. */
export interface Setback {
  status: number;
  reason: string;
  /** Whether trying again would be no use. */
  isFinal: boolean;
}

/** Makes one attempt at a job. Gives `undefined` if it is done, and never rejects. */
export async function runJob(
  router: AnyRouteManager,
  data: Uint8Array,
  attempt: number,
  report: OnError<JobContext>,
): Promise<Setback | undefined> {
  let job: ReturnType<typeof readJob>;
  try {
    job = readJob(data);
  } catch (error) {
    const { code, message } = error as RouteError;
    // During a deploy, a newer worker may take the next attempt.
    return { status: code, reason: message, isFinal: code !== NEWER_VERSION };
  }
  let realReason: string | undefined;
  const onError = (error: unknown, ctx?: Context): void => {
    report(error, ctx as JobContext | undefined);
    realReason = error instanceof Error ? String(error) : inspect(error);
  };
  let answer = await respond(router, { ...job, attempt }, { onError });
  try {
    // A stream does its work as it is read, so the job is not done before its end.
    if (isStream(answer.payload)) for await (const _chunk of answer.payload);
  } catch (error) {
    answer = errorAnswer(error, { method: GET }, { onError: (real) => onError(real) });
  }
  const { status, kind } = answer;
  if (kind === 'miss') {
    const [path] = job.path.split('?', 1);
    return { status, reason: `No route for ${job.method} ${path}`, isFinal: false };
  }
  if (status < 400) return undefined;
  const isFinal = status < 500 && status !== 408 && status !== 429;
  return { status, reason: realReason ?? reasonIn(answer), isFinal };
}

function reasonIn({ status, body, payload }: Answer): string {
  const { message, details } = isRecord(body) ? body : {};
  if (typeof message !== 'string') {
    return (typeof payload === 'string' && payload) || `The route answered ${status}`;
  }
  return details === undefined ? message : `${message}: ${JSON.stringify(details)}`;
}
