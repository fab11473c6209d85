import type { Route } from 'one-track';
import { warnOnce } from 'one-track/internal';
import { COLLECTION_FORMAT, type Json, pick } from 'one-track-validate/internal';
import { declaredBy, keyOf } from '../export/descriptions.js';
import { Schemas } from '../export/schemas.js';
import { originOf } from '../origin.js';
import { essenceOf, isJson } from '../validation/media-type.js';
import type { Definitions } from './definitions.js';

/** A parameter of a route, with its schema inlined. */
export interface DeclaredParameter {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  readonly schema: Json;
  /** An OpenAPI style, `tabDelimited` for Swagger's `tsv`, or `json` for a value sent as JSON. */
  readonly style: string;
  readonly explode: boolean;
}

/** The request body of a route, in the media type that is best to send. */
export interface DeclaredBody {
  readonly required: boolean;
  readonly schema: Json;
  /** It may be a range, such as `image/*`. */
  readonly type: string;
}

/** What a route declares about its requests. */
export interface DeclaredRequest {
  readonly parameters: readonly DeclaredParameter[];
  readonly body: DeclaredBody | undefined;
}

/** One document's description of the request, and the way to follow its references. */
interface Source {
  readonly operation: Json;
  readonly resolve: (node: Json) => Json;
  readonly inline: (schema: unknown) => Json;
}

const SWAGGER_STYLES: Json = { tsv: 'tabDelimited', ssv: 'spaceDelimited', pipes: 'pipeDelimited' };

/** Reads a route's document and its steps. As in `toOpenAPI`, the document wins. */
export function declaredRequest(route: Route, definitions: Definitions): DeclaredRequest {
  const origin = originOf(route);
  const schemas = new Schemas((advice, isEmpty) => {
    if (isEmpty)
      warnOnce(`${route.method} ${route.path} lacks flags and tool arguments. ${advice}`);
  });
  const sources: Source[] = [];
  if (origin) {
    const { operation, components } = origin;
    sources.push({
      operation,
      resolve: (node) => components.resolve(node),
      inline: definitions.inliner((ref) => components.at(ref).upgraded()),
    });
  }
  sources.push({
    operation: declaredBy(route, schemas),
    resolve: (node) => node,
    inline: definitions.inliner(($ref) => schemas.pool.resolve({ $ref })),
  });

  const parameters = new Map<string, DeclaredParameter>();
  for (const source of sources) {
    for (const written of source.operation.parameters ?? []) {
      const parameter = source.resolve(written);
      const key = keyOf(parameter);
      if (!parameters.has(key)) parameters.set(key, readParameter(parameter, source));
    }
  }
  const withBody = sources.find(({ operation }) => operation.requestBody);
  return { parameters: [...parameters.values()], body: withBody && readBody(withBody) };
}

function readParameter(parameter: Json, { inline }: Source): DeclaredParameter {
  const { in: location, required = false, description, deprecated } = parameter;
  const name = location === 'header' ? parameter.name.toLowerCase() : parameter.name;
  const [type = '', media] = Object.entries<Json>(parameter.content ?? {})[0] ?? [];
  const swaggerStyle = SWAGGER_STYLES[parameter.schema?.[COLLECTION_FORMAT]];
  const style = isJson(type)
    ? 'json'
    : (swaggerStyle ?? parameter.style ?? (location === 'query' ? 'form' : 'simple'));
  const schema = {
    ...inline(media?.schema ?? parameter.schema),
    ...pick({ description, deprecated }),
  };
  const { explode = style === 'form' } = parameter;
  return { name, in: location, required, schema, style, explode };
}

function readBody({ operation, resolve, inline }: Source): DeclaredBody {
  const { content = {}, required = false, description } = resolve(operation.requestBody);
  const types = Object.keys(content);
  // Multipart comes before other forms, because only it can carry files.
  const type =
    types.find(isJson) ??
    types.find((name) => essenceOf(name) === 'multipart/form-data') ??
    types[0] ??
    '*/*';
  return { required, type, schema: { ...pick({ description }), ...inline(content[type]?.schema) } };
}
