import type { AnyStep } from 'one-track';
import { checkKeys, checkOption, FUNCTION, isRecord, type Untyped } from 'one-track/internal';
import type { CheckName } from '../notes/note.js';

/** The options of `fromControllers`. */
export interface FromControllersOptions {
  /** Turns each method, `Use…` middleware and custom decorator's result into a step, as `fromKoa` does. */
  wrap?: ((fn: (...args: Untyped[]) => Untyped) => AnyStep) | undefined;
  /** Makes the step of a built-in decorator, from that decorator's arguments. It is not wrapped. */
  decoratorHandlers?:
    | { [Name in CheckName | 'Responses']?: (...args: Untyped[]) => AnyStep }
    | undefined;
}

const REPLACEABLE = ['Params', 'Query', 'Headers', 'Body', 'Responses'];

/** Throws on an option that is unknown or of the wrong type. */
export function checkOptions(options: unknown): void {
  if (!isRecord(options)) throw new TypeError('Give several controllers as one list');
  checkKeys(options, ['wrap', 'decoratorHandlers'], 'option');
  const { wrap, decoratorHandlers = {} } = options;
  if (!isRecord(decoratorHandlers)) throw new TypeError('decoratorHandlers must be an object');
  checkKeys(decoratorHandlers, REPLACEABLE, 'decorator handler');
  checkOption('wrap', wrap, FUNCTION);
  for (const name of REPLACEABLE)
    checkOption(`decoratorHandlers.${name}`, decoratorHandlers[name], FUNCTION);
}
