import { asArray, asData, asString, type Data } from './data.js';
import type { Action, Body, Content, Parameter, Response } from './model.js';
import type { Schemas } from './schemas.js';

const STYLES = new Map([
  ['ssv', 'spaceDelimited'],
  ['tsv', 'tabDelimited'],
  ['pipes', 'pipeDelimited'],
]);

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

  function readContents(message: Data, field: 'consumes' | 'produces'): Content[] {
    if (isSwagger) {
      const { schema, examples } = message;
      return mediaTypes(field)
        .map((type) => ({ type, schema: asData(schema), example: asData(examples)[type] }))
        .filter(({ example }) => schema !== undefined || example !== undefined);
    }
    return Object.entries(asData(message.content)).map(([type, media]) => ({
      type,
      schema: asData(asData(media).schema),
      example: exampleOf(asData(media), schemas),
      encoding: asData(media).encoding,
    }));
  }

  function readParameter(data: Data): Parameter {
    const common = {
      name: asString(data.name),
      in: asString(data.in),
      description: asString(data.description),
      required: data.required === true,
    };
    if (isSwagger) {
      // Swagger puts the schema's keywords on the parameter itself.
      const format = asString(data.collectionFormat);
      const style = STYLES.get(format) ?? 'form';
      const example = data.example ?? data['x-example'];
      return { ...common, schema: data, example, style, explode: format === 'multi' };
    }
    const [content] = readContents(data, 'consumes');
    const style = content ? 'json' : asString(data.style) || 'form';
    const schema = content?.schema ?? asData(data.schema);
    return {
      ...common,
      schema: data.deprecated ? { ...schema, deprecated: true } : schema,
      example: content?.example ?? exampleOf(data, schemas),
      style,
      explode: Boolean(data.explode ?? (style === 'form' && data.in === 'query')),
    };
  }

  function readBody(data: Data): Body {
    const contents = readContents(data, 'consumes');
    return { description: asString(data.description), required: data.required === true, contents };
  }

  function readResponse([status, value]: [string, unknown]): Response {
    const data = schemas.follow(value);
    const headers = Object.entries(asData(data.headers)).map(([name, header]) =>
      readParameter({ ...schemas.follow(header), name, in: 'header' }),
    );
    const contents = readContents(data, 'produces');
    return { status, description: asString(data.description), headers, contents };
  }

  // An operation's parameter replaces its path's of the same name and place.
  const written = [...asArray(item.parameters), ...asArray(operation.parameters)];
  const all = written.map((each) => schemas.follow(each));
  const declared = [...new Map(all.map((each) => [`${each.in} ${each.name}`, each])).values()];
  const form = declared.filter((each) => each.in === 'formData');
  const body = operation.requestBody
    ? schemas.follow(operation.requestBody)
    : declared.find((each) => each.in === 'body');
  return {
    parameters: declared
      .filter((each) => each.in !== 'body' && each.in !== 'formData')
      .map(readParameter),
    body: form.length > 0 ? formBody(form, mediaTypes('consumes')) : body && readBody(body),
    responses: Object.entries(asData(operation.responses))
      .filter(([status]) => !status.startsWith('x-'))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(readResponse),
  };
}

function exampleOf({ example, examples }: Data, schemas: Schemas): unknown {
  return example ?? schemas.follow(Object.values(asData(examples))[0]).value;
}

function formBody(fields: Data[], consumes: string[]): Body {
  const isMultipart =
    fields.some(({ type }) => type === 'file') || consumes.includes('multipart/form-data');
  const type = isMultipart ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  const required = fields.filter((field) => field.required).map(({ name }) => name);
  const properties = Object.fromEntries(fields.map((field) => [field.name, field]));
  const contents = [{ type, schema: { type: 'object', properties, required } }];
  return { description: '', required: required.length > 0, contents };
}
