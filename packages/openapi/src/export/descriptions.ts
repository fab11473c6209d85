import type { Route } from 'one-track';
import { isObject, type Json, pick, type Shape } from 'one-track-validate/internal';
import { statusText } from '../lazy.js';
import { keyOf } from '../upgrade/path-template.js';
import type { Described, Schemas } from './schemas.js';

/** What the steps of a route say about it, in OpenAPI's terms. */
export interface Declared {
  /** Those of the path go by the route's own names, and may not all be in its template. */
  readonly parameters: Json[];
  readonly requestBody: Json | undefined;
  readonly responses: Json;
  /** The statuses with which an invalid request is refused. */
  readonly rejections: number[];
}

const LOCATIONS = { params: 'path', query: 'query', headers: 'header' };

/** Gathers the `description` of each step. Where two speak of one value, both must hold. */
export function declaredBy(route: Route, schemas: Schemas): Declared {
  const parameters = new Map<string, Json & Described>();
  let body: Described | undefined;
  const responses: Json = {};
  const rejections: number[] = [];

  for (const step of route.steps) {
    const [scope, target] = Array.isArray(step) ? step : [undefined, step];
    const description: unknown = (typeof target === 'string' ? scope[target] : target)?.description;
    if (!isObject(description)) continue;
    const { alternate, denyUnknown, nextOnError, httpErrorCode = 400 } = description.config ?? {};
    const needs = (part: string): boolean => !nextOnError && !alternate?.includes(part);
    const read = (given: Json, key: string | number): Described => {
      const { schema, required } = schemas.read(given);
      if (!denyUnknown?.includes(key)) return { schema, required };
      const keyword = schema.properties ? 'additionalProperties' : 'unevaluatedProperties';
      return { schema: { ...schema, [keyword]: false }, required };
    };

    for (const [part, location] of Object.entries(LOCATIONS)) {
      if (!description[part]) continue;
      for (const field of fieldsIn(schemas.read(description[part]).schema, part, schemas)) {
        const named = { name: field.name, in: location };
        const earlier = parameters.get(keyOf(named));
        const notes = pick(field.schema, (note) => /^(description|deprecated)$/.test(note));
        const merged = both(earlier, field, needs(part));
        parameters.set(keyOf(named), { ...named, ...earlier, ...notes, ...field.style, ...merged });
      }
    }
    if (description.body) body = both(body, read(description.body, 'body'), needs('body'));
    for (const [status, given] of Object.entries<Json | string>(description.responses ?? {})) {
      if (!/^([1-5](\d\d|XX)|default)$/.test(status)) {
        throw new TypeError(`"${status}" is not a status, a range such as 4XX, or default`);
      }
      const { description: text, schema } = splitResponse(given);
      const hasBody = schema && !/^(204|205|304)$/.test(status);
      const content = hasBody ? contentOf(read(schema, Number(status)).schema, schemas) : undefined;
      responses[status] ??= { description: statusText(status) ?? 'Any other answer' };
      Object.assign(responses[status], pick({ description: text, content }));
    }
    const validates = [...Object.keys(LOCATIONS), 'body'].some((part) => description[part]);
    if (validates && !nextOnError) rejections.push(httpErrorCode);
  }

  const requestBody = body && { required: body.required, content: bodyContent(body, schemas) };
  return { parameters: [...parameters.values()], requestBody, responses, rejections };
}

/** A query whose schema is a union or a record is one parameter, whose keys are the query's own. */
function fieldsIn(schema: Json, part: string, schemas: Schemas): (Json & Described)[] {
  const shape = schemas.shapeOf(schema);
  const fields = shape.fields();
  if (part === 'query' && fields.length === 0 && (shape.properties().size > 0 || shape.others())) {
    return [{ name: part, schema: { type: 'object', ...schema }, required: false }];
  }
  return fields.flatMap(([name, parts]) =>
    parts.map((field) => {
      const style = part === 'query' ? styleFor(schemas.shapeOf(field)) : {};
      return { name, style, schema: field, required: shape.requires(name) };
    }),
  );
}

/** A query field that holds objects is sent as `where[min]=1`. */
function styleFor(shape: Shape): Json {
  const { types } = shape.item(0);
  const isNested = shape.types.has('object') || types.has('object') || types.has('array');
  return isNested ? { style: 'deepObject', explode: true } : {};
}

function both(earlier: Described | undefined, later: Described, isNeeded: boolean): Described {
  const required = (earlier?.required ?? false) || (isNeeded && later.required);
  const isNew = earlier && JSON.stringify(earlier.schema) !== JSON.stringify(later.schema);
  return { required, schema: isNew ? { allOf: [earlier.schema, later.schema] } : later.schema };
}

function splitResponse(given: Json | string): { description?: string; schema?: Json } {
  if (typeof given === 'string') return { description: given };
  const isPair = isObject(given) && typeof given.description === 'string' && 'schema' in given;
  return isPair ? given : { schema: given };
}

/** The `content` of a response, under the media type that core gives to a value of this schema. */
export function contentOf(schema: Json, schemas: Schemas): Json {
  const { type, format, contentMediaType } = schemas.pool.resolve(schema);
  if (type !== 'string') return { 'application/json': { schema } };
  if (format !== 'binary') return { 'text/plain': { schema } };
  return { [contentMediaType ?? 'application/octet-stream']: { schema } };
}

/** The `content` of a request body. One with a file in any field is a multipart form. */
function bodyContent({ schema }: Described, schemas: Schemas): Json {
  const fields = [...schemas.shapeOf(schema).properties()];
  if (!holdsFile(fields.map(([, field]) => field))) {
    const content = contentOf(schema, schemas);
    return content['text/plain'] ? { ...content, 'application/json': { schema } } : content;
  }
  const restricted = fields.flatMap(([name, field]) => {
    const contentType = fileTypes(field)?.join(', ');
    return contentType ? [[name, { contentType }]] : [];
  });
  const encoding = restricted.length > 0 ? Object.fromEntries(restricted) : undefined;
  return { 'multipart/form-data': pick({ schema, encoding }) };
}

function filesIn({ possible }: Shape): Json[] {
  return possible.filter(({ format }) => format === 'binary');
}

function holdsFile(fields: Shape[]): boolean {
  // The set grows as it is walked. A recursive schema meets its own shapes again.
  const shapes = new Set(fields);
  for (const shape of shapes) {
    if (filesIn(shape).length > 0) return true;
    for (const inner of [shape.item(0), ...shape.properties().values()]) shapes.add(inner);
  }
  return false;
}

/** The media types that a field's files may have, or `undefined` if one of them may have any. */
function fileTypes(field: Shape): string[] | undefined {
  const types = [...filesIn(field), ...filesIn(field.item(0))].flatMap((file) =>
    (file.anyOf ?? [file]).map((choice: Json) => choice.contentMediaType),
  );
  return types.includes(undefined) ? undefined : [...new Set(types)];
}
