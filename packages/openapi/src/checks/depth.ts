import { MAX_DEPTH, TOO_DEEP } from 'one-track/internal';
import { isObject } from '../values.js';
import type { Fault } from './problems.js';

/** The fault of a value that is nested too deeply to be checked, if it is. */
export function depthFault(value: unknown): Fault | undefined {
  if (!isDeeperThan(value, MAX_DEPTH)) return undefined;
  return { path: '', message: TOO_DEEP };
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (!Array.isArray(value) && !isObject(value)) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}
