// Tool arguments are JSON, so a file travels as base64. It is never read from a path.
import { Buffer } from 'node:buffer';
import { RouteError } from 'one-track';
import type { InputField, Json, RouteInput } from 'one-track-openapi/internal';

const FORMAT =
  'The content of the file as base64, or as a data URL such as data:image/png;base64,…';

/** The route's input schema, with a base64 string in place of each file. */
export function withBase64Files({ schema, fields }: RouteInput): Json {
  const files = fields.filter(({ isFile }) => isFile);
  const replaced = files.map(({ name, shape, schema: own }) => {
    const description = [own.description, FORMAT].filter(Boolean).join('\n\n');
    const file = { type: 'string', contentEncoding: 'base64' };
    return [name, { ...(shape.isBinary ? file : { type: 'array', items: file }), description }];
  });
  return { ...schema, properties: { ...schema.properties, ...Object.fromEntries(replaced) } };
}

/** The arguments, with a `File` in place of each base64 string that stands for one. */
export function decodeFiles({ fields }: RouteInput, given: Json): Json {
  const files = fields.filter(({ isFile, name }) => isFile && Object.hasOwn(given, name));
  const decoded = files.map((field) => {
    const value = given[field.name];
    const decode = (item: unknown): unknown => (item === null ? null : toFile(item, field));
    return [field.name, Array.isArray(value) ? value.map(decode) : decode(value)];
  });
  return { ...given, ...Object.fromEntries(decoded) };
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
