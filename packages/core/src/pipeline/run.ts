import { isReply } from '../reply.js';
import { RouteError } from '../route-error.js';
import { describeValue } from '../values.js';

/** A step's function, with its scope already bound. */
export type Action = (...args: unknown[]) => unknown;

/** What the runner does with an action and its result. */
// biome-ignore lint/suspicious/noConstEnum: inlined, where an imported constant is read at each use
export const enum Role {
  /** The result is the running value, and gives the next arguments. */
  Handler,
  /** Only a Reply or a RouteError counts. */
  Tap,
  /** `undefined` keeps the arguments and an array replaces them. */
  Use,
  /** Is given `next`, and runs the rest itself. */
  Around,
  /** Is given the current and the initial arguments as two lists. Only a Reply counts. */
  Param,
}

/** A step made ready to run. */
export interface Stage {
  readonly role: Role;
  readonly action: Action;
}

/** Engines overflow their stack somewhere past this, at a size that depends on the caller's depth. */
const MAX_ARGUMENTS = 10_000;

/** Runs a pipeline. It makes no promise until a step does, so it may return or throw at once. */
export function runPipeline(stages: readonly Stage[], args: unknown[]): unknown {
  return new Run(stages, args, 0, args, undefined).proceed();
}

/** `runPipeline`, always as a promise. */
export function promisePipeline(stages: readonly Stage[], args: unknown[]): Promise<unknown> {
  return new Run(stages, args, 0, args, undefined).promise();
}

/** One pass over the stages. An Around starts another for each call of its `next`. */
class Run {
  constructor(
    private readonly stages: readonly Stage[],
    private readonly initial: unknown[],
    private index: number,
    private args: unknown[],
    private value: unknown,
  ) {}

  promise(): Promise<unknown> {
    try {
      return Promise.resolve(this.proceed());
    } catch (error) {
      return Promise.reject(error);
    }
  }

  proceed(): unknown {
    const { stages } = this;
    while (this.index < stages.length) {
      const stage = stages[this.index++] as Stage;
      const result = this.call(stage);
      if (this.endsWith(stage)) return result;
      if (isThenable(result)) return this.resume(stage, result);
      if (this.take(stage, result)) return result;
    }
    return this.value;
  }

  private async resume(waiting: Stage, pending: unknown): Promise<unknown> {
    const { stages } = this;
    let stage = waiting;
    let result = await pending;
    while (!this.endsWith(stage) && !this.take(stage, result)) {
      if (this.index === stages.length) return this.value;
      stage = stages[this.index++] as Stage;
      result = this.call(stage);
      if (isThenable(result)) result = await result;
    }
    return result;
  }

  private call({ role, action }: Stage): unknown {
    const { args } = this;
    if (role === Role.Param) return action(args, this.initial);
    if (args.length > MAX_ARGUMENTS) {
      throw new RangeError(
        `A step returned ${args.length} items, too many to spread into the next step's arguments ` +
          `(the limit is ${MAX_ARGUMENTS}). To hand on a list whole, return [rows]`,
      );
    }
    return role === Role.Around ? action(this.makeNext(), ...args) : invoke(action, args);
  }

  /** Whether the result of the stage just called is the answer, whatever it is. */
  private endsWith({ role }: Stage): boolean {
    return role === Role.Around || (role === Role.Handler && this.index === this.stages.length);
  }

  /** Applies a settled result, and tells whether it ends the pipeline. */
  private take({ role }: Stage, result: unknown): boolean {
    const isList = Array.isArray(result);
    if (!isList && isReply(result)) return true;
    if (role === Role.Handler) {
      this.value = result;
      this.args = isList ? result : [result];
    } else if (role === Role.Use && result !== undefined) {
      if (!isList) {
        throw new TypeError(
          `A use() step returned ${describeValue(result)}. Return nothing, an array of arguments ` +
            'or a Reply. To refuse a call, throw. Tap() ignores a result, and lets the call go on',
        );
      }
      this.args = result;
    } else if (role === Role.Tap && result instanceof RouteError) {
      // A guard that forgot its `throw` must not let the call through.
      throw result;
    }
    return false;
  }

  private makeNext(): Action {
    const { stages, initial, index, args, value } = this;
    const next = (...given: unknown[]): Promise<unknown> => {
      if (given.length === 0) return new Run(stages, initial, index, args, value).promise();
      // Before any result the arguments are the call's own, which must not become its answer.
      const running = value === undefined ? undefined : given.length === 1 ? given[0] : given;
      return new Run(stages, initial, index, given, running).promise();
    };
    next.initial = initial;
    return next;
  }
}

/** `action(...args)`. Spelt out, the usual counts skip the engine's copying of a spread. */
function invoke(action: Action, args: unknown[]): unknown {
  switch (args.length) {
    case 1:
      return action(args[0]);
    case 2:
      return action(args[0], args[1]);
    case 4:
      return action(args[0], args[1], args[2], args[3]);
    default:
      return action(...args);
  }
}

/** Whether `await` would wait for this value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}
