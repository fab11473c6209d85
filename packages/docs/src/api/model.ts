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
  notes?: string[];
  /** Where in the code a smartdoc module or action is. */
  source?: string;
}

/** A group of actions: a smartdoc module or an OpenAPI tag. */
export interface Module extends Described {
  id: string;
  path?: string;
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
  /** Smartdoc's. `args` is a query string. */
  middlewares?: { name: string; args: string }[];
}

/** A value in the path, query, headers or cookies. Its other fields are a Parameter Object's. */
export interface Parameter extends Data {
  name: string;
  description: string;
  required: boolean;
  schema: Data;
  /** It goes into the request samples, though it is not known to be required. */
  isTypical?: boolean;
}

/** A request's body. */
export interface Body {
  description: string;
  required?: boolean;
  contents: Content[];
}

/** One of the responses of an action. */
export interface Response extends Body {
  status: string;
  headers: Parameter[];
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
  sent?: { in: string; name: string; example: string } | undefined;
}
