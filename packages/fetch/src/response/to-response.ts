import type { Answer, AnswerOptions } from 'one-track';
import { isStream, reportBrokenStream } from 'one-track/internal';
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

/** A plain object is cheapest for a server to write, but cannot repeat a header. */
function toHeadersInit(headers: Answer['headers']): HeadersInit {
  for (const name in headers) {
    if (typeof headers[name] === 'string') continue;
    return Object.entries(headers).flatMap(([key, values]) =>
      [values].flat().map((value): [string, string] => [key, value]),
    );
  }
  return headers as Record<string, string>;
}
