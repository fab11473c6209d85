import { type Json, pick, type Shape } from 'one-track-validate/internal';
import type { Schemas } from './schemas.js';

/** The `content` of a response, under the media type that core gives to a value of this schema. */
export function contentOf(schema: Json, schemas: Schemas): Json {
  const {
    type,
    format,
    contentMediaType = 'application/octet-stream',
  } = schemas.pool.resolve(schema);
  if (type !== 'string') return { 'application/json': { schema } };
  return { [format === 'binary' ? contentMediaType : 'text/plain']: { schema } };
}

/** The `content` of a request body. One with a file in any field is a multipart form. */
export function bodyContent(schema: Json, schemas: Schemas): Json {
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
