import { type AnyStep, Around, Send } from 'one-track';
import { isRecord, naming, type Untyped } from 'one-track/internal';
import validate from 'one-track-validate';
import { mapValues } from 'one-track-validate/internal';
import { type Note, only } from '../notes.js';
import { toSchema } from '../rules.js';
import type { FromControllersOptions as Options } from './from-controllers.js';

type NoteOf<Kind> = Note & { kind: Kind };

/** Receives the method's result and the request's arguments, and may return another result. */
type After = (result: unknown, request: readonly unknown[]) => unknown;

/** Carries the result through a `wrap` that passes its arguments on. */
class Carried {
  constructor(readonly result: unknown) {}
}

/** The steps that a class's or a method's decorators put before the method, in running order. */
export function stepsBefore(notes: readonly Note[], options: Options): AnyStep[] {
  const used = (kind: 'UseBefore' | 'Use'): AnyStep[] =>
    naming(`@${kind}`, () =>
      only(notes, kind).flatMap(({ steps }) => steps.flatMap((step) => wrapped(step, options))),
    );
  const steps = used('UseBefore');
  // Adjacent validation decorators become one step, which reports all their issues at once.
  const checks: NoteOf<'check'>[] = [];
  const endChecks = (): void => {
    if (checks.length > 0) steps.push(validation(checks.splice(0)));
  };
  for (const note of only(notes, 'check', 'custom', 'responses')) {
    if (note.kind === 'check' && !options.decoratorHandlers?.[note.name]) {
      if (checks.some(({ name, config }) => name === note.name || config || note.config))
        endChecks();
      checks.push(note);
    } else {
      // What only documents need not keep the checks around it apart.
      if (note.kind !== 'responses' || options.decoratorHandlers?.Responses) endChecks();
      steps.push(...naming(`@${note.name}`, () => otherSteps(note, options)));
    }
  }
  endChecks();
  return [...steps, ...used('Use')];
}

/** The `UseAfter` middleware of a class or a method. */
export function aftersOf(notes: readonly Note[], { wrap }: Options): After[] {
  const steps = only(notes, 'UseAfter').flatMap(({ steps }) => steps);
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

/** The step that goes before a method, to pass its result through `afters`. */
export function afterStep(afters: readonly After[]): AnyStep {
  return Around(async (next, ...args) => {
    // The method's own arguments are the converted ones, unless a step has replaced them all.
    const request = args[3] === next.initial[3] ? args : next.initial;
    let result: unknown = await next();
    for (const after of afters) {
      const replacement = await after(result, request);
      if (replacement !== undefined) result = replacement;
    }
    return result;
  });
}

function validation(checks: NoteOf<'check'>[]): AnyStep {
  const parts = checks.map(({ name, schema }) =>
    naming(`@${name}`, () => [name.toLowerCase(), toSchema(schema)]),
  );
  return validate({ ...Object.fromEntries(parts), config: checks[0]?.config });
}

function otherSteps(note: NoteOf<'check' | 'custom' | 'responses'>, options: Options): AnyStep[] {
  if (note.kind === 'custom') return wrapped(note.makeStep(), options);
  const handlers = options.decoratorHandlers ?? {};
  if (note.kind === 'check') {
    const { name, schema, config } = note;
    const step = describing({ [name.toLowerCase()]: toSchema(schema, false), config });
    return [step, checked(handlers[name]?.(schema, ...(config ? [config] : [])))];
  }
  const step = describing({
    responses: mapValues(note.responses, (given, status) =>
      naming(status, () => toResponse(status, given)),
    ),
  });
  return handlers.Responses ? [step, checked(handlers.Responses(note.responses))] : [step];
}

function toResponse(status: string, given: unknown): unknown {
  if (!/^([1-5](\d\d|XX)|default)$/.test(status)) {
    throw new TypeError('Use a status, a range such as 4XX, or default');
  }
  const isPair = isRecord(given) && !given['~standard'] && typeof given.description === 'string';
  if (!isPair) return toSchema(given);
  return { description: given.description, schema: toSchema(given.schema) };
}

function wrapped(step: AnyStep, { wrap }: Options): AnyStep[] {
  if (!wrap) return [checked(step)];
  const { description } = toFunction(step) as { description?: unknown };
  return [...(description ? [describing(description)] : []), wrap(toFunction(step))];
}

/** A step that does nothing but tell `toOpenAPI` something. */
function describing(description: unknown): AnyStep {
  return Object.assign(() => undefined, { description });
}

/** Any step as a function. Throws if it is not a step. */
function toFunction(step: AnyStep): (...args: Untyped[]) => unknown {
  return typeof step === 'function' ? step : Send((...args) => args).to(checked(step) as never);
}

/** `use` would take a string for a path, so it cannot be left to reject what is not a step. */
function checked(step: unknown): AnyStep {
  try {
    Send(() => []).to(step as () => void);
  } catch (error) {
    throw (error as Error).cause ?? error;
  }
  return step as AnyStep;
}
