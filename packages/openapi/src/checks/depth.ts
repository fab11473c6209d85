import { isTooDeep, TOO_DEEP } from 'one-track/internal';
import type { Fault } from './problems.js';

/** The fault of a value that is nested too deeply to be checked, if it is. */
export function depthFault(value: unknown): Fault | undefined {
  if (!isTooDeep(value)) return undefined;
  return { path: '', message: TOO_DEEP };
}
