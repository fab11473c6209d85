import { type Answer, type AnyRouteManager, errorAnswer, RouteError, respond } from 'one-track';
import type { BatchCommand } from '../command/command.js';
import { EXIT, InputError } from '../exit.js';
import { readBatchCall } from '../input/batch-call.js';
import { type Line, readLines } from '../input/lines.js';
import { readSource } from '../input/source.js';
import { decodeText } from '../input/text.js';
import { BATCH_LIMIT } from '../limits.js';
import { formatBatchLine } from '../output/batch-line.js';
import { printable } from '../output/printable.js';
import { Progress } from '../output/progress.js';
import type { Streams } from '../output/streams.js';

// What goes wrong with a line is told in full, even if the line asked for HEAD.
const WITH_BODY = { method: 'GET' };

/** Makes a call for each line. Each answer is written before the next call starts. */
export async function runBatch(
  router: AnyRouteManager,
  command: BatchCommand,
  { stdout, stderr, complain, report }: Streams,
): Promise<number> {
  const isTyped = command.file === '-' && process.stdin.isTTY;
  const progress = new Progress(stderr, !isTyped);

  const reporting = ({ number }: Line) => ({
    onError(error: unknown): void {
      progress.clear();
      report(error, `Line ${number}`);
    },
  });

  function refuse(status: number, message: string): Answer {
    progress.clear();
    complain(message);
    return errorAnswer(new RouteError(status, message), WITH_BODY);
  }

  /** A blank line has no answer. */
  function answerLine(line: Line): Answer | Promise<Answer> | undefined {
    const subject = `Line ${line.number}`;
    if (!line.bytes) return refuse(413, `${subject} is longer than ${BATCH_LIMIT.text}`);
    try {
      const text = decodeText(line.bytes, line.encoding, subject).trim();
      if (!text) return undefined;
      return respond(router, readBatchCall(text, subject, command), reporting(line));
    } catch (error) {
      if (error instanceof InputError) return refuse(400, error.message);
      throw error;
    }
  }

  async function print(answer: Answer): Promise<void> {
    const text = await formatBatchLine(answer, command.include);
    if (stdout.isTerminal) progress.clear();
    await stdout.write(`${stdout.isTerminal ? printable(text) : text}\n`);
    progress.add(answer.status);
  }

  try {
    for await (const line of readLines(readSource(command.file), BATCH_LIMIT.bytes)) {
      const answer = await answerLine(line);
      if (!answer) continue;
      await print(answer).catch((error) => print(errorAnswer(error, WITH_BODY, reporting(line))));
      // A slow reader of stderr must hold the batch back too, or its messages would pile up.
      await stderr.drained();
      if (stdout.failure) break;
    }
  } finally {
    progress.stop();
  }
  return progress.failed > 0 ? EXIT.failed : EXIT.ok;
}
