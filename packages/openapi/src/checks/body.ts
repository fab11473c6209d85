import { RouteError } from 'one-track';
import { type Json, lazy } from '../values.js';
import { isBinary } from './ajv.js';
import type { Checker, Compiler } from './compiler.js';
import { formCheck } from './form.js';
import { bodyState } from './koa.js';
import { essenceOf, isForm, isJson, matchType } from './media-type.js';
import { checkText, checkValue, refusal, type Verdict } from './verdict.js';

/** Judges a call's body. Throws a 415 for a media type that it cannot take. */
export type BodyCheck = (body: unknown, headers: Json, ctx: object) => Verdict | Promise<Verdict>;

/** The check of a Request Body Object. */
export function bodyCheck({ content, required }: Json, compiler: Compiler): BodyCheck {
  const media = new Map(
    Object.entries<Json>(content ?? { '*/*': {} }).map(([type, written]) => {
      const { schema, encoding } = written ?? {};
      const checker = compiler.compile(schema);
      return [type, { checker, checkForm: lazy(() => formCheck(checker, encoding)) }];
    }),
  );
  const types = [...media.keys()];
  const unsupported = (message: string): RouteError =>
    new RouteError(415, message, { headers: { accept: types.join(', ') } });

  return (body, headers, ctx) => {
    const state = bodyState(body, headers, ctx);
    if (state === 'absent') return required ? refusal('is required') : { value: undefined };
    const given = headers['content-type'];
    const type = given
      ? String(given)
      : assumedType(state === 'unread' ? new Uint8Array() : body, types);
    const match = media.get(matchType(type, types) ?? '');
    if (!match) throw unsupported(`The content type must be ${types.join(' or ')}`);
    const { checker, checkForm } = match;
    if (state === 'unread') {
      // The handler may stream a file, but must not be left to think that anything else was checked.
      if (checker.shape.isBinary || checker.shape.types.size === 0) return { value: undefined };
      throw unsupported(`The server has no body parser for ${essenceOf(type)}`);
    }
    if (isForm(type)) return checkForm()(body, essenceOf(type).startsWith('multipart/'));
    return checkWhole(body, type, checker);
  };
}

/** Checks a body that is not a form. Plain text is converted, and JSON never. */
function checkWhole(body: unknown, type: string, checker: Checker): Verdict {
  const { types, isBinary: wantsBytes } = checker.shape;
  // An uploaded file may be of a type, such as JSON, that the transport has parsed.
  if (wantsBytes && types.size <= 1 && !isBinary(body) && typeof body !== 'string')
    return { value: body };
  if (isBinary(body) && !wantsBytes) {
    const passes = types.size === 0 || (types.has('string') && !isJson(type));
    return passes ? { value: body } : refusal(`must be ${[...types].join(' or ')}`);
  }
  return typeof body === 'string' && !isJson(type)
    ? checkText(body, checker)
    : checkValue(body, checker);
}

/** The type of a body that came without one, as it does in a message. */
function assumedType(body: unknown, declared: string[]): string {
  const usual = isBinary(body)
    ? 'application/octet-stream'
    : typeof body === 'string'
      ? 'text/plain'
      : 'application/json';
  if (matchType(usual, declared)) return usual;
  const isData = (type: string): boolean => isJson(type) || isForm(type);
  if (isBinary(body)) return declared.find((type) => !isData(type)) ?? usual;
  return (
    declared.find(isJson) ??
    declared.find((type) => isForm(type) !== (typeof body === 'string')) ??
    usual
  );
}
