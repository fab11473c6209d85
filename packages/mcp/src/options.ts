import type { Context, Route } from 'one-track';
import { BOOLEAN, FUNCTION, isRecord, type Rule, STRING } from 'one-track/internal';

/** The options that both MCP transports have. */
export interface ServerOptions {
  /** The server's name, as MCP clients show it. */
  name: string;
  /** The server's version. */
  version: string;
  /** Makes a route a tool although it has no `meta.tool`. A route with `tool: false` never is one. */
  include?: ((route: Route) => unknown) | undefined;
  /** The declared request headers that are arguments of a tool. Never list one that proves who is calling. */
  headerArguments?: readonly string[] | undefined;
  /** Receives the real error behind each 5xx of a tool. The default writes it to the console. */
  onError?: ((error: unknown, ctx: Context) => unknown) | undefined;
}

/** The options of `mcp`. */
export interface McpOptions extends ServerOptions {
  /** The other web origins whose pages may call the tools, such as `https://app.example.com`. */
  origins?: readonly string[] | undefined;
  /** Sends a tool's 401, or its 403 with `WWW-Authenticate`, as the HTTP response, so that the client can sign in. */
  challenge?: boolean | undefined;
}

/** The options of `serveStdio`. */
export interface StdioOptions extends ServerOptions {
  /** The request headers of every tool call, such as `authorization`. */
  headers?: Readonly<Record<string, string | string[] | undefined>> | undefined;
}

const isHeaderValue = (item: unknown): boolean => item === undefined || STRING.accepts(item);
const LABEL: Rule = {
  is: 'a string that is not empty',
  accepts: (value) => STRING.accepts(value) && value !== '',
  required: true,
};
const SHARED = {
  name: LABEL,
  version: LABEL,
  include: FUNCTION,
  headerArguments: {
    is: 'an array of header names',
    accepts: (value: unknown) => Array.isArray(value) && value.every(STRING.accepts),
  },
  onError: FUNCTION,
};

/** The rules for the options of `mcp`. */
export const HTTP_RULES: Record<string, Rule> = {
  ...SHARED,
  challenge: BOOLEAN,
  origins: {
    is: 'an array of origins without a path, such as ["https://app.example.com"]',
    accepts: (value) =>
      Array.isArray(value) && value.every((item) => /^[a-z][\w+.-]*:\/\/[^/*\s]+$/i.test(item)),
  },
};

/** The rules for the options of `serveStdio`. */
export const STDIO_RULES: Record<string, Rule> = {
  ...SHARED,
  headers: {
    is: 'an object of strings',
    accepts: (value) => isRecord(value) && Object.values(value).flat().every(isHeaderValue),
  },
};
