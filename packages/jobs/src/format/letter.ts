import type { StoredLetter } from '../store.js';
import type { DeadLetter } from '../types.js';
import { redact } from './redact.js';
import { type Job, readJob } from './request.js';

/** A stored dead letter as users see it. */
export function toLetter(stored: StoredLetter): DeadLetter {
  const { sequence, failedAt, status, reason, attempts } = stored;
  const letter = { sequence, failedAt, status, reason, attempts };
  let job: Job;
  try {
    job = readJob(stored.data);
  } catch {
    // What cannot be read cannot be redacted, so none of it is shown.
    return letter;
  }
  const { notBefore: _notBefore, ...request } = job;
  return { ...letter, ...redact(request, reason) };
}
