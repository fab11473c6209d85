import { RouteError } from 'one-track';
import {
  freeName,
  type InputField,
  type InputRequest,
  type Json,
  type RouteInput,
} from 'one-track-openapi/internal';
import { decodeFiles, withBase64Files } from './files.js';
import { forStrictClients } from './schemas.js';

/** A route's input as a tool's arguments. */
export interface ToolInput {
  readonly schema: Json;
  toRequest(given: Json): Promise<InputRequest>;
}

/** Some clients reject every tool of a server if one argument has another name. */
const SAFE_NAME = /^[\w.-]{1,64}$/;

/** The arguments for a route's fields and for `headers`. A field's own name works in a call too. */
export function toolInput(input: RouteInput, headers: RouteInput['headers']): ToolInput {
  const taken = new Set(input.fields.map(({ name }) => name));
  // The cut leaves room for the number that tells two names apart.
  const unused = (name: string): string => freeName(name.slice(0, 60), taken);
  const safe = (name: string): string => (SAFE_NAME.test(name) ? name : unused(name));
  const fields = new Map(input.fields.map((field) => [safe(field.name), field]));
  const headerFields = new Map(headers.map((header) => [unused(header.name), header]));

  const schema = withBase64Files(input);
  const properties = Object.fromEntries([
    ...Array.from(fields, ([name, field]) => [name, schema.properties[field.name]]),
    ...Array.from(headerFields, ([name, header]) => [name, header.schema]),
  ]);
  const required = [...fields, ...headerFields].flatMap(([name, of]) => (of.required ? name : []));

  async function toRequest(given: Json): Promise<InputRequest> {
    const values = Object.entries(given)
      .filter(([name, value]) => !headerFields.has(name) && !isLeftOut(value, fields.get(name)))
      .map(([name, value]) => [fields.get(name)?.name ?? name, value]);
    const request = await input.toRequest(decodeFiles(input, Object.fromEntries(values)));
    for (const [name, header] of headerFields) {
      if (given[name] === undefined || given[name] === null) continue;
      const value = String(given[name]);
      if (/[^\t -~]/.test(value)) throw new RouteError(400, `The field "${name}" must be ASCII`);
      request.headers[header.name] = value;
    }
    return request;
  }

  const listed = { ...schema, properties, ...(required.length > 0 && { required }) };
  return { schema: forStrictClients(listed), toRequest };
}

/** Models send null for what they mean to leave out. */
function isLeftOut(value: unknown, field: InputField | undefined): boolean {
  if (value !== null || !field || field.required) return false;
  return field.shape.types.size > 0 && !field.shape.types.has('null');
}
