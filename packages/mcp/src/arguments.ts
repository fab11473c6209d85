import { Buffer } from 'node:buffer';
import { RouteError } from 'one-track';
import { freeName, type InputField, type Json, type RouteInput } from 'one-track-openapi/internal';
import { forStrictClients } from './schemas.js';

/** Some clients reject every tool of a server if one argument has another name. */
const SAFE_NAME = /^[\w.-]{1,64}$/;

const FILE_FORMAT =
  'The content of the file as base64, or as a data URL such as data:image/png;base64,…';

/** A route's fields and headers as a tool's arguments. A field's own name works in a call too. */
export function toolInput(input: RouteInput): Pick<RouteInput, 'schema' | 'toRequest'> {
  const taken = new Set(input.fields.map(({ name }) => name));
  // The cut leaves room for the number that tells two names apart.
  const unused = (name: string): string => freeName(name.slice(0, 60), taken);
  const safe = (name: string): string => (SAFE_NAME.test(name) ? name : unused(name));
  const fields = new Map(input.fields.map((field) => [safe(field.name), field]));
  const headerFields = new Map(input.headers.map((header) => [unused(header.name), header]));

  const schemaOf = (field: InputField): Json =>
    field.isFile ? fileSchema(field) : input.schema.properties[field.name];
  const properties = Object.fromEntries([
    ...Array.from(fields, ([name, field]) => [name, schemaOf(field)]),
    ...Array.from(headerFields, ([name, header]) => [name, header.schema]),
  ]);
  const required = [...fields, ...headerFields].flatMap(([name, of]) => (of.required ? name : []));

  async function toRequest(given: Json): ReturnType<RouteInput['toRequest']> {
    const sent = Object.entries(given)
      .filter(([name, value]) => !headerFields.has(name) && !isLeftOut(value, fields.get(name)))
      .map(([name, value]) => [fields.get(name)?.name ?? name, value]);
    const values = Object.fromEntries(sent);
    for (const field of input.fields) {
      if (!field.isFile || !Object.hasOwn(values, field.name)) continue;
      const value = values[field.name];
      const decode = (item: unknown): unknown => (item === null ? null : toFile(item, field));
      values[field.name] = Array.isArray(value) ? value.map(decode) : decode(value);
    }
    const request = await input.toRequest(values);
    for (const [name, header] of headerFields) {
      if (given[name] === undefined || given[name] === null) continue;
      const value = String(given[name]);
      if (/[^\t -~]/.test(value)) throw new RouteError(400, `The field "${name}" must be ASCII`);
      request.headers[header.name] = value;
    }
    return request;
  }

  const listed = { ...input.schema, properties, ...(required.length > 0 && { required }) };
  return { schema: forStrictClients(listed), toRequest };
}

/** Models send null for what they mean to leave out. */
function isLeftOut(value: unknown, field: InputField | undefined): boolean {
  if (value !== null || !field || field.required) return false;
  return field.shape.types.size > 0 && !field.shape.types.has('null');
}

/** Tool arguments are JSON, so a file travels as base64. It is never read from a path. */
function fileSchema({ shape, schema }: InputField): Json {
  const description = [schema.description, FILE_FORMAT].filter(Boolean).join('\n\n');
  const file = { type: 'string', contentEncoding: 'base64' };
  return { ...(shape.isBinary ? file : { type: 'array', items: file }), description };
}

function toFile(value: unknown, { name, shape }: InputField): File {
  const text = typeof value === 'string' ? value : '';
  const [prefix = '', givenType] = /^data:([^,]*?);base64,/.exec(text) ?? [];
  const base64 = text.slice(prefix.length).replace(/\s/g, '');
  const bytes = Buffer.from(base64, 'base64');
  // The decoder skips what is not base64, so the test is whether the value survives a round trip.
  if (text !== value || bytes.toString('base64') !== base64) {
    throw new RouteError(400, `The field "${name}" must be the content of a file as base64`);
  }
  const schemas = (shape.isBinary ? shape : shape.item(0)).certain;
  const declaredType = schemas.find((schema) => schema.contentMediaType)?.contentMediaType;
  return new File([bytes], name, { type: givenType || declaredType || 'application/octet-stream' });
}
