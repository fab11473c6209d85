import { unescape as percentDecode } from 'node:querystring';
import type { StoredLetter } from '../store.js';
import type { DeadLetter } from '../types.js';
import { type Incoming, readJob } from './request.js';

const MASK = '[redacted]';
const CREDENTIAL =
  /auth(?!or(?!i[sz]ation))|cookie|token|secret|passw|passphrase|credential|session|signature|jwt|(api|access|private|subscription)[-_]?key/i;

// Masking a shorter value wherever it occurs would only garble the reason.
const SHORTEST_SECRET = 6;

/** A stored dead letter as users see it. */
export function toLetter(stored: StoredLetter): DeadLetter {
  const { sequence, failedAt, status, reason, attempts } = stored;
  const letter = { sequence, failedAt, status, reason, attempts };
  try {
    const { notBefore: _notBefore, ...job } = readJob(stored.data);
    return { ...letter, ...redact(job, reason) };
  } catch {
    // What cannot be read cannot be redacted, so none of it is shown.
    return letter;
  }
}

/**
 * Masks the headers, query values and body fields whose names suggest a credential, and their
 * values where the reason quotes them. It changes `job`'s headers and body in place.
 */
export function redact<Job extends Incoming>(job: Job, reason: string): Job & { reason: string } {
  const secrets: string[] = [];
  const path = job.path.replace(/(?<=[?&])([^?&=]*)=([^&]*)/g, (pair, name, value) => {
    if (!CREDENTIAL.test(percentDecode(name))) return pair;
    secrets.push(value, percentDecode(value));
    return `${name}=${MASK}`;
  });
  // A loop and not recursion, because a body may nest deeper than the stack.
  const pending: unknown[] = [job.headers, job.body];
  while (pending.length > 0) {
    const holder = pending.pop();
    if (typeof holder !== 'object' || holder === null || holder instanceof Uint8Array) continue;
    for (const [name, value] of Object.entries(holder)) {
      if (CREDENTIAL.test(name)) {
        Reflect.set(holder, name, MASK);
        // Of "Bearer abc", a message may quote the last word alone.
        for (const text of [value].flat()) {
          if (typeof text === 'string') secrets.push(text, text.slice(text.lastIndexOf(' ') + 1));
        }
      } else pending.push(value);
    }
  }
  const masked = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .reduce((text, secret) => text.replaceAll(secret, MASK), reason);
  return { ...job, path, reason: masked };
}
