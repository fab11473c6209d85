import type { ErrorObject } from 'ajv';
import { toPointer } from '../document/pointer.js';

/** Something wrong with a value, at a JSON pointer. */
export interface Fault {
  path: string;
  message: string;
}

/** One item of a refusal's `details`. */
export interface Problem extends Fault {
  in: 'headers' | 'cookies' | 'params' | 'query' | 'body';
}

/** No refusal lists more than this. */
export const MAX_PROBLEMS = 100;

/** The keyword whose error holds those of another validator. */
export const DELEGATE = 'delegate';

/** The keyword that tries a second schema when the first fails. */
export const OR_ELSE = 'orElse';

/** These errors only say that a schema inside them failed. Ajv leaves a silenced one empty. */
const SUMMARY_KEYWORDS = ['if', OR_ELSE, undefined];

/** Ajv's errors as faults, each once, and no more than are ever listed. */
export function toFaults(errors: readonly ErrorObject[]): Fault[] {
  const faults = new Map<string, Fault>();
  const seen = new Set<unknown>();

  function gather(list: readonly ErrorObject[], base: string): void {
    if (seen.has(list)) return;
    seen.add(list);
    for (const error of list) {
      if (faults.size === MAX_PROBLEMS) return;
      const path = base + error.instancePath;
      if (error.keyword === DELEGATE) {
        gather(error.params.errors, path);
      } else if (!SUMMARY_KEYWORDS.includes(error.keyword)) {
        const fault = toFault(error, path);
        faults.set(`${fault.path} ${fault.message}`, fault);
      }
    }
  }

  gather(errors, '');
  return [...faults.values()];
}

/** Problems as one line of text. */
export function summarise(problems: readonly Problem[]): string {
  return problems.map((problem) => `${problem.in}${problem.path} ${problem.message}`).join('; ');
}

function toFault({ keyword, params, message = 'is not valid' }: ErrorObject, path: string): Fault {
  const extra: string | undefined = params.additionalProperty ?? params.unevaluatedProperty;
  if (extra !== undefined) return { path: path + toPointer(extra), message: 'is not allowed' };
  if (keyword === 'required') {
    return { path: path + toPointer(params.missingProperty), message: 'is required' };
  }
  if (keyword === 'type') return { path, message: `must be ${[params.type].flat().join(' or ')}` };
  if (keyword === 'const')
    return { path, message: `must be ${JSON.stringify(params.allowedValue)}` };
  if (keyword === 'enum' && params.allowedValues.length <= 20) {
    return { path, message: `must be one of ${JSON.stringify(params.allowedValues).slice(1, -1)}` };
  }
  return { path, message: message.replace('NOT', 'not') };
}
