import type { ReceivedEvent } from '../types.js';
import { failure } from './errors.js';

/** The server-sent events in a body. Leaving the loop closes the connection. */
export async function* readEvents(
  body: ReadableStream<Uint8Array>,
  signal: AbortSignal | undefined,
): AsyncGenerator<ReceivedEvent> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let unfinished = '';
  let last = '';
  let fields: Record<string, string | undefined> = {};
  try {
    for (;;) {
      const { done, value } = await reader.read();
      if (done) return;
      const chunk = decoder.decode(value, { stream: true });
      // A CR ends its line at once, so the LF of a CRLF may be left over for the next chunk.
      const start = last + chunk[0] === '\r\n' ? 1 : 0;
      last = chunk.at(-1) ?? last;
      // Only the new text is split, so that a long line is not searched again for each chunk.
      const lines = chunk.slice(start).split(/\r\n?|\n/);
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() as string;
      for (const line of lines) {
        const { event, id, data: text } = fields;
        const [, name, rest] = /^(data|event|id)(?:: ?|$)(.*)/s.exec(line) ?? [];
        if (name) fields[name] = name === 'data' && text !== undefined ? `${text}\n${rest}` : rest;
        if (line) continue;
        fields = { id };
        signal?.throwIfAborted();
        if (text !== undefined) yield { event: event || 'message', id, text, data: parse(text) };
      }
    }
  } catch (cause) {
    throw failure(502, cause, signal);
  } finally {
    reader.cancel().catch(() => {});
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
