import { type Json, pick, type Shape } from 'one-track-validate/internal';
import { templatesOf, WILDCARD } from '../export/templates.js';
import { isForm, isJson } from '../validation/media-type.js';
import type { DeclaredBody, DeclaredParameter, DeclaredRequest } from './declared.js';
import { asObject, type Definitions } from './definitions.js';

/** One field of a route's flat input. */
export interface InputField {
  /** Unique among the route's fields. */
  readonly name: string;
  readonly in: 'params' | 'query' | 'body';
  /** Its name within that part of the request. The field that is the whole body has none. */
  readonly key: string | undefined;
  readonly required: boolean;
  readonly schema: Json;
  readonly shape: Shape;
  /** Whether its value is a file, or an array of files. */
  readonly isFile: boolean;
  /** The declaration that says how a path or query value is serialised. */
  readonly parameter?: DeclaredParameter | undefined;
}

/** The fields of a route. */
export interface Fields {
  readonly fields: readonly InputField[];
  /** Whether the body explicitly allows properties besides the listed ones. */
  readonly allowsOthers: boolean;
}

type Draft = Omit<InputField, 'shape' | 'isFile'>;

/** Lists the path parameters, the query fields and the body's top-level fields, in that order. */
export function fieldsOf(
  pattern: string,
  { parameters, body }: DeclaredRequest,
  definitions: Definitions,
): Fields {
  const inUrl = [...pathFields(pattern, parameters), ...parameters.flatMap(queryField)];
  const bodyShape = body && definitions.shapeOf(body.schema);
  const properties = body && bodyShape && propertyFields(body, bodyShape, definitions);
  const isFlat = properties?.every(({ name }) => !inUrl.some((field) => field.name === name));
  const inBody = isFlat ? (properties as Draft[]) : body ? [wholeBody(body)] : [];

  const taken = new Set(inBody.map(({ name }) => name));
  const fields = [...inUrl, ...inBody].map((field): InputField => {
    let { name } = field;
    if (field.in !== 'body') while (taken.has(name)) name = `${field.in}.${name}`;
    taken.add(name);
    const shape = definitions.shapeOf(field.schema);
    // In JSON, a binary string can only be a string.
    const takesFiles = field.in === 'body' && !isJson(body?.type ?? '');
    const isFile = takesFiles && (shape.isBinary || shape.item(0).isBinary);
    return { ...field, name, shape, isFile };
  });
  return { fields, allowsOthers: isFlat === true && bodyShape?.others() !== undefined };
}

function pathFields(pattern: string, parameters: readonly DeclaredParameter[]): Draft[] {
  const templates = templatesOf(pattern);
  const types = new Map(templates.flatMap(({ keys }) => keys.map((key) => [key.name, key.type])));
  return [...types].map(([name, type]) => {
    const required = templates.every(({ keys }) => keys.some((key) => key.name === name));
    const parameter = parameters.find((item) => item.in === 'path' && item.name === name);
    const field = { name, in: 'params', key: name, required } as const;
    if (type === 'param') {
      return { ...field, parameter, schema: parameter?.schema ?? { type: 'string' } };
    }
    const description = parameter?.schema.description ?? WILDCARD;
    return { ...field, schema: { type: 'string', description } };
  });
}

function queryField(parameter: DeclaredParameter): Draft[] {
  const { name, in: part, required, schema } = parameter;
  return part === 'query' ? [{ name, in: part, key: name, required, schema, parameter }] : [];
}

function wholeBody({ required, schema, type }: DeclaredBody): Draft {
  const isData = isJson(type) || isForm(type) || /^(text|\*)\//.test(type);
  // OpenAPI 3.1 describes an upload by its media type alone.
  const isUpload = !isData && Object.keys(schema).every((keyword) => keyword === 'description');
  const file = isUpload ? { type: 'string', format: 'binary' } : {};
  return { name: 'body', in: 'body', key: undefined, required, schema: { ...schema, ...file } };
}

/** Returns `undefined` for a body that is not one object, such as an array, a record or a union. */
function propertyFields(
  body: DeclaredBody,
  shape: Shape,
  definitions: Definitions,
): Draft[] | undefined {
  const fields = shape.fields();
  const isRecord =
    fields.length === 0 && (shape.others() || !shape.certain.some((part) => part.properties));
  if (!shape.isOnly('object') || isRecord || fields.length < shape.properties().size)
    return undefined;
  return fields.flatMap(([name, schemas]) => {
    const parts = schemas.map(asObject);
    const notes = pick(Object.assign({}, ...parts), (key) => /^(description|default)$/.test(key));
    const schema = parts.length === 1 ? (parts[0] as Json) : { ...notes, allOf: parts };
    if (definitions.shapeOf(schema).certain.some((part) => part.readOnly)) return [];
    const required = body.required && shape.requires(name);
    return [{ name, in: 'body', key: name, required, schema }];
  });
}
