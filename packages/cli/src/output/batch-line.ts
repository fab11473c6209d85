import { isUtf8 } from 'node:buffer';
import type { Answer } from 'one-track';
import { bodyKind, readPayload } from 'one-track/internal';
import { BATCH_LIMIT } from '../limits.js';
import { jsonOf } from './json.js';

/** A response as one line of JSON. Rejects if its stream fails or is too long. */
export async function formatBatchLine(
  response: Answer,
  include: boolean,
  running: { signal: AbortSignal },
): Promise<string> {
  const { status, payload } = response;
  const head = { status, headers: include ? response.headers : undefined };
  const json = jsonOf(response);
  // Spliced in, so that the body is not serialised a second time.
  if (json !== undefined) return `${JSON.stringify(head).slice(0, -1)},"body":${json}}`;
  if (typeof payload !== 'object') return JSON.stringify({ ...head, body: payload });
  const chunks = await readPayload(payload, BATCH_LIMIT.bytes, running.signal);
  if (!chunks) {
    throw new RangeError(`The response is over ${BATCH_LIMIT.text}. Request it without --batch`);
  }
  const bytes = Buffer.concat(chunks);
  return JSON.stringify(
    bodyKind(response.headers['content-type']) !== 'bytes' && isUtf8(bytes)
      ? { ...head, body: bytes.toString() }
      : { ...head, body: bytes.toString('base64'), encoding: 'base64' },
  );
}
