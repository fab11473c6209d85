import { Unreadable } from 'one-track/internal';
import { toPointer } from '../document/pointer.js';
import type { Json } from '../values.js';
import type { Checker, Compiler } from './compiler.js';
import { withDefaults } from './convert.js';
import type { RawSplitter } from './encoded.js';
import { isJson } from './media-type.js';
import type { Problem } from './problems.js';
import { fieldTaker, inlineTaker, type Taker, take } from './styles.js';
import { checkText, checkValue, refusal, type Verdict } from './verdict.js';

/** Gives a copy of the fields with the declared ones converted, and adds to `problems`. */
export type ParametersCheck = (
  fields: Json | undefined,
  problems: Problem[],
  raw?: RawSplitter,
) => Json;

const PARTS = { header: 'headers', cookie: 'cookies', path: 'params', query: 'query' } as const;

/** The check of the parameters in one location, if there are any. */
export function parametersCheck(
  all: Json[],
  location: keyof typeof PARTS,
  compiler: Compiler,
): ParametersCheck | undefined {
  const declared = all
    .filter((parameter) => parameter.in === location)
    .map(
      (parameter): Json =>
        location === 'header' ? { ...parameter, name: parameter.name.toLowerCase() } : parameter,
    )
    // The media types of the operation say what these may be.
    .filter(({ name }) => location !== 'header' || (name !== 'accept' && name !== 'content-type'));
  if (declared.length === 0) return undefined;
  const claimed = new Set<string>(declared.map(({ name }) => name));
  const readers = declared.map(
    (parameter) => [parameter.name as string, reader(parameter, claimed, compiler)] as const,
  );
  const part = PARTS[location];

  return (given, problems, raw) => {
    const fields: Json = Object.assign(Object.create(null), given);
    // All are taken out before any is put back, so that an open object does not take the others.
    const verdicts = readers.map(([name, read]) => [name, read(fields, raw)] as const);
    for (const [name, verdict] of verdicts) {
      if (verdict.faults) {
        for (const { path, message } of verdict.faults)
          problems.push({ in: part, path: toPointer(name) + path, message });
      } else if (verdict.value !== undefined) {
        fields[name] = verdict.value;
      }
    }
    return location === 'query' ? fields : { ...fields };
  };
}

function reader(
  parameter: Json,
  claimed: ReadonlySet<string>,
  compiler: Compiler,
): (fields: Json, raw: RawSplitter | undefined) => Verdict {
  const [type, media] = Object.entries<Json>(parameter.content ?? {})[0] ?? [];
  const checker = compiler.compile(media?.schema ?? parameter.schema);
  const { shape } = checker;
  const takeFrom: Taker = type
    ? (fields) => take(fields, parameter.name)
    : takerFor(parameter, checker, claimed);
  const holdsJson = type !== undefined && isJson(type);
  const mayBeEmpty = parameter.allowEmptyValue === true;
  const isSingleCookie = parameter.in === 'cookie' && !shape.types.has('array');

  return (fields, raw) => {
    let sent = takeFrom(fields, raw);
    // A browser sends a name twice if it is set for two paths, and the closer one first.
    if (isSingleCookie && Array.isArray(sent)) [sent] = sent;
    if (sent instanceof Unreadable) return refusal(sent.message);
    if (sent === undefined && parameter.required) return refusal('is required');
    if (sent === '' && mayBeEmpty && shape.types.has('boolean')) return { value: true };
    if (sent === '' && mayBeEmpty && shape.types.has('string')) return { value: '' };
    if (sent === undefined || (sent === '' && mayBeEmpty))
      return { value: withDefaults(undefined, shape) };
    if (holdsJson) return checkJson(sent, checker);
    const verdict = checkText(sent, checker);
    return verdict.faults ? verdict : { value: withDefaults(verdict.value, shape) };
  };
}

function takerFor(parameter: Json, { shape }: Checker, claimed: ReadonlySet<string>): Taker {
  const isField = parameter.in === 'query' || parameter.in === 'cookie';
  const {
    name,
    style = isField ? 'form' : 'simple',
    explode = /^(form|cookie)$/.test(style),
  } = parameter;
  const spelling = { name, style, explode, shape };
  return isField ? fieldTaker(spelling, claimed) : inlineTaker(spelling, parameter.in === 'header');
}

/** Parses and validates a parameter whose `content` is JSON. */
export function checkJson(sent: unknown, checker: Checker): Verdict {
  let value = sent;
  try {
    if (typeof sent === 'string') value = JSON.parse(sent);
  } catch {
    return refusal('must be JSON');
  }
  return checkValue(value, checker);
}
