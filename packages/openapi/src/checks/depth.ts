import { isObject } from '../values.js';
import type { Fault } from './problems.js';

/** A recursive schema would overflow the stack on a value nested much deeper. */
const MAX_DEPTH = 100;

/** The fault of a value that is nested too deeply to be checked, if it is. */
export function depthFault(value: unknown): Fault | undefined {
  if (!isDeeperThan(value, MAX_DEPTH)) return undefined;
  return { path: '', message: `must not be nested more than ${MAX_DEPTH} levels deep` };
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (!Array.isArray(value) && !isObject(value)) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}
