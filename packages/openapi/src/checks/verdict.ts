import type { Checker } from './compiler.js';
import { convert } from './convert.js';
import { depthFault } from './depth.js';
import type { Fault } from './problems.js';

/** A value that passed, or why it did not. */
export type Verdict = { value: unknown; faults?: undefined } | { faults: Fault[] };

/** Converts and checks text, or lists and objects of it. */
export function checkText(text: unknown, { shape, faultsOf }: Checker): Verdict {
  const tooDeep = depthFault(text);
  if (tooDeep) return { faults: [tooDeep] };
  const value = convert(text, shape);
  const faults = faultsOf(value);
  if (faults.length === 0) return { value };
  // Where text is allowed beside another type, it may pass as it was sent.
  return shape.types.has('string') && faultsOf(text).length === 0 ? { value: text } : { faults };
}

/** Checks a value as it is. */
export function checkValue(value: unknown, { faultsOf }: Checker): Verdict {
  const tooDeep = depthFault(value);
  const faults = tooDeep ? [tooDeep] : faultsOf(value);
  return faults.length ? { faults } : { value };
}

/** The verdict on a whole value that has one fault. */
export function refusal(message: string): Verdict {
  return { faults: [{ path: '', message }] };
}
