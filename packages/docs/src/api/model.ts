import type { Data } from './data.js';
import type { Schemas } from './schemas.js';

/** An API as the manual shows it, whichever format described it. Descriptions are Markdown. */
export interface Api extends Described {
  version: string;
  /** A URL, or a path on the server that has the manual. */
  address: string;
  contact: string;
  modules: Module[];
  schemas: Schemas;
}

/** What an API, a module and an action have in common. */
export interface Described {
  title: string;
  description: string;
  notes: string[];
}

/** A group of actions: a smartdoc module or an OpenAPI tag. */
export interface Module extends Described {
  id: string;
  path: string;
  source: string;
  actions: Action[];
}

/** One operation. */
export interface Action extends Described {
  id: string;
  /** In upper case. */
  method: string;
  /** With parameters in braces. For a webhook, its name. */
  path: string;
  /** Where it is served, if not at the API's base URL. */
  address?: string | undefined;
  /** The API sends this request, and the reader receives it. */
  webhook?: boolean;
  deprecated?: boolean;
  /** What opens it in Swagger UI, such as `#/orders/cancelOrder`. */
  explorerHash?: string;
  parameters: Parameter[];
  body?: Body | undefined;
  responses: Response[];
  /** Any one entry is enough, and needs all its credentials. */
  security: Credential[][];
  middlewares: Middleware[];
  source: string;
}

/** A value in the path, query, headers or cookies. */
export interface Parameter {
  name: string;
  in: string;
  description: string;
  required: boolean;
  schema: Data;
  example?: unknown;
  /** It goes into the request samples, though it is not known to be required. */
  isTypical?: boolean;
  /** As in OpenAPI 3, with `tabDelimited` for Swagger's `tsv` and `json` for a `content` field. */
  style?: string;
  explode?: boolean;
}

/** A request's body. */
export interface Body {
  description: string;
  required: boolean;
  contents: Content[];
}

/** One of the responses of an action. */
export interface Response {
  status: string;
  description: string;
  headers: Parameter[];
  contents: Content[];
}

/** A body in one media type. */
export interface Content {
  type: string;
  schema: Data;
  example?: unknown;
  /** For a form, the Encoding Object of each field. */
  encoding?: unknown;
}

/** What a security scheme asks the caller to send. */
export interface Credential {
  scheme: string;
  /** In words, such as "Bearer token". */
  kind: string;
  description: string;
  scopes: string[];
  /** With a word in capitals in place of the secret. A client certificate has none. */
  sent?: { in: string; name: string; value: string } | undefined;
}

/** A smartdoc middleware. */
export interface Middleware {
  name: string;
  args: URLSearchParams;
}
