import { type AnyStep, Around, Send } from 'one-track';
import { isRecord, naming, type Untyped } from 'one-track/internal';
import validate from 'one-track-validate';
import { mapValues } from 'one-track-validate/internal';
import type { FromControllersOptions as Options } from './from-controllers.js';
import type { Note } from './notes.js';
import { toSchema } from './rules.js';

/** Receives the method's result and the request's arguments, and may return another result. */
type After = (result: unknown, request: readonly unknown[]) => unknown;

/** Carries the result through a `wrap` that passes its arguments on. */
class Carried {
  constructor(readonly result: unknown) {}
}

/** The steps that a class's or a method's decorators put before the method, in running order. */
export function stepsBefore(notes: readonly Note[], options: Options): AnyStep[] {
  const used = (kind: 'UseBefore' | 'Use'): AnyStep[] => {
    const given = notes.flatMap((note) => note[kind] ?? []);
    return naming(`@${kind}`, () => given.flatMap((step) => wrapped(step, options.wrap)));
  };
  const steps = used('UseBefore');
  // Adjacent validation decorators become one step, which reports all their issues at once.
  let checks: NonNullable<Note['check']>[] = [];
  const endChecks = (): void => {
    if (checks.length === 0) return;
    const parts = checks.map(({ name, schema }) =>
      naming(`@${name}`, () => [name.toLowerCase(), toSchema(schema)]),
    );
    steps.push(validate({ ...Object.fromEntries(parts), config: checks[0]?.config }));
    checks = [];
  };
  for (const note of notes) {
    const { check, responses, makeStep } = note;
    if (check && !options.decoratorHandlers?.[check.name]) {
      if (checks.some(({ name, config }) => name === check.name || config || check.config))
        endChecks();
      checks.push(check);
    } else {
      // What only documents need not keep the checks around it apart.
      if (check || makeStep || (responses && options.decoratorHandlers?.Responses)) endChecks();
      steps.push(...naming(`@${note.decorator.name}`, () => otherSteps(note, options)));
    }
  }
  endChecks();
  return [...steps, ...used('Use')];
}

/** The `UseAfter` middleware of a class or a method. */
export function aftersOf(notes: readonly Note[], { wrap }: Options): After[] {
  const steps = notes.flatMap((note) => note.UseAfter ?? []);
  return naming('@UseAfter', () => steps.map(toFunction)).map((run): After => {
    if (!wrap) return (result) => run(result);
    // `fromKoa` needs the request's arguments to find ctx, and then passes `(ctx, next)` instead.
    const step = toFunction(
      wrap((...args) => {
        const last = args.at(-1);
        return last instanceof Carried ? run(last.result) : run(...args);
      }),
    );
    return (result, request) => step(...request, new Carried(result));
  });
}

/** The steps that run a method and pass its result through `afters`. */
export function withAfters(method: AnyStep, afters: readonly After[]): AnyStep[] {
  const around = Around(async (next, ...args) => {
    // The method's own arguments are the converted ones, unless a step has replaced them all.
    const request = args[3] === next.initial[3] ? args : next.initial;
    let result: unknown = await next();
    for (const after of afters) {
      const replacement = await after(result, request);
      if (replacement !== undefined) result = replacement;
    }
    return result;
  });
  return afters.length > 0 ? [around, method] : [method];
}

function otherSteps({ check, responses, makeStep }: Note, options: Options): AnyStep[] {
  if (makeStep) return wrapped(makeStep(), options.wrap);
  const handlers = options.decoratorHandlers ?? {};
  if (check) {
    const { name, schema, config } = check;
    const step = describing({ [name.toLowerCase()]: toSchema(schema, false), config });
    return [step, ...wrapped(handlers[name]?.(schema, ...(config ? [config] : [])))];
  }
  if (!responses) return [];
  const described = mapValues(responses, (given, key) => naming(key, () => toResponse(key, given)));
  const own = handlers.Responses ? wrapped(handlers.Responses(responses)) : [];
  return [describing({ responses: described }), ...own];
}

function toResponse(status: string, given: unknown): unknown {
  if (!/^([1-5](\d\d|XX)|default)$/.test(status)) {
    throw new TypeError('Use a status, a range such as 4XX, or default');
  }
  const isPair = isRecord(given) && !given['~standard'] && typeof given.description === 'string';
  if (!isPair) return toSchema(given);
  return { description: given.description, schema: toSchema(given.schema) };
}

/** `use` would take a string for a path, so what is not a step is rejected here. */
function wrapped(step: unknown, wrap?: Options['wrap']): AnyStep[] {
  const run = toFunction(step);
  if (!wrap) return [step as AnyStep];
  const { description } = run as { description?: unknown };
  return [...(description ? [describing(description)] : []), wrap(run)];
}

/** A step that does nothing but tell `toOpenAPI` something. */
function describing(description: unknown): AnyStep {
  return Object.assign(() => undefined, { description });
}

/** Any step as a function. Throws if it is not a step. */
function toFunction(step: Untyped): (...args: Untyped[]) => unknown {
  try {
    return typeof step === 'function' ? step : Send((...args) => args).to(step);
  } catch (error) {
    throw (error as Error).cause ?? error;
  }
}
