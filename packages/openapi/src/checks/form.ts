import type { Transport } from 'one-track/internal';
import { toPointer } from '../document/pointer.js';
import { isObject, type Json, own } from '../values.js';
import { isBinary } from './ajv.js';
import type { Checker } from './compiler.js';
import { convert, withDefaults } from './convert.js';
import { depthFault } from './depth.js';
import { isJson } from './media-type.js';
import type { Fault } from './problems.js';
import type { Shape } from './shape.js';
import { fieldTaker, Unreadable } from './styles.js';
import { checkValue, refusal, type Verdict } from './verdict.js';

/** Parses, converts and checks the fields of a form. */
export type FormCheck = (
  body: unknown,
  isMultipart: boolean,
  transport: Transport,
) => Promise<Verdict>;

/** The check of a form with this schema and `encoding`. */
export function formCheck(checker: Checker, encodings: Json | undefined): FormCheck {
  const properties = checker.shape.properties();
  const claimed = new Set(properties.keys());
  const nestable = [...claimed].filter((name) => /[.[]/.test(name));
  const declared = [...properties].map(([name, shape]) => {
    const encoding = own(encodings, name) ?? {};
    // Unless the encoding says otherwise, an object comes as JSON or in brackets.
    const usual = 'explode' in encoding ? 'form' : 'deepObject';
    const { style = usual, explode = style === 'form', contentType } = encoding;
    const holdsObjects = shape.types.has('object') || shape.item(0).types.has('object');
    const holdsJson = contentType ? isJson(contentType) : holdsObjects && !shape.mayBeScalar;
    const holdsFiles = shape.isBinary || shape.item(0).isBinary;
    const takeFrom = fieldTaker({ name, style, explode, shape }, claimed);
    const needsFiles = shape.refusesText || shape.item(0).refusesText;
    return { name, shape, takeFrom, needsFiles, holdsJson: holdsJson && !holdsFiles };
  });

  return async (body, isMultipart, transport) => {
    if (!isObject(body)) return refusal('must be a form');
    const rest: Json = Object.assign(Object.create(null), body);
    for (const name of nestable) transport.restoreField(rest, name, claimed);
    const taken = declared.map((field) => field.takeFrom(rest));
    const tooDeep = depthFault(taken) ?? depthFault(rest);
    if (tooDeep) return { faults: [tooDeep] };
    const entries = Object.entries(rest).map(([name, sent]) => [
      name,
      convert(sent, checker.shape.others()),
    ]);
    const unreadable: Fault[] = [];
    for (const [index, { name, shape, needsFiles, holdsJson }] of declared.entries()) {
      const sent = taken[index];
      if (sent === undefined) continue;
      let value = holdsJson ? await parseParts(sent, shape) : convert(sent, shape);
      if (isMultipart && needsFiles && ![sent].flat().every(isBinary))
        value = new Unreadable('must be a file');
      if (value instanceof Unreadable)
        unreadable.push({ path: toPointer(name), message: value.message });
      else entries.push([name, value]);
    }
    const verdict = checkValue(Object.fromEntries(entries), checker);
    if (!verdict.faults && unreadable.length === 0)
      return { value: withDefaults(verdict.value, checker.shape) };
    const isNew = ({ path }: Fault): boolean => !unreadable.some((fault) => fault.path === path);
    return { faults: [...unreadable, ...(verdict.faults ?? []).filter(isNew)] };
  };
}

/** A field of JSON, as text or as a file. A list comes as one part, or as a part for each item. */
async function parseParts(sent: unknown, shape: Shape): Promise<unknown> {
  const parts = [sent].flat();
  if (!parts.every((part) => typeof part === 'string' || part instanceof Blob))
    return convert(sent, shape);
  const values: unknown[] = [];
  for (const part of parts) {
    const text = typeof part === 'string' ? part : await part.text();
    try {
      values.push(JSON.parse(text));
    } catch {
      return new Unreadable('must be JSON');
    }
  }
  const [first] = values;
  return values.length === 1 && (Array.isArray(first) || !shape.types.has('array'))
    ? first
    : values;
}
