// Mistakes in a document that would turn validation off if they were ignored like unknown fields.
import { describeValue } from 'one-track/internal';
import { isObject, type Json } from 'one-track-validate/internal';

const CHECKED_FIELDS = ['security', 'parameters', 'requestBody'];
const SPELLINGS = new Map(CHECKED_FIELDS.map((field) => [field.toLowerCase(), field]));

const LOCATIONS = ['path', 'query', 'header', 'cookie', 'querystring'];
const SWAGGER_LOCATIONS = ['path', 'query', 'header', 'body', 'formData'];
const STYLES = 'matrix label simple form spaceDelimited pipeDelimited deepObject cookie'.split(' ');
const COLLECTION_FORMATS = ['csv', 'ssv', 'tsv', 'pipes', 'multi'];

/** Throws if the document's `security` stands where it has no effect. */
export function checkDocument(document: Json): void {
  checkSpelling(document);
  if (Array.isArray(document.components?.security)) {
    throw new Error('The field security stands in components. Put it at the top of the document');
  }
}

/** Throws if an operation is not an object, or has a rule where it has no effect. */
export function checkOperation(operation: Json, isSwagger: boolean): void {
  if (!isObject(operation)) {
    throw new Error(`An operation is an object, not ${describeValue(operation)}`);
  }
  checkSpelling(operation);
  const { responses, requestBody } = operation;
  const inner = CHECKED_FIELDS.find((field) => responses?.[field] !== undefined);
  if (inner) throw new Error(`The field ${inner} stands in responses. Put it on the operation`);
  if (!isObject(requestBody)) return;
  if (isSwagger) throw new Error('Swagger 2.0 has no requestBody. Use a parameter with "in: body"');
  if ('schema' in requestBody && !requestBody.content) {
    throw new Error('The schema of requestBody belongs under content and a media type');
  }
}

/** Throws if a parameter could not be read as its author meant. */
export function checkParameter(parameter: Json, isSwagger: boolean): void {
  const { name, type, schema, content } = parameter;
  const locations = isSwagger ? SWAGGER_LOCATIONS : LOCATIONS;
  if (typeof name !== 'string' || !locations.includes(parameter.in)) {
    throw new Error(
      `The parameter ${describeValue(name)} needs a name, and "in" as one of ${locations.join(', ')}`,
    );
  }
  if (!isSwagger && type !== undefined && !schema && !content) {
    throw new Error(`The type of the parameter "${name}" belongs under schema`);
  }
  const [field, known] = isSwagger ? ['collectionFormat', COLLECTION_FORMATS] : ['style', STYLES];
  const value = parameter[field];
  if (value !== undefined && !known.includes(value)) {
    throw new Error(
      `The parameter "${name}" has the ${field} ${describeValue(value)}. Use ${known.join(', ')}`,
    );
  }
}

function checkSpelling(node: Json): void {
  for (const key of Object.keys(node)) {
    const meant = SPELLINGS.get(key.toLowerCase());
    if (meant && meant !== key) throw new Error(`The field "${key}" must be spelled ${meant}`);
  }
}
