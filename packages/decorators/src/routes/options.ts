import type { AnyStep } from 'one-track';
import type { CheckName } from '../notes/note.js';
import { isObject, refuseUnknown, type Untyped } from '../values.js';

/** The options of `fromControllers`. */
export interface FromControllersOptions {
  /** Makes a step of each method, `Use…` middleware and custom decorator's result: `fromKoa`, say. */
  wrap?: ((fn: (...args: Untyped[]) => Untyped) => AnyStep) | undefined;
  /** Makes the step of a built-in decorator, from that decorator's arguments. It is not wrapped. */
  decoratorHandlers?:
    | { [Name in CheckName | 'Responses']?: (...args: Untyped[]) => AnyStep }
    | undefined;
}

const REPLACEABLE = ['Params', 'Query', 'Headers', 'Body', 'Responses'];

/** Throws on an option that is unknown or of the wrong type. */
export function checkOptions(options: unknown): void {
  if (!isObject(options)) throw new TypeError('Give several controllers as one list');
  refuseUnknown(options, ['wrap', 'decoratorHandlers'], 'option');
  const { wrap, decoratorHandlers = {} } = options;
  if (!isObject(decoratorHandlers)) throw new TypeError('decoratorHandlers must be an object');
  refuseUnknown(decoratorHandlers, REPLACEABLE, 'decorator handler');
  for (const [name, value] of Object.entries({ wrap, ...decoratorHandlers })) {
    if (value !== undefined && typeof value !== 'function') {
      throw new TypeError(
        `${name === 'wrap' ? '' : 'decoratorHandlers.'}${name} must be a function`,
      );
    }
  }
}
