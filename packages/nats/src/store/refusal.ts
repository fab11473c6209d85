import { RouteError } from 'one-track';
import { isTimeout, isUnheard } from '../connection.js';
import { CODES, hasCode } from './persist.js';

/** JetStream's failure to do `what`, as the RouteError that a client rejects with. */
export function toRefusal(what: string, cause: unknown): RouteError {
  const { message } = cause as Error;
  if (isTimeout(cause)) {
    return new RouteError(504, `Could not ${what} for certain: ${message}`, { cause });
  }
  const isFull = hasCode(cause, CODES.notStored, CODES.accountFull, CODES.serverFull);
  const code = isFull ? 507 : hasCode(cause, CODES.tooLarge) ? 413 : 503;
  const reason = isUnheard(cause) ? 'the server has no JetStream; start it with -js' : message;
  return new RouteError(code, `Could not ${what}: ${reason}`, { cause });
}
