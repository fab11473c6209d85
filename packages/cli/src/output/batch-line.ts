import { isUtf8 } from 'node:buffer';
import type { Answer } from 'one-track';
import { bodyKind } from 'one-track/internal';
import { BATCH_LIMIT } from '../limits.js';
import { chunksOf, jsonOf } from './chunks.js';

/** An answer as one line of JSON. Rejects if its stream fails or is too long. */
export async function formatBatchLine(answer: Answer, include: boolean): Promise<string> {
  const { status, payload } = answer;
  const head = { status, headers: include ? answer.headers : undefined };
  const json = jsonOf(answer);
  // Spliced in, so that the body is not serialised a second time.
  if (json !== undefined) return `${JSON.stringify(head).slice(0, -1)},"body":${json}}`;
  if (typeof payload !== 'object') return JSON.stringify({ ...head, body: payload });
  const bytes = await collect(chunksOf(payload));
  return JSON.stringify(
    bodyKind(answer.headers['content-type']) !== 'bytes' && isUtf8(bytes)
      ? { ...head, body: bytes.toString() }
      : { ...head, body: bytes.toString('base64'), encoding: 'base64' },
  );
}

async function collect(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const collected: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > BATCH_LIMIT.bytes) {
      throw new RangeError(`The answer is over ${BATCH_LIMIT.text}. Call it outside --batch`);
    }
    collected.push(chunk);
  }
  return Buffer.concat(collected);
}
