import { FILE, type Json, pick, type Shape } from 'one-track-validate/internal';
import { templatesOf, WILDCARD } from '../export/places.js';
import type { Described } from '../export/schemas.js';
import { isForm, isJson } from '../validation/media-type.js';
import { asObject, type Definitions } from './definitions.js';

/** A value that a route takes, with its schema inlined. */
export interface Declared extends Described {
  readonly name: string;
  /** The Parameter Object, which says how a path or query value is serialised. */
  readonly parameter?: Json | undefined;
}

/** The request body of a route, in the media type that is best to send. */
export interface DeclaredBody extends Declared {
  /** It may be a range, such as `image/*`. */
  readonly type: string;
}

/** One field of a route's flat input. Its name is unique among the route's fields. */
export interface InputField extends Declared {
  readonly in: 'params' | 'query' | 'body';
  /** Its name within that part of the request. The field that is the whole body has none. */
  readonly key: string | undefined;
  readonly shape: Shape;
  /** Whether its value is a file, or an array of files. */
  readonly isFile: boolean;
}

/** Lists the path parameters, the query fields and the body's top-level fields, in that order. */
export function fieldsOf(
  pattern: string,
  parameters: ReadonlyMap<string, Declared>,
  body: DeclaredBody | undefined,
  definitions: Definitions,
): { fields: InputField[]; allowsOthers: boolean } {
  const inPath = pathValues(pattern, parameters);
  const inQuery = [...parameters.values()].filter(({ parameter }) => parameter?.in === 'query');
  const inUrl = new Set([...inPath, ...inQuery].map(({ name }) => name));
  const properties = body && propertiesOf(body, definitions);
  const isFlat = properties?.every(({ name }) => !inUrl.has(name)) === true;
  const inBody = isFlat ? properties : body ? [wholeBody(body)] : [];
  const taken = new Set(inBody.map(({ name }) => name));

  const fieldsIn = (part: InputField['in'], values: Declared[]): InputField[] =>
    values.map((value) => {
      let { name } = value;
      if (part !== 'body') while (taken.has(name)) name = `${part}.${name}`;
      taken.add(name);
      const key = part === 'body' && !isFlat ? undefined : value.name;
      const shape = definitions.shapeOf(value.schema);
      // In JSON, a binary string can only be a string.
      const takesFiles = part === 'body' && !isJson(body?.type ?? '');
      const isFile = takesFiles && (shape.isBinary || shape.item(0).isBinary);
      return { ...value, name, in: part, key, shape, isFile };
    });
  const fields = [fieldsIn('params', inPath), fieldsIn('query', inQuery), fieldsIn('body', inBody)];
  const allowsOthers = isFlat && !!body && definitions.shapeOf(body.schema).others() !== undefined;
  return { fields: fields.flat(), allowsOthers };
}

function pathValues(pattern: string, parameters: ReadonlyMap<string, Declared>): Declared[] {
  const templates = templatesOf(pattern);
  const types = new Map(templates.flatMap(({ keys }) => keys.map((key) => [key.name, key.type])));
  return [...types].map(([name, type]) => {
    const required = templates.every(({ keys }) => keys.some((key) => key.name === name));
    const declared = parameters.get(`path ${name}`);
    if (type === 'param') return { schema: { type: 'string' }, ...declared, name, required };
    const description = declared?.schema.description ?? WILDCARD;
    return { name, required, schema: { type: 'string', description } };
  });
}

function wholeBody({ name, required, schema, type }: DeclaredBody): Declared {
  const isData = isJson(type) || isForm(type) || /^(text|\*)\//.test(type);
  // OpenAPI 3.1 describes an upload by its media type alone.
  const isUpload = !isData && Object.keys(schema).every((keyword) => keyword === 'description');
  return { name, required, schema: { ...schema, ...(isUpload && FILE) } };
}

/** Returns `undefined` for a body that is not one object, such as an array, a record or a union. */
function propertiesOf(body: Declared, definitions: Definitions): Declared[] | undefined {
  const shape = definitions.shapeOf(body.schema);
  const fields = shape.fields();
  const isRecord =
    fields.length === 0 && (shape.others() || !shape.certain.some((part) => part.properties));
  const isUnion = fields.length < shape.properties().size;
  if (!shape.isOnly('object') || isRecord || isUnion) return undefined;
  return fields.flatMap(([name, schemas]) => {
    const parts = schemas.map(asObject);
    const notes = pick(Object.assign({}, ...parts), (key) => /^(description|default)$/.test(key));
    const schema = parts.length === 1 ? (parts[0] as Json) : { ...notes, allOf: parts };
    if (definitions.shapeOf(schema).certain.some((part) => part.readOnly)) return [];
    return [{ name, required: body.required && shape.requires(name), schema }];
  });
}
