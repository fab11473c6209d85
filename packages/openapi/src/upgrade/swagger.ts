import type { Json } from 'one-track-validate/internal';
import { COLLECTION_FORMAT, isExtension, mapValues, pick } from 'one-track-validate/internal';

const MULTIPART = 'multipart/form-data';
const FORM_TYPES = ['application/x-www-form-urlencoded', MULTIPART];

const PARAMETER_FIELDS = /^(name|in|description|required|allowEmptyValue)$/;
const SCHEMA_FIELDS =
  /^(\$ref|type|format|default|enum|pattern|multipleOf|uniqueItems|x-nullable|(min|max)(imum|Length|Items)|exclusive(Min|Max)imum)$/;

const QUERY_STYLES: Json = {
  csv: { style: 'form', explode: false },
  ssv: { style: 'spaceDelimited', explode: false },
  pipes: { style: 'pipeDelimited', explode: false },
  multi: { style: 'form', explode: true },
};

const FLOWS: Json = { application: 'clientCredentials', accessCode: 'authorizationCode' };

/** A Swagger operation, whose parameters and responses are not references, laid out as OpenAPI 3. */
export function fromSwaggerOperation(written: Json, document: Json): Json {
  const inherited: Json = { consumes: document.consumes, produces: document.produces };
  const { consumes, produces, schemes, ...operation } = { ...inherited, ...pick(written) };
  const all: Json[] = operation.parameters;
  const body = all.find((parameter) => parameter.in === 'body');
  const fields = all.filter((parameter) => parameter.in === 'formData');
  const types: string[] = [consumes ?? []].flat();
  return pick({
    ...operation,
    parameters: all.filter((parameter) => !/^(body|formData)$/.test(parameter.in)).map(toParameter),
    requestBody: body ? toBody(body, types) : fields.length ? toForm(fields, types) : undefined,
    responses: mapValues(operation.responses, (response, status) =>
      isExtension(status) ? response : toResponse(response ?? {}, [produces ?? []].flat()),
    ),
  });
}

/** A Swagger security definition as an OpenAPI 3 security scheme. */
export function fromSwaggerScheme(written: Json): Json {
  if (written.type === 'basic') return { ...written, type: 'http', scheme: 'basic' };
  if (written.type !== 'oauth2') return written;
  const { flow, authorizationUrl, tokenUrl, scopes = {}, ...scheme } = written;
  const details = pick({
    authorizationUrl: /^(implicit|accessCode)$/.test(flow) ? authorizationUrl : undefined,
    tokenUrl: flow === 'implicit' ? undefined : tokenUrl,
    scopes,
  });
  return { ...scheme, flows: { [FLOWS[flow] ?? flow]: details } };
}

function toParameter(written: Json): Json {
  const format = written.type === 'array' ? (written.collectionFormat ?? 'csv') : undefined;
  const style = /^(query|formData)$/.test(written.in) ? QUERY_STYLES[format] : undefined;
  const isField = (key: string): boolean => PARAMETER_FIELDS.test(key) || isExtension(key);
  return {
    ...pick(written, (key) => isField(key) && !SCHEMA_FIELDS.test(key)),
    ...style,
    schema:
      written.schema ??
      toSchema(written, style || (format === 'csv' && written.in !== 'query') ? undefined : format),
  };
}

function toSchema(written: Json, collectionFormat: string | undefined): Json {
  const { items } = written;
  const innerFormat = items?.type === 'array' ? (items.collectionFormat ?? 'csv') : undefined;
  return pick({
    ...pick(written, (key) => SCHEMA_FIELDS.test(key)),
    items: items && toSchema(items, innerFormat),
    [COLLECTION_FORMAT]: collectionFormat,
  });
}

function toBody({ description, required, schema = {} }: Json, types: string[]): Json {
  const content = toContent(types.length ? types : ['application/json'], () => ({ schema }));
  return pick({ description, required, content });
}

function toForm(written: Json[], consumes: string[]): Json {
  const fields = Object.fromEntries(written.map((field) => [field.name, toParameter(field)]));
  const required = written.filter((field) => field.required).map((field) => field.name);
  const properties = mapValues(fields, ({ schema, description }) =>
    pick({ ...schema, description }),
  );
  const encoding = pick(mapValues(fields, ({ style, explode }) => style && { style, explode }));
  const media = pick({
    schema: pick({ type: 'object', properties, required: required.length ? required : undefined }),
    encoding: Object.keys(encoding).length ? encoding : undefined,
  });
  const declared = consumes.filter((type) => FORM_TYPES.some((form) => type.startsWith(form)));
  const usual = written.some(({ type }) => type === 'file') ? [MULTIPART] : FORM_TYPES;
  const content = toContent(declared.length ? declared : usual, () => media);
  return { required: required.length > 0, content };
}

function toResponse({ schema, examples, headers, ...response }: Json, produces: string[]): Json {
  if (headers) response.headers = mapValues(headers, toParameter);
  if (!schema) return response;
  // Text and files are not sent as JSON, so nothing is known of their type.
  const usual = /^(string|file)$/.test(schema.type) ? '*/*' : 'application/json';
  const media = (type: string): Json => pick({ schema, example: examples?.[type] });
  return { ...response, content: toContent(produces.length ? produces : [usual], media) };
}

function toContent(types: string[], media: (type: string) => Json): Json {
  return Object.fromEntries(types.map((type) => [type, media(type)]));
}
