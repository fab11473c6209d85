import type { Answer, AnswerOptions } from 'one-track';
import { isStream, reportBrokenStream, toHeadersInit } from 'one-track/internal';
import { FetchRequestContext } from '../context.js';
import { toByteStream } from './byte-stream.js';

/** An Answer as a web Response. */
export function toResponse(
  answer: Answer,
  ctx: FetchRequestContext,
  options: AnswerOptions<FetchRequestContext>,
): Response {
  const { status, payload } = answer;
  const init = { status, headers: toHeadersInit(answer.headers) };
  if (!isStream(payload)) {
    FetchRequestContext.end(ctx, false);
    return new Response((payload as BodyInit | undefined) ?? null, init);
  }
  const body = toByteStream(payload, {
    onEnd: () => FetchRequestContext.end(ctx, false),
    onCancel: () => FetchRequestContext.end(ctx, true),
    onError(error) {
      FetchRequestContext.end(ctx, true);
      reportBrokenStream(error, ctx, options);
    },
  });
  return new Response(body, init);
}
