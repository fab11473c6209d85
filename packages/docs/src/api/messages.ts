import { COLLECTION_FORMAT } from 'one-track-openapi/internal';
import { asArray, asData, asString, type Data } from './data.js';
import type { Action, Body, Content, Parameter, Response } from './model.js';
import type { Schemas } from './schemas.js';

/** What an operation takes and gives, in one shape for Swagger 2.0 and OpenAPI 3. */
export function readMessages(
  document: Data,
  schemas: Schemas,
  item: Data,
  operation: Data,
): Pick<Action, 'parameters' | 'body' | 'responses'> {
  const isSwagger = document.swagger !== undefined;
  const mediaTypes = (field: string): string[] => {
    const types = asArray(operation[field] ?? document[field]).map(asString);
    return types.length > 0 ? types : ['application/json'];
  };

  const exampleOf = ({ example, examples }: Data): unknown =>
    example ?? schemas.follow(Object.values(asData(examples))[0]).value;

  function readContents({ content, schema, examples }: Data, field = 'consumes'): Content[] {
    if (isSwagger) {
      return mediaTypes(field)
        .map((type) => ({ type, schema: asData(schema), example: asData(examples)[type] }))
        .filter(({ example }) => schema !== undefined || example !== undefined);
    }
    return Object.entries(asData(content)).map(([type, value]) => {
      const media = asData(value);
      return { ...media, type, schema: asData(media.schema), example: exampleOf(media) };
    });
  }

  function readParameter(data: Data): Parameter {
    const common = { ...data, ...readNotes(data), name: asString(data.name) };
    if (isSwagger) {
      // Swagger puts the schema's keywords on the parameter itself.
      const schema = { ...data, [COLLECTION_FORMAT]: data.collectionFormat };
      const example = data.example ?? data['x-example'];
      return { ...common, schema, example, explode: data.collectionFormat === 'multi' };
    }
    const [content] = readContents(data);
    const written = content?.schema ?? asData(data.schema);
    const schema = data.deprecated ? { ...written, deprecated: true } : written;
    return { ...common, schema, example: content?.example ?? exampleOf(data) };
  }

  function readResponse([status, value]: [string, unknown]): Response {
    const data = schemas.follow(value);
    const headers = Object.entries(asData(data.headers)).map(([name, header]) =>
      readParameter({ ...schemas.follow(header), name }),
    );
    const contents = readContents(data, 'produces');
    return { status, description: asString(data.description), headers, contents };
  }

  // An operation's parameter replaces its path's of the same name and place.
  const written = [...asArray(item.parameters), ...asArray(operation.parameters)];
  const all = written.map((each) => schemas.follow(each));
  const declared = [...new Map(all.map((each) => [`${each.in} ${each.name}`, each])).values()];
  const form = declared.filter((each) => each.in === 'formData');
  const isMultipart =
    form.some(({ type }) => type === 'file') ||
    mediaTypes('consumes').includes('multipart/form-data');
  const formType = isMultipart ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  const body = operation.requestBody
    ? schemas.follow(operation.requestBody)
    : declared.find((each) => each.in === 'body');
  const declaredBody = body && { ...readNotes(body), contents: readContents(body) };
  return {
    parameters: declared
      .filter((each) => each.in !== 'body' && each.in !== 'formData')
      .map(readParameter),
    body: form.length > 0 ? bodyOf(form, formType) : declaredBody,
    responses: Object.entries(asData(operation.responses))
      .filter(([status]) => !status.startsWith('x-'))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(readResponse),
  };
}

/** A body of one object. Each field is a schema with a `name`, as Swagger's form parameters are. */
export function bodyOf(fields: Data[], type: string): Body {
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  const properties = Object.fromEntries(fields.map((field) => [field.name, field]));
  const contents = [{ type, schema: { type: 'object', properties, required } }];
  return { description: '', required: required.length > 0, contents };
}

function readNotes({ description, required }: Data): { description: string; required: boolean } {
  return { description: asString(description), required: required === true };
}
