import { RouteError } from 'one-track';
import { bodyState, transportOf } from 'one-track/internal';
import { withUploads } from 'one-track-validate/internal';
import type { Json } from '../json.js';
import { lazy } from '../lazy.js';
import { isAnnotation } from '../upgrade/schema.js';
import { isBinary } from './ajv.js';
import type { Compiler, Validator } from './compiler.js';
import { formCheck } from './form.js';
import { essenceOf, isForm, isJson, matchType } from './media-type.js';
import { checkText, checkValue, invalid, type Result } from './result.js';

const TEXT_RULES = ['minLength', 'maxLength', 'pattern', 'enum', 'const'];

/** Validates a request body. Throws a 415 for an unsupported media type. */
export type BodyCheck = (body: unknown, headers: Json, ctx: object) => Result | Promise<Result>;

/** Builds the validation for a Request Body Object. */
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
    const type = given
      ? String(given)
      : assumedType(state === 'unread' ? new Uint8Array() : body, types);
    const match = media.get(matchType(type, types) ?? '');
    if (!match) throw unsupported(`The content type must be ${types.join(' or ')}`);
    const { validator, checkForm } = match;
    if (state === 'unread') {
      // The handler may stream a file, but must not be left to think that anything else was validated.
      if (validator.shape.certain.every(hasNoRule)) return { value: undefined };
      const isFile =
        validator.shape.isBinary && !(isJson(type) && validator.shape.types.has('object'));
      if (isFile) return checkLength(Number(headers['content-length']), validator);
      throw unsupported(`The server has no body parser for ${essenceOf(type)}`);
    }
    if (isForm(type))
      return checkForm()(body, {
        isMultipart: essenceOf(type).startsWith('multipart/'),
        transport: transportOf(ctx),
      });
    return checkWhole(body, type, validator);
  }

  return (body, headers, ctx) => {
    // Upload middleware keeps the files apart from the other fields.
    const isMultipart = /^\s*multipart\//i.test(headers['content-type'] ?? '');
    const files = isMultipart ? transportOf(ctx).files(ctx) : undefined;
    if (!files) return check(body, headers, ctx);
    return files.then((uploads) => check(withUploads(body, uploads), headers, ctx));
  };
}

function hasNoRule(schema: Json): boolean {
  return Object.keys(schema).every((keyword) => keyword === '$ref' || isAnnotation(keyword));
}

/** For a file that the handler will stream, only `Content-Length` can be validated. */
function checkLength(length: number, { shape }: Validator): Result {
  const limit = Math.min(...shape.certain.map(({ maxLength = Infinity }) => maxLength));
  return length > limit ? invalid(`must not have more than ${limit} bytes`) : { value: undefined };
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
