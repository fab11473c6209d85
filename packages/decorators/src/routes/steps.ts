import { type AnyStep, Send } from 'one-track';
import { isRecord, naming, type Untyped } from 'one-track/internal';
import validate, { type Schema } from 'one-track-validate';
import { type Note, only } from '../notes/note.js';
import { checkRules, toSchema } from '../rules/schema.js';
import type { FromControllersOptions } from './options.js';

type Options = FromControllersOptions;
type CheckNote = Note & { kind: 'check' };

/** The steps that a class's or a method's decorators put before the method, in running order. */
export function stepsBefore(notes: readonly Note[], options: Options): AnyStep[] {
  const used = (kind: 'UseBefore' | 'Use'): AnyStep[] =>
    naming(`@${kind}`, () =>
      only(notes, kind).flatMap(({ steps }) => steps.flatMap((step) => wrapped(step, options))),
    );
  const steps = used('UseBefore');
  // Adjacent validation decorators become one step, which reports all their issues at once.
  let checks: CheckNote[] = [];
  const endChecks = (): void => {
    if (checks.length > 0) steps.push(...checkSteps(checks));
    checks = [];
  };
  for (const note of only(notes, 'check', 'custom', 'responses')) {
    if (note.kind === 'check' && !options.decoratorHandlers?.[note.name]) {
      if (checks.some(({ name, config }) => name === note.name || config || note.config))
        endChecks();
      checks.push(note);
    } else {
      // What only documents need not keep the checks around it apart.
      if (note.kind !== 'responses' || options.decoratorHandlers?.Responses) endChecks();
      const name = note.kind === 'responses' ? 'Responses' : note.name;
      steps.push(...naming(`@${name}`, () => otherSteps(note, options)));
    }
  }
  endChecks();
  return [...steps, ...used('Use')];
}

/** Any step as a function. Throws if it is not a step. */
export function toFunction(step: AnyStep): (...args: Untyped[]) => unknown {
  return typeof step === 'function' ? step : Send((...args) => args).to(checked(step) as never);
}

function checkSteps(checks: CheckNote[]): AnyStep[] {
  const parts = checks.map(({ name, schema }) => {
    naming(`@${name}`, () => checkRules(schema));
    return [name.toLowerCase(), toSchema(schema)];
  });
  return [validate({ ...Object.fromEntries(parts), config: checks[0]?.config })];
}

function otherSteps(
  note: Note & { kind: 'check' | 'custom' | 'responses' },
  options: Options,
): AnyStep[] {
  if (note.kind === 'custom') return wrapped(note.makeStep(), options);
  const handlers = options.decoratorHandlers ?? {};
  if (note.kind === 'check') {
    const { name, schema, config } = note;
    const description = { [name.toLowerCase()]: toSchema(schema), config };
    return [
      describing(description),
      checked(handlers[name]?.(schema, ...(config ? [config] : []))),
    ];
  }
  const entries = Object.entries(note.responses).map(([status, given]) => [
    status,
    naming(status, () => toResponse(status, given)),
  ]);
  const step = describing({ responses: Object.fromEntries(entries) });
  return handlers.Responses ? [step, checked(handlers.Responses(note.responses))] : [step];
}

function toResponse(status: string, given: unknown): unknown {
  if (!/^([1-5](\d\d|XX)|default)$/.test(status)) {
    throw new TypeError('Use a status, a range such as 4XX, or default');
  }
  if (typeof given === 'string') return given;
  const read = (declared: unknown): Schema => {
    checkRules(declared);
    return toSchema(declared);
  };
  const isPair = isRecord(given) && !given['~standard'] && typeof given.description === 'string';
  return isPair ? { description: given.description, schema: read(given.schema) } : read(given);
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

/** `use` would take a string for a path, so it cannot be left to reject what is not a step. */
function checked(step: unknown): AnyStep {
  try {
    Send(() => []).to(step as () => void);
  } catch (error) {
    throw (error as Error).cause ?? error;
  }
  return step as AnyStep;
}
