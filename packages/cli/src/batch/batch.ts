import { METHODS } from 'node:http';
import { type Answer, type Call, type Context, errorAnswer, RouteError, respond } from 'one-track';
import { CALLER, decodeFile } from 'one-track/internal';
import { cancellable, errorReporter, type Running } from '../actions/request.js';
import type { Options } from '../arguments.js';
import { EXIT, InputError } from '../exit.js';
import { readSource, sourceName } from '../input.js';
import { printable } from '../output.js';
import type { RunningApp } from '../running-app.js';
import { BATCH_LIMIT, formatBatchLine, readBatchRequest } from './format.js';
import { type Line, readLines } from './lines.js';
import { Progress } from './progress.js';

// An error about a line keeps its body, even if the line asked for HEAD.
const WITH_BODY = { method: 'GET' };

/** How a JSON array of requests begins, whether it is on one line or indented. */
const ARRAY_START = /^\[\s*(\{|$)/;

/** Makes a request for each line. Each response is written before the next request starts. */
export function runBatch(app: RunningApp, file: string, options: Options): Promise<number> {
  const { stdout, stderr } = app.streams;
  const { router } = app.options;
  const isTyped = file === '-' && process.stdin.isTTY;
  const progress = new Progress(stderr, !isTyped);
  let isFirst = true;

  function complain(message: string): void {
    progress.clear();
    app.streams.complain(message);
  }

  async function runLine(line: Line, running: Running): Promise<void> {
    const subject = `Line ${line.number}`;
    app.activity = subject;
    const onError = (error: unknown, ctx: Context): unknown => {
      progress.clear();
      return errorReporter(app, running, subject)(error, ctx);
    };
    const request = readLine(line, subject);
    if (!request) return;
    if (request instanceof RouteError) {
      complain(request.message);
      return print(errorAnswer(request, WITH_BODY), running);
    }
    const call = Object.assign({ [CALLER]: running }, request, { transport: 'cli' });
    const response = await respond(router, call, { onError });
    const isUnknown = response.kind === 'miss' && response.status === 501;
    if (isUnknown && !METHODS.includes(request.method.toUpperCase())) {
      complain(`${subject} has the method ${JSON.stringify(request.method)}, which no route has`);
    }
    await print(response, running).catch((error) =>
      print(errorAnswer(error, WITH_BODY as Context, { onError, router }), running),
    );
  }

  /** Returns the line's request, the reason to reject it, or nothing for a blank line. */
  function readLine({ bytes, encoding }: Line, subject: string): Call | RouteError | undefined {
    if (!bytes) return new RouteError(413, `${subject} is longer than ${BATCH_LIMIT.text}`);

    try {
      const text = decodeFile(bytes, subject, encoding).trim();
      if (!text) return undefined;
      const isArray = isFirst && ARRAY_START.test(text);
      isFirst = false;
      if (!isArray) return readBatchRequest(text, subject, options);
    } catch (error) {
      return new RouteError(400, (error as Error).message);
    }
    throw new InputError(
      `${sourceName(file)} is a JSON array, but --batch reads JSON Lines: one object on each line. Convert it with: jq -c '.[]'`,
    );
  }

  async function print(response: Answer, running: Running): Promise<void> {
    const text = await formatBatchLine(response, options, running);
    if (stdout.isTerminal) progress.clear();
    await stdout.write(`${stdout.isTerminal ? printable(text) : text}\n`);
    progress.add(response.status);
  }

  return cancellable(app, async (current) => {
    for await (const line of readLines(readSource(file), BATCH_LIMIT.bytes)) {
      if (app.isInterrupted) break;
      // Each request has a signal of its own, which cannot abort once the request is over.
      current.request = new AbortController();
      await runLine(line, current.request);
      current.request = undefined;
      // A slow reader of stderr must hold the batch back too, or its messages would pile up.
      await stderr.drained;
      if (stdout.failure || app.isInterrupted) break;
    }
    return progress.failed > 0 ? EXIT.failed : EXIT.ok;
  }).finally(() => progress.stop());
}
