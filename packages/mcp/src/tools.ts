import type { ToolAnnotations, Tool as ToolListing } from '@modelcontextprotocol/server';
import type { AnyRouteManager, Route } from 'one-track';
import { isPlainObject, isReachable, warnOnce } from 'one-track/internal';
import { type RouteInput, routeInput, routeOutput } from 'one-track-openapi/internal';
import { toolInput } from './arguments.js';
import type { ServerOptions, StdioOptions } from './options.js';
import { type ToolOutput, toolOutput } from './schemas.js';

/** A route that has opted in, with what `tools/list` says about it. */
export interface Tool {
  readonly route: Route;
  readonly toRequest: RouteInput['toRequest'];
  readonly output: ToolOutput | undefined;
  readonly listing: ToolListing;
}

interface ToolMeta {
  name?: string | undefined;
  description?: string | undefined;
}

const MAX_NAME_LENGTH = 64;
const TOOL_NAME = /^[\w-]{1,64}$/;

/** Headers that belong to one request. Any other may be how a proxy tells the route who is calling. */
const REQUEST_HEADER = /^(if-.+|(x-)?(idempotency-key|request-id|correlation-id))$/;
const CREDENTIAL = /auth|cookie|token|secret|session|api-?key/;

/** The tools of a router, by name. Throws on an invalid name, or on two tools with one name. */
export function toolsOf(router: AnyRouteManager, options: StdioOptions): Map<string, Tool> {
  const tools = new Map<string, Tool>();
  const sent = Object.keys(options.headers ?? {}).map((name) => name.toLowerCase());
  const listed = options.headerArguments?.map((name) => name.toLowerCase());
  const unmet = new Set<string>();

  /** Whether a header is an argument. It notes a required one that nothing seems to send. */
  function isArgument({ name, required }: RouteInput['headers'][number]): boolean {
    if (sent.includes(name)) return false;
    if (listed) return listed.includes(name);
    if (required && !REQUEST_HEADER.test(name) && !CREDENTIAL.test(name)) unmet.add(name);
    return required && REQUEST_HEADER.test(name);
  }

  for (const route of router.routes) {
    const meta = isReachable(route, 'mcp') && toolMeta(route, options.include);
    if (!meta) continue;
    const name = meta.name ?? derivedName(route);
    if (!TOOL_NAME.test(name)) {
      throw new TypeError(
        `${label(route)}: The tool name "${name}" must be 1 to ${MAX_NAME_LENGTH} letters, digits, _ or -`,
      );
    }
    const holder = tools.get(name);
    if (holder) {
      throw new TypeError(
        `${label(holder.route)} and ${label(route)} would both be the tool "${name}". Give one another name with meta.tool.name`,
      );
    }
    const declared = routeInput(router, route);
    const headers = declared.headers.filter(isArgument);
    const { schema, toRequest } = toolInput({ ...declared, headers });
    const output = toolOutput(routeOutput(route));
    const listing = {
      name,
      description: meta.description ?? describe(route),
      inputSchema: schema as ToolListing['inputSchema'],
      ...(output && { outputSchema: output.schema }),
      annotations: hintsFor(route),
    };
    tools.set(name, { route, toRequest, output, listing });
  }
  if (unmet.size > 0) {
    warnOnce(
      `Tools need headers that are not among their arguments: ${[...unmet].join(', ')}. List those that a model may choose in the option headerArguments, or set it to [] if the connection sends them all`,
    );
  }
  return tools;
}

/** A `meta.tool` of any other shape is the application's own, and does not opt in. */
function toolMeta(route: Route, include: ServerOptions['include']): ToolMeta | undefined {
  const { tool } = route.meta;
  if (typeof tool === 'boolean') return tool ? {} : undefined;
  const isOurs = ([key, value]: [string, unknown]): boolean =>
    (key === 'name' || key === 'description') && (value === undefined || typeof value === 'string');
  if (isPlainObject(tool) && Object.entries(tool).every(isOurs)) return tool;
  const isIncluded = include?.(route);
  // A promise is truthy, and would expose every route.
  if (isIncluded instanceof Promise) throw new TypeError('The option include cannot be async');
  return isIncluded ? {} : undefined;
}

function derivedName(route: Route): string {
  const given = [route.name, route.meta.operationId].find((name) => typeof name === 'string');
  const clean = (text: string): string => text.replace(/[^\w-]+/g, '_');
  const name = /[a-z\d]/i.test(given ?? '')
    ? clean(given as string)
    : clean(`${route.method.toLowerCase()} ${route.path}`).replace(/_$/, '');
  if (name.length <= MAX_NAME_LENGTH) return name;
  // Long names tend to differ at the end, so a checksum of the whole keeps them apart.
  const sum = [...name].reduce((hash, character) => (hash * 31 + character.charCodeAt(0)) >>> 0, 0);
  return `${name.slice(0, MAX_NAME_LENGTH - 9)}_${sum.toString(16).padStart(8, '0')}`;
}

/** A POST may do anything, so clients must not take it for harmless. */
function hintsFor({ method }: Route): ToolAnnotations {
  const readOnlyHint = ['GET', 'HEAD', 'OPTIONS', 'QUERY'].includes(method);
  const idempotentHint = readOnlyHint || method === 'PUT' || method === 'DELETE';
  return { readOnlyHint, destructiveHint: !readOnlyHint, idempotentHint };
}

function describe(route: Route): string {
  const { summary, description } = route.meta;
  const texts = [summary, description].filter((text) => typeof text === 'string' && text);
  return [...new Set(texts)].join('\n\n') || label(route);
}

function label({ method, path }: Route): string {
  return `${method} ${path}`;
}
