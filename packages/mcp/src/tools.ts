import type { ToolAnnotations, Tool as ToolListing } from '@modelcontextprotocol/server';
import type { AnyRouteManager, Route } from 'one-track';
import { isPlainObject } from 'one-track/internal';
import { type RouteInput, routeInput } from 'one-track-openapi/internal';
import { withBase64Files } from './files.js';
import type { ServerOptions } from './options.js';

/** A route that has opted in, with what `tools/list` says about it. */
export interface Tool {
  readonly route: Route;
  readonly input: RouteInput;
  readonly listing: ToolListing;
}

interface ToolMeta {
  name?: string | undefined;
  description?: string | undefined;
}

const MAX_NAME_LENGTH = 64;
const TOOL_NAME = /^[\w-]{1,64}$/;

const READ_ONLY = { readOnlyHint: true, destructiveHint: false, idempotentHint: true };
const REPLACES = { readOnlyHint: false, destructiveHint: true, idempotentHint: true };
// A POST may do anything, so clients must not take it for harmless.
const MAY_DO_ANYTHING = { readOnlyHint: false, destructiveHint: true, idempotentHint: false };
const HINTS = new Map<string, ToolAnnotations>([
  ...['GET', 'HEAD', 'OPTIONS', 'QUERY'].map((method) => [method, READ_ONLY] as const),
  ...['PUT', 'DELETE'].map((method) => [method, REPLACES] as const),
]);

/** The tools of a router, by name. Throws on an invalid name, or on two tools with one name. */
export function toolsOf(router: AnyRouteManager, { include }: ServerOptions): Map<string, Tool> {
  const tools = new Map<string, Tool>();
  for (const route of router.routes) {
    const meta = toolMeta(route, include);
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
    const input = routeInput(router, route);
    const listing = {
      name,
      description: meta.description ?? describe(route),
      inputSchema: withBase64Files(input) as ToolListing['inputSchema'],
      annotations: HINTS.get(route.method) ?? MAY_DO_ANYTHING,
    };
    tools.set(name, { route, input, listing });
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

function describe(route: Route): string {
  const { summary, description } = route.meta;
  const texts = [summary, description].filter((text) => typeof text === 'string' && text);
  return [...new Set(texts)].join('\n\n') || label(route);
}

function label({ method, path }: Route): string {
  return `${method} ${path}`;
}
