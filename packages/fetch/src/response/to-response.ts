import type { Answer } from 'one-track';
import { toByteStream } from './byte-stream.js';

/** An answer as a Response. `onBreak` is told if its stream fails after the status has gone out. */
export function toResponse(answer: Answer, onBreak: (error: unknown) => void): Response {
  const { status, payload } = answer;
  const headers = new Headers();
  for (const [name, values] of Object.entries(answer.headers)) {
    for (const value of [values].flat()) headers.append(name, value);
  }
  const isStream = typeof payload === 'object' && Symbol.asyncIterator in payload;
  const body = isStream ? toByteStream(payload, onBreak) : (payload as BodyInit | undefined);
  return new Response(body ?? null, { status, headers });
}
