import type { Answer } from 'one-track';
import { chunksOf } from 'one-track/internal';
import { type Output, printable } from './output.js';

type Payload = NonNullable<Answer['payload']>;

/** Prints bytes unchanged, as fast as the reader takes them. */
export async function printBytes(
  payload: Payload,
  output: Output,
  signal: AbortSignal,
): Promise<void> {
  for await (const chunk of chunksOf(payload, signal)) {
    await output.write(chunk);
    if (output.failure) return;
  }
}

/** Prints bytes as harmless, whole lines. Stops and resolves to `false` if they turn out not to be text. */
export async function printText(
  payload: Payload,
  output: Output,
  signal: AbortSignal,
): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (chunk?: Uint8Array): string | undefined => {
    try {
      return chunk?.includes(0) ? undefined : decoder.decode(chunk, { stream: Boolean(chunk) });
    } catch {
      return undefined;
    }
  };
  let held = '';
  let endsLine = true;
  try {
    for await (const chunk of chunksOf(payload, signal)) {
      const text = decode(chunk);
      if (text === undefined) return false;
      if (text) endsLine = text.endsWith('\n');
      const pending = held + text;
      // Only the next chunk tells whether a last CR is half of a line end.
      held = pending.endsWith('\r') ? '\r' : '';
      await output.write(printable(pending.slice(0, pending.length - held.length)));
      if (output.failure) return true;
    }
    return decode() !== undefined;
  } finally {
    if (!endsLine) output.write('\n');
  }
}
