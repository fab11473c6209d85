import type { Json } from 'one-track-validate/internal';
import { decodeIfValid, toPointer, Unreadable, withDefaults } from 'one-track-validate/internal';
import type { Compiler } from './compiler.js';
import { querySplitter, type RawSplitter } from './encoded.js';
import { formCheck } from './form.js';
import { checkJson, checkText, type Issue, invalid, type Result } from './issues.js';
import { isForm, isJson } from './media-type.js';
import { type Extractor, fieldExtractor, inlineExtractor, take } from './styles.js';

const PARTS = { header: 'headers', cookie: 'cookies', path: 'params', query: 'query' } as const;

/** Returns a copy of the fields with the declared ones converted, and adds to `issues`. */
type ParametersCheck = (given: Json | undefined, issues: Issue[], raw?: RawSplitter) => Json;
type QuerystringCheck = (query: Json, querystring: string, issues: Issue[]) => Json;

/** Builds the validation for the parameters in one location, if there are any. */
export function parametersCheck(
  all: Json[],
  location: keyof typeof PARTS,
  compiler: Compiler,
): ParametersCheck | undefined {
  const declared = all
    .filter((parameter) => parameter.in === location)
    .map((each) => (location === 'header' ? { ...each, name: each.name.toLowerCase() } : each))
    // The media types of the operation say what these may be.
    .filter(({ name }) => location !== 'header' || (name !== 'accept' && name !== 'content-type'));
  if (declared.length === 0) return undefined;
  const claimed = new Set<string>(declared.map(({ name }) => name));
  const readers = declared.map((each) => [each.name, reader(each, claimed, compiler)] as const);
  const part = PARTS[location];

  return (given, issues, raw) => {
    const fields: Json = Object.assign(Object.create(null), given);
    // All are taken out before any is put back, so that an open object does not take the others.
    const results = readers.map(([name, read]) => [name, read(fields, raw)] as const);
    for (const [name, result] of results) {
      if (result.issues) {
        for (const { path, message } of result.issues)
          issues.push({ in: part, path: toPointer(name) + path, message });
      } else if (result.value !== undefined) {
        fields[name] = result.value;
      }
    }
    return location === 'query' ? fields : { ...fields };
  };
}

type Reader = (fields: Json, raw: RawSplitter | undefined) => Result;

function reader(parameter: Json, claimed: ReadonlySet<string>, compiler: Compiler): Reader {
  const [type, media] = Object.entries<Json>(parameter.content ?? {})[0] ?? [];
  const validator = compiler.compile(media?.schema ?? parameter.schema);
  const { shape } = validator;
  const { name, in: location } = parameter;
  const isField = location === 'query' || location === 'cookie';
  const { style = isField ? 'form' : 'simple' } = parameter;
  const { explode = style === 'form' || style === 'cookie' } = parameter;
  const styled = isField
    ? fieldExtractor({ name, style, explode }, shape, claimed)
    : inlineExtractor({ name, style, explode, in: location }, shape);
  const extract: Extractor = type ? (fields) => take(fields, name) : styled;
  const holdsJson = type !== undefined && isJson(type);
  const mayBeEmpty = parameter.allowEmptyValue === true;
  const isSingleCookie = location === 'cookie' && !shape.types.has('array');
  const isSpread =
    location === 'query' && !type && style === 'form' && explode && shape.types.has('object');

  return (fields: Json, raw: RawSplitter | undefined): Result => {
    let sent = extract(fields, raw);
    // A browser sends a name twice if it is set for two paths, and the closer one first.
    if (isSingleCookie && Array.isArray(sent)) [sent] = sent;
    if (sent instanceof Unreadable) return invalid(sent.message);
    if (sent === undefined && parameter.required) {
      // An empty object whose properties are fields of their own has no other spelling.
      if (!isSpread || validator.issuesOf({}).length > 0) return invalid('is required');
      sent = {};
    }
    if (sent === '' && mayBeEmpty && shape.types.has('boolean')) return { value: true };
    if (sent === '' && mayBeEmpty && shape.types.has('string')) return { value: '' };
    if (sent === undefined || (sent === '' && mayBeEmpty))
      return { value: withDefaults(undefined, shape) };
    if (holdsJson) return checkJson(sent, validator);
    const result = checkText(sent, validator);
    return result.issues ? result : { value: withDefaults(result.value, shape) };
  };
}

/**
 * The validation of OpenAPI 3.2's `in: querystring`, which describes the whole query as one value.
 * It returns the new `ctx.query`: the fields of a form, or any other value under the parameter's name.
 */
export function querystringCheck(all: Json[], compiler: Compiler): QuerystringCheck | undefined {
  const { name, content, required } = all.find((each) => each.in === 'querystring') ?? {};
  if (name === undefined) return undefined;
  const [type = 'text/plain', media] = Object.entries<Json>(content ?? {})[0] ?? [];
  const validator = compiler.compile(media?.schema);
  const checkForm = isForm(type) ? formCheck(validator, media?.encoding) : undefined;
  const checkWhole = isJson(type) ? checkJson : checkText;

  return (query, querystring, issues) => {
    const isEmpty = querystring === '' && Object.keys(query).length === 0;
    let result: Result;
    if (isEmpty && required) result = invalid('is required');
    // A query holds no files, so there is nothing to wait for.
    else if (checkForm) result = checkForm(query, { raw: querySplitter(querystring) }) as Result;
    else result = checkWhole(decodeIfValid(querystring), validator);
    if (isEmpty && !required && (result.issues || !checkForm)) return query;
    if (!result.issues) return checkForm ? (result.value as Json) : { [name]: result.value };
    for (const issue of result.issues) issues.push({ in: 'query', ...issue });
    return query;
  };
}
