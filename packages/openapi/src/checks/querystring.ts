import { decodeIfValid } from '../document/pointer.js';
import type { Json } from '../values.js';
import type { Compiler } from './compiler.js';
import { querySplitter } from './encoded.js';
import { formCheck } from './form.js';
import { isForm, isJson } from './media-type.js';
import { checkJson } from './parameters.js';
import type { Problem } from './problems.js';
import { checkText, refusal, type Verdict } from './verdict.js';

/** Returns the new `ctx.query`, and adds to `problems`. */
export type QuerystringCheck = (query: Json, querystring: string, problems: Problem[]) => Json;

/**
 * The validation of OpenAPI 3.2's `in: querystring`, which describes the whole query as one value.
 * The fields of a form become `ctx.query`. Any other value goes under the parameter's name.
 */
export function querystringCheck(all: Json[], compiler: Compiler): QuerystringCheck | undefined {
  const parameter = all.find((candidate) => candidate.in === 'querystring');
  if (!parameter) return undefined;
  const [type = 'text/plain', media] = Object.entries<Json>(parameter.content ?? {})[0] ?? [];
  const checker = compiler.compile(media?.schema);
  const checkForm = isForm(type) ? formCheck(checker, media?.encoding) : undefined;
  const checkWhole = isJson(type) ? checkJson : checkText;

  function verdictOn(query: Json, querystring: string): Verdict {
    // A query holds no files, so there is nothing to wait for.
    if (checkForm) return checkForm(query, { raw: querySplitter(querystring) }) as Verdict;
    const verdict = checkWhole(decodeIfValid(querystring), checker);
    return verdict.faults ? verdict : { value: { [parameter?.name]: verdict.value } };
  }

  return (query, querystring, problems) => {
    const isEmpty = querystring === '' && Object.keys(query).length === 0;
    const verdict =
      isEmpty && parameter.required ? refusal('is required') : verdictOn(query, querystring);
    if (isEmpty && !parameter.required && (verdict.faults || !checkForm)) return query;
    if (!verdict.faults) return verdict.value as Json;
    for (const fault of verdict.faults) problems.push({ in: 'query', ...fault });
    return query;
  };
}
