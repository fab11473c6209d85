import { isReply } from '../../base/reply.js';
import { isNodeStream, isStream, type Stream } from '../../base/streams.js';
import { describeValue, isThenable } from '../../base/values.js';
import { isResponse } from '../../base/web-response.js';
import { type Serving, servingOf } from '../serving.js';
import { checkReturnedFunction, endsRequest, isDenial } from './guard.js';
import { StreamWatch } from './stream-watch.js';

/** A step's function, with its scope already bound. */
export type Action = (...args: unknown[]) => unknown;

/** What the runner does with an action and its result. */
// biome-ignore lint/suspicious/noConstEnum: inlined, where an imported constant is read at each use
export const enum Role {
  /** The result is the running value, and gives the next arguments. */
  Handler,
  /** The result only counts if it ends the request. */
  Tap,
  /** `undefined` keeps the arguments and an array replaces them. */
  Use,
  /** Is given `next`, and runs the rest itself. */
  Around,
  /** Like an Around, but is given a Rest and the arguments as an array, and need not make a promise. */
  Wrap,
  /** Is given the current and the initial arguments as two arrays. Otherwise like a Tap. */
  Param,
}

/** A step made ready to run. */
export interface Stage {
  readonly role: Role;
  readonly action: Action;
}

/** Stages as a linked list. In a large table, reading an array first would be two more cache misses. */
export type Chain = (Stage & { readonly next: Chain }) | undefined;

/** Links stages in the order in which they run. */
export function toChain(stages: readonly Stage[]): Chain {
  return stages.reduceRight<Chain>((next, { role, action }) => ({ role, action, next }), undefined);
}

/** The steps after a Wrap. */
export interface Rest {
  /** The arguments that the pipeline began with. */
  readonly initial: readonly unknown[];
  /** What the enclosing steps will ask of a result, or nothing if an Around may still reshape it. */
  readonly checks: readonly Check[] | undefined;
  /**
   * Runs them, with new arguments or the same ones. It may return or throw at once. `check` is what
   * the Wrap will do with their result, so that a transaction among them can ask before it commits.
   */
  run(args?: unknown[], check?: Check): unknown;
}

/** Throws, or rejects, if a result must not be sent. */
export type Check = (result: unknown) => unknown;

const NO_CHECKS: readonly Check[] = [];

/** Engines overflow their stack somewhere past this, at a size that depends on the caller's depth. */
const MAX_ARGUMENTS = 10_000;

/** Runs a pipeline. It makes no promise until a step does, so it may return or throw at once. */
export function runPipeline(chain: Chain, args: unknown[]): unknown {
  return new Run(chain, args, args, undefined, undefined, NO_CHECKS).start();
}

/** Runs the stages of a step that is called by itself, outside a route's pipeline. */
export function runAlone(stages: readonly Stage[], args: unknown[]): Promise<unknown> {
  const run = new Run(toChain(stages), args, args, undefined, undefined, undefined);
  run.isAlone = true;
  return new Promise((resolve) => resolve(run.start()));
}

/** One pass over the stages. An Around starts another for each call of its `next`. */
class Run implements Rest {
  // These two are only set on the first Run of a pipeline, and only when they are needed.
  declare isAlone?: true;
  declare private streams?: StreamWatch;

  // Only declared, because class fields would be set twice for every request.
  declare readonly initial: unknown[];
  declare readonly checks: readonly Check[] | undefined;
  /** The stages that have not been called yet. */
  declare private ahead: Chain;
  declare private args: unknown[];
  declare private value: unknown;
  declare private outcome: unknown;
  declare private readonly first: Run | undefined;
  declare private readonly serving: Serving | undefined;

  constructor(
    ahead: Chain,
    initial: unknown[],
    args: unknown[],
    value: unknown,
    first: Run | undefined,
    checks: readonly Check[] | undefined,
  ) {
    this.checks = checks;
    this.ahead = ahead;
    this.initial = initial;
    this.args = args;
    this.value = value;
    this.outcome = undefined;
    this.first = first;
    this.serving = initial.length > 3 ? servingOf(initial[3]) : undefined;
  }

  start(): unknown {
    try {
      this.outcome = this.proceed();
      return this.outcome;
    } catch (error) {
      this.streams?.close(true);
      throw error;
    }
  }

  private proceed(): unknown {
    for (let stage = this.ahead; stage !== undefined; stage = this.ahead) {
      const result = this.call(stage);
      if (this.endsWith(stage)) return result;
      if (isThenable(result)) return this.resume(stage, result);
      if (this.take(stage, result)) return result;
    }
    return this.value;
  }

  private async resume(waiting: Stage, pending: unknown): Promise<unknown> {
    let stage = waiting;
    let result = await pending;
    while (!this.endsWith(stage) && !this.take(stage, result)) {
      if (this.ahead === undefined) return this.value;
      stage = this.ahead;
      result = this.call(this.ahead);
      if (isThenable(result)) result = await result;
    }
    return result;
  }

  private call({ role, action, next }: NonNullable<Chain>): unknown {
    const { args } = this;
    this.ahead = next;
    if (role === Role.Param) return action(args, this.initial);
    if (role === Role.Wrap) return action(this, args);
    return role === Role.Around
      ? action(this.makeNext(), ...spreadable(args))
      : invoke(action, args);
  }

  /** Whether the result of the stage just called is the response, whatever it is. */
  private endsWith({ role }: Stage): boolean {
    return role === Role.Handler ? this.ahead === undefined : wrapsRest(role);
  }

  /** Applies a settled result, and tells whether it ends the pipeline. */
  private take(stage: Stage, result: unknown): boolean {
    const isGuard = stage.role !== Role.Handler;
    if (isGuard ? this.applyGuard(stage, result) : this.applyValue(result)) return true;
    const { serving } = this;
    if (serving?.hasRejected(isGuard)) {
      this.ahead = undefined;
      this.value = serving.rejection();
    }
    return false;
  }

  private applyValue(result: unknown): boolean {
    if (Array.isArray(result)) this.setArguments(result);
    else {
      // Plain data is by far the most common, and can be neither a response nor an error.
      if ((result as object | undefined)?.constructor === Object) {
        if (isStream(result)) this.watchStream(result);
      } else if (typeof result === 'object') {
        if (this.watchResult(result)) return true;
        if (isDenial(result)) throw result;
      }
      this.args = [result];
    }
    this.value = result;
    return false;
  }

  private applyGuard({ role, action }: Stage, result: unknown): boolean {
    if (typeof result === 'function' && role === Role.Tap) checkReturnedFunction(action, result);
    if (role !== Role.Use) return endsRequest(result);
    if (Array.isArray(result)) this.setArguments(result);
    else if (result !== undefined) {
      if (endsRequest(result)) return true;
      // Express's own guards end in `return res.status(403).json(…)`.
      if (this.serving?.hasRejected(true)) return false;
      throw new TypeError(
        `A use() step returned ${describeValue(result)}. Return nothing, an array of arguments ` +
          'or a Reply. To reject a request, throw. To ignore a result, wrap the step in Tap()',
      );
    }
    return false;
  }

  /**
   * Watches the stream that a result is or holds, as a later step may fail or drop it. Tells whether
   * the result is a Reply.
   */
  private watchResult(result: unknown): boolean {
    const replied = isReply(result);
    const body = replied || isResponse(result) ? result.body : result;
    if (isStream(body)) this.watchStream(body);
    return replied;
  }

  private setArguments(args: unknown[]): void {
    this.args = args;
    for (let index = 0; index < args.length; index++) {
      const item = args[index];
      // Params have a shape for each route, which makes reading from them slow.
      if (typeof item !== 'object' || item === this.initial[0]) continue;
      // An iterator or a duplex stream among the arguments is likely to be shared between requests.
      if (isStream(item) && (isNodeStream(item) ? !item.writable : item instanceof ReadableStream))
        this.watchStream(item);
    }
  }

  private watchStream(stream: Stream): void {
    const first = this.first ?? this;
    if (!first.streams) {
      const streams = new StreamWatch(this.initial);
      first.streams = streams;
      // Later, because the pipeline may not have returned its promise yet.
      Promise.resolve()
        .then(() => first.outcome)
        .then(
          (result) => streams.addResult(isReply(result) ? result.body : result),
          () => streams.close(true),
        );
    }
    first.streams.add(stream);
  }

  run(given?: unknown[], check?: Check): unknown {
    return this.runRest(given, check ? [...(this.checks ?? []), check] : this.checks);
  }

  private runRest(given: unknown[] | undefined, checks: Rest['checks']): unknown {
    const { ahead, initial, args, value, serving } = this;
    if (serving?.hasRejected(false)) return serving.rejection();
    const first = this.first ?? this;
    if (!given) return new Run(ahead, initial, args, value, first, checks).proceed();
    // Before any result the arguments are the request's own, which must not become its response.
    const running = value === undefined ? undefined : given.length === 1 ? given[0] : given;
    return new Run(ahead, initial, given, running, first, checks).proceed();
  }

  private makeNext(): Action {
    const watched = (result: unknown): unknown => {
      if (result instanceof Error) throw result;
      // The Around may still drop the result.
      this.watchResult(result);
      return result;
    };
    const next = (...given: unknown[]): Promise<unknown> => {
      try {
        const result = this.runRest(given.length > 0 ? given : undefined, undefined);
        return isThenable(result)
          ? Promise.resolve(result).then(watched)
          : Promise.resolve(watched(result));
      } catch (error) {
        return Promise.reject(error);
      }
    };
    next.initial = this.initial;
    next.endsRoute = this.ahead === undefined && !(this.first ?? this).isAlone;
    return next;
  }
}

/** Whether a stage with this role runs the rest of the pipeline by itself. */
export function wrapsRest(role: Role): boolean {
  return role === Role.Around || role === Role.Wrap;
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
      return action(...spreadable(args));
  }
}

function spreadable(args: unknown[]): unknown[] {
  if (args.length <= MAX_ARGUMENTS) return args;
  throw new RangeError(
    `A step returned ${args.length} items, too many to spread into the next step's arguments ` +
      `(the limit is ${MAX_ARGUMENTS}). To pass an array as one argument, return [rows]`,
  );
}
