import { METHODS } from 'node:http';
import { type Answer, type Call, type Context, errorAnswer, RouteError, respond } from 'one-track';
import { LazySignal } from 'one-track/internal';
import type { BatchInvocation } from '../arguments/invocation.js';
import { EXIT, InputError } from '../exit.js';
import { readBatchRequest } from '../input/batch-request.js';
import { type Line, readLines } from '../input/lines.js';
import { readSource, sourceName } from '../input/source.js';
import { decodeText } from '../input/text.js';
import { BATCH_LIMIT } from '../limits.js';
import { formatBatchLine } from '../output/batch-line.js';
import { printable } from '../output/printable.js';
import { Progress } from '../output/progress.js';
import type { Streams } from '../output/streams.js';
import type { RunningApp } from '../running-app.js';
import { Cancellation, isAbort, type Running } from './cancellation.js';

// An error about a line keeps its body, even if the line asked for HEAD.
const WITH_BODY = { method: 'GET' };

/** How a JSON array of requests begins, whether it is on one line or indented. */
const ARRAY_START = /^\[\s*(\{|$)/;

/** Makes a request for each line. Each response is written before the next request starts. */
export async function runBatch(
  app: RunningApp,
  invocation: BatchInvocation,
  streams: Streams,
): Promise<number> {
  const { stdout, stderr } = streams;
  const { router } = app.options;
  const isTyped = invocation.file === '-' && process.stdin.isTTY;
  const progress = new Progress(stderr, !isTyped);
  let isFirst = true;

  function complain(message: string): void {
    progress.clear();
    streams.complain(message);
  }

  function reject(status: number, message: string): Answer {
    complain(message);
    return errorAnswer(new RouteError(status, message), WITH_BODY);
  }

  async function runLine(line: Line, running: Running): Promise<void> {
    const subject = `Line ${line.number}`;
    app.activity = subject;
    const onError = (error: unknown, ctx: Context): unknown => {
      progress.clear();
      if (isAbort(error, running.signal)) return;
      return app.options.onError ? app.options.onError(error, ctx) : streams.report(error, subject);
    };
    const request = readLine(line, subject);
    if (!request) return;
    let response: Answer;
    if (request instanceof RouteError) {
      response = reject(request.code, request.message);
    } else {
      const call = Object.assign(new LazySignal(running), request, { transport: 'cli' });
      response = await respond(router, call, { onError });
      const isUnknown = response.kind === 'miss' && response.status === 501;
      if (isUnknown && !METHODS.includes(request.method.toUpperCase())) {
        complain(`${subject} has the method ${JSON.stringify(request.method)}, which no route has`);
      }
    }
    await print(response, running).catch((error) =>
      print(errorAnswer(error, WITH_BODY as Context, { onError, router }), running),
    );
  }

  /** Returns the line's request, the reason to reject it, or nothing for a blank line. */
  function readLine({ bytes, encoding }: Line, subject: string): Call | RouteError | undefined {
    if (!bytes) return new RouteError(413, `${subject} is longer than ${BATCH_LIMIT.text}`);

    try {
      const text = decodeText(bytes, encoding, subject).trim();
      if (!text) return undefined;
      const isArray = isFirst && ARRAY_START.test(text);
      isFirst = false;
      if (!isArray) return readBatchRequest(text, subject, invocation);
    } catch (error) {
      if (error instanceof InputError) return new RouteError(400, error.message);
      throw error;
    }
    throw new InputError(
      `${sourceName(invocation.file)} is a JSON array, but --batch reads JSON Lines: one object on each line. Convert it with: jq -c '.[]'`,
    );
  }

  async function print(response: Answer, running: Running): Promise<void> {
    const text = await formatBatchLine(response, invocation.include, running);
    if (stdout.isTerminal) progress.clear();
    await stdout.write(`${stdout.isTerminal ? printable(text) : text}\n`);
    progress.add(response.status);
  }

  const cancellation = new Cancellation(app, streams);
  try {
    for await (const line of readLines(readSource(invocation.file), BATCH_LIMIT.bytes)) {
      if (app.isInterrupted) break;
      await cancellation.run((running) => runLine(line, running));
      // A slow reader of stderr must hold the batch back too, or its messages would pile up.
      await stderr.drained();
      if (stdout.failure || app.isInterrupted) break;
    }
  } finally {
    cancellation.release();
    progress.stop();
  }
  if (app.isInterrupted) return EXIT.interrupted;
  return progress.failed > 0 ? EXIT.failed : EXIT.ok;
}
