import { RouteError } from 'one-track';
import { bodyState, transportOf, withUploads } from 'one-track/internal';
import { type Json, lazy } from '../values.js';
import { isBinary } from './ajv.js';
import type { Checker, Compiler } from './compiler.js';
import { formCheck } from './form.js';
import { essenceOf, isForm, isJson, matchType } from './media-type.js';
import { checkText, checkValue, refusal, type Verdict } from './verdict.js';

const TEXT_RULES = ['minLength', 'maxLength', 'pattern', 'enum', 'const'];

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

  function check(body: unknown, headers: Json, ctx: object): Verdict | Promise<Verdict> {
    const state = bodyState(ctx, body, headers);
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
      if (checker.shape.allowsAnything) return { value: undefined };
      const isFile = checker.shape.isBinary && !(isJson(type) && checker.shape.types.has('object'));
      if (isFile) return checkLength(Number(headers['content-length']), checker);
      throw unsupported(`The server has no body parser for ${essenceOf(type)}`);
    }
    if (isForm(type))
      return checkForm()(body, {
        isMultipart: essenceOf(type).startsWith('multipart/'),
        transport: transportOf(ctx),
      });
    return checkWhole(body, type, checker);
  }

  return (body, headers, ctx) => {
    // Upload middleware keeps the files apart from the other fields.
    const isMultipart = /^\s*multipart\//i.test(headers['content-type'] ?? '');
    const files = isMultipart ? transportOf(ctx).files(ctx) : undefined;
    if (!files) return check(body, headers, ctx);
    return files.then((uploads) => check(withUploads(body, uploads), headers, ctx));
  };
}

/** All that can be checked of a file that is still to be streamed: the length that it announces. */
function checkLength(length: number, { shape }: Checker): Verdict {
  const limit = Math.min(...shape.certain.map(({ maxLength = Infinity }) => maxLength));
  return length > limit ? refusal(`must not have more than ${limit} bytes`) : { value: undefined };
}

/** Checks a body that is not a form. Plain text is converted, and JSON never. */
function checkWhole(body: unknown, type: string, checker: Checker): Verdict {
  const { types, certain, isBinary: wantsBytes } = checker.shape;
  // An uploaded file may be of a type, such as JSON, that the transport has parsed.
  const isOnlyFile = wantsBytes && [...types].every((name) => name === 'string');
  if (isOnlyFile && !isBinary(body) && typeof body !== 'string') return { value: body };
  if (isBinary(body) && !wantsBytes) {
    const passes = types.size === 0 || (types.has('string') && !isJson(type));
    if (!passes) return refusal(`must be ${[...types].join(' or ')}`);
    // Else a caller could skip the rules for text by naming another media type.
    const hasRules = certain.some((schema) => TEXT_RULES.some((keyword) => keyword in schema));
    if (!hasRules || body instanceof Blob) return { value: body };
    const faults = checker.faultsOf(new TextDecoder().decode(body));
    return faults.length ? { faults } : { value: body };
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
