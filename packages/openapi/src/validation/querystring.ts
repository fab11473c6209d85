import { decodeIfValid, type Json } from 'one-track-validate/internal';
import type { Compiler } from './compiler.js';
import { querySplitter } from './encoded.js';
import { formCheck } from './form.js';
import type { Issue } from './issues.js';
import { isForm, isJson } from './media-type.js';
import { checkJson, checkText, invalid, type Result } from './result.js';

/** Returns the new `ctx.query`, and adds to `issues`. */
export type QuerystringCheck = (query: Json, querystring: string, issues: Issue[]) => Json;

/**
 * The validation of OpenAPI 3.2's `in: querystring`, which describes the whole query as one value.
 * The fields of a form become `ctx.query`. Any other value goes under the parameter's name.
 */
export function querystringCheck(all: Json[], compiler: Compiler): QuerystringCheck | undefined {
  const parameter = all.find((candidate) => candidate.in === 'querystring');
  if (!parameter) return undefined;
  const [type = 'text/plain', media] = Object.entries<Json>(parameter.content ?? {})[0] ?? [];
  const validator = compiler.compile(media?.schema);
  const checkForm = isForm(type) ? formCheck(validator, media?.encoding) : undefined;
  const checkWhole = isJson(type) ? checkJson : checkText;

  function resultFor(query: Json, querystring: string): Result {
    // A query holds no files, so there is nothing to wait for.
    if (checkForm) return checkForm(query, { raw: querySplitter(querystring) }) as Result;
    const result = checkWhole(decodeIfValid(querystring), validator);
    return result.issues ? result : { value: { [parameter?.name]: result.value } };
  }

  return (query, querystring, issues) => {
    const isEmpty = querystring === '' && Object.keys(query).length === 0;
    const result =
      isEmpty && parameter.required ? invalid('is required') : resultFor(query, querystring);
    if (isEmpty && !parameter.required && (result.issues || !checkForm)) return query;
    if (!result.issues) return result.value as Json;
    for (const issue of result.issues) issues.push({ in: 'query', ...issue });
    return query;
  };
}
