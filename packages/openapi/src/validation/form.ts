import type { Transport } from 'one-track/internal';
import {
  convert,
  isBinarySchema,
  isObject,
  isTooDeep,
  type Json,
  mapValues,
  own,
  parseParts,
  put,
  type Shape,
  TOO_DEEP,
  toPointer,
  typesOf,
  Unreadable,
  withDefaults,
} from 'one-track-validate/internal';
import { isBinary } from './ajv.js';
import type { RawSplitter } from './encoded.js';
import { checkValue, invalid, type Result, type Validator, type ValueIssue } from './issues.js';
import { essenceOf, isJson, matchType } from './media-type.js';
import { type Extractor, fieldExtractor } from './styles.js';

/** Parses, converts and validates the fields of a form. It waits only for a file that holds JSON. */
type FormCheck = (
  body: unknown,
  source: { isMultipart?: boolean; transport?: Transport; raw?: RawSplitter | undefined },
) => Result | Promise<Result>;

/** The validation of a form with this schema and `encoding`. */
export function formCheck(validator: Validator, encodings: Json | undefined): FormCheck {
  const properties = validator.shape.properties();
  const claimed = new Set(properties.keys());
  const nestable = [...claimed].filter((name) => /[.[]/.test(name));
  const fields = [...properties].map(([name, shape]) =>
    toField(name, shape, own(encodings, name) ?? {}, claimed),
  );

  function check(taken: unknown[], rest: Json, isMultipart: boolean): Result {
    const form = mapValues(rest, (sent) => convert(sent, validator.shape.others()));
    const unreadable: ValueIssue[] = [];
    for (const [index, field] of fields.entries()) {
      if (taken[index] === undefined) continue;
      const value = field.read(taken[index], isMultipart);
      if (value instanceof Unreadable) {
        unreadable.push({ path: toPointer(field.name), message: value.message });
      } else {
        put(form, field.name, value);
      }
    }
    const result = checkValue(form, validator);
    if (!result.issues && unreadable.length === 0) {
      return { value: withDefaults(result.value, validator.shape) };
    }
    const isNew = ({ path }: ValueIssue): boolean =>
      !unreadable.some((issue) => issue.path === path);
    return { issues: [...unreadable, ...(result.issues ?? []).filter(isNew)] };
  }

  return (body, { isMultipart = false, transport, raw }) => {
    if (!isObject(body)) return invalid('must be a form');
    const rest: Json = Object.assign(Object.create(null), body);
    for (const name of nestable) transport?.restoreField(rest, name, claimed);
    const taken = fields.map((field) => field.extract(rest, raw));
    if (isTooDeep(taken) || isTooDeep(rest)) return invalid(TOO_DEEP);
    const isJsonFile = (sent: unknown, index: number): boolean =>
      fields[index]?.holdsJson === true && [sent].flat().some((part) => part instanceof Blob);
    if (!taken.some(isJsonFile)) return check(taken, rest, isMultipart);
    const read = taken.map((sent, index) => (isJsonFile(sent, index) ? readFiles(sent) : sent));
    return Promise.all(read).then((texts) => check(texts, rest, isMultipart));
  };
}

/** A declared field of a form. */
interface Field {
  name: string;
  extract: Extractor;
  holdsJson: boolean;
  read(sent: unknown, isMultipart: boolean): unknown;
}

function toField(name: string, shape: Shape, encoding: Json, claimed: ReadonlySet<string>): Field {
  // Unless the encoding says otherwise, an object comes as JSON or in brackets.
  const usual = 'explode' in encoding ? 'form' : 'deepObject';
  const { style = usual, explode = style === 'form', contentType } = encoding;
  const item = shape.item(0);
  const holdsObjects = shape.types.has('object') || item.types.has('object');
  const holdsFiles = shape.isBinary || item.isBinary;
  const types = typeof contentType === 'string' ? contentType.split(',').map(essenceOf) : undefined;
  const holdsJson = !holdsFiles && (types?.every(isJson) ?? (holdsObjects && !shape.mayBeScalar));
  const needsFiles = needsFile(shape) || needsFile(item);
  // This type is the default for a file, and documents write it to mean any.
  const fileTypes = types?.includes('application/octet-stream') ? undefined : types;

  /** Parses or converts what was sent. What does not suit the field gives an `Unreadable`. */
  function read(sent: unknown, isMultipart: boolean): unknown {
    if (sent instanceof Unreadable) return sent;
    const parts = [sent].flat();
    if (holdsJson && parts.every((one) => typeof one === 'string')) return parseParts(parts, shape);
    if (isMultipart && needsFiles && !parts.every(isBinary))
      return new Unreadable('must be a file');
    if (fileTypes && parts.some((one) => one instanceof Blob && !matchType(one.type, fileTypes))) {
      return new Unreadable(`must have the content type ${fileTypes.join(' or ')}`);
    }
    return convert(sent, shape);
  }

  const extract = fieldExtractor({ name, style, explode }, shape, claimed);
  return { name, extract, holdsJson, read };
}

/** Whether the value must be a file, and a string would not do in its place. */
function needsFile({ isBinary: mayBeFile, certain, possible }: Shape): boolean {
  const takesText = (schema: Json): boolean =>
    isBinarySchema(schema)
      ? schema.format !== 'binary' && /^text\/|[/+](json|xml)$/.test(schema.contentMediaType)
      : typesOf(schema).some((type) => type !== 'null') && !certain.includes(schema);
  return mayBeFile && !possible.some(takesText);
}

function readFiles(sent: unknown): Promise<unknown[]> {
  return Promise.all([sent].flat().map((part) => (part instanceof Blob ? part.text() : part)));
}
