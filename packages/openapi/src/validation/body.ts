import { RouteError } from 'one-track';
import { transportOf } from 'one-track/internal';
import { bodyState, type Json, withUploads } from 'one-track-validate/internal';
import { lazy } from '../lazy.js';
import { hasNoRule } from '../upgrade/schema.js';
import { isBinary } from './ajv.js';
import type { Compiler } from './compiler.js';
import { formCheck } from './form.js';
import { checkText, checkValue, invalid, type Result, type Validator } from './issues.js';
import { essenceOf, isForm, isJson, matchType } from './media-type.js';

const TEXT_RULES = ['minLength', 'maxLength', 'pattern', 'enum', 'const'];

type BodyCheck = (body: unknown, headers: Json, ctx: object) => Result | Promise<Result>;

/** Builds the validation for a Request Body Object. It throws a 415 for an unsupported media type. */
export function bodyCheck({ content, required }: Json, compiler: Compiler): BodyCheck {
  const media = new Map(
    Object.entries<Json>(content ?? { '*/*': {} }).map(([type, written]) => {
      const { schema, encoding } = written ?? {};
      const validator = compiler.compile(schema);
      return [type, { validator, checkForm: lazy(() => formCheck(validator, encoding)) }];
    }),
  );
  const types = [...media.keys()];
  const unsupported = (message: string): RouteError =>
    new RouteError(415, message, { headers: { accept: types.join(', ') } });

  function check(body: unknown, headers: Json, ctx: object): Result | Promise<Result> {
    const state = bodyState(ctx, body, headers);
    if (state === 'absent') return required ? invalid('is required') : { value: undefined };
    const given = headers['content-type'];
    const type = String(given || assumedType(state === 'unread' ? new Uint8Array() : body, types));
    const match = media.get(matchType(type, types) ?? '');
    if (!match) throw unsupported(`The content type must be ${types.join(' or ')}`);
    const { validator, checkForm } = match;
    if (state === 'unread') {
      const { certain, isBinary: mayBeFile, types: kinds } = validator.shape;
      // The handler may stream a file, but must not be left to think that anything else was validated.
      if (certain.every(hasNoRule)) return { value: undefined };
      const isFile = mayBeFile && !(isJson(type) && kinds.has('object'));
      if (!isFile) throw unsupported(`The server has no body parser for ${essenceOf(type)}`);
      // For a file that the handler will stream, only `Content-Length` can be validated.
      const limit = Math.min(...certain.map(({ maxLength = Infinity }) => maxLength));
      const isTooLong = Number(headers['content-length']) > limit;
      return isTooLong ? invalid(`must not have more than ${limit} bytes`) : { value: undefined };
    }
    if (!isForm(type)) return checkWhole(body, type, validator);
    const isMultipart = essenceOf(type).startsWith('multipart/');
    return checkForm()(body, { isMultipart, transport: transportOf(ctx) });
  }

  return (body, headers, ctx) => {
    // Upload middleware keeps the files apart from the other fields.
    const isMultipart = /^\s*multipart\//i.test(headers['content-type'] ?? '');
    const files = isMultipart ? transportOf(ctx).files(ctx) : undefined;
    if (!files) return check(body, headers, ctx);
    return files.then((uploads) => check(withUploads(body, uploads), headers, ctx));
  };
}

/** Validates a body that is not a form. Plain text is converted to its type, but JSON never is. */
function checkWhole(body: unknown, type: string, validator: Validator): Result {
  const { types, certain, isBinary: wantsBytes } = validator.shape;
  // An uploaded file may be of a type, such as JSON, that the transport has parsed.
  const isOnlyFile = wantsBytes && [...types].every((name) => name === 'string');
  if (isOnlyFile && !isBinary(body) && typeof body !== 'string') return { value: body };
  if (isBinary(body) && !wantsBytes) {
    const passes = types.size === 0 || (types.has('string') && !isJson(type));
    if (!passes) return invalid(`must be ${[...types].join(' or ')}`);
    // Otherwise a client could skip the rules for strings by naming another media type.
    const hasRules = certain.some((schema) => TEXT_RULES.some((keyword) => keyword in schema));
    if (!hasRules || body instanceof Blob) return { value: body };
    const issues = validator.issuesOf(new TextDecoder().decode(body));
    return issues.length ? { issues } : { value: body };
  }
  return typeof body === 'string' && !isJson(type)
    ? checkText(body, validator)
    : checkValue(body, validator);
}

/** The type of a body that came without one, as it may over NATS. */
function assumedType(body: unknown, declared: string[]): string {
  const isText = typeof body === 'string';
  const parsed = isText ? 'text/plain' : 'application/json';
  const usual = isBinary(body) ? 'application/octet-stream' : parsed;
  if (matchType(usual, declared)) return usual;
  const isData = (type: string): boolean => isJson(type) || isForm(type);
  if (isBinary(body)) return declared.find((type) => !isData(type)) ?? usual;
  return declared.find(isJson) ?? declared.find((type) => isForm(type) !== isText) ?? usual;
}
