import { RouteManager } from 'one-track';
import { describeValue } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import type { Operation } from '../upgrade/contract.js';
import { BARE_HOST, TEMPLATE } from '../upgrade/path-template.js';
import type { FromOpenAPIOptions } from './options.js';

/** The route pattern for a path template, in which only braces have a meaning. */
export function toPattern(template: string): string {
  const parts = template.split(TEMPLATE);
  const pieces = parts.map((part, index) => {
    if (index % 2 === 0) return literal(part);
    const standsBare = /^[a-z_]\w*$/i.test(part) && /^($|[/.-])/.test(parts[index + 1] as string);
    return standsBare ? `:${part}` : `:"${part.replace(/["\\]/g, '\\$&')}"`;
  });
  return pieces.join('');
}

/** The pattern that stands before every path. */
export function prefixOf(document: Json, { basePath, versioning }: FromOpenAPIOptions): string {
  const written: string = basePath ?? document.basePath ?? serverPath(document.servers?.[0]);
  const base = toPattern(written.replace(/\/+$/, ''));
  if (!versioning) return base;
  const version = `/v${majorOf(document.info?.version)}`;
  return versioning === 'before' ? version + base.replace(/^(?=[^/])/, '/') : base + version;
}

/**
 * The operations that can have a route. Of several that match the same requests, the first whose
 * path has no `#` or `?` is kept. `warn` is told of each that is left out or served differently.
 */
export function routable(
  operations: readonly Operation[],
  warn: (message: string) => void,
): Operation[] {
  const keyOf = ({ method, template }: Operation): string =>
    `${method} ${template.replace(TEMPLATE, '{}').replace(/\/$/, '')}`;
  const hasSuffix = ({ path }: Operation): boolean => /[?#]/.test(path);
  const winners = new Map<string, Operation>();
  for (const operation of operations) {
    const key = keyOf(operation);
    const earlier = winners.get(key);
    if (!earlier || (hasSuffix(earlier) && !hasSuffix(operation))) winners.set(key, operation);
  }
  return operations.filter((operation) => {
    const { label, path, template } = operation;
    const winner = winners.get(keyOf(operation)) as Operation;
    if (winner !== operation) {
      warn(`${label} has no route, because ${winner.label} matches the same requests`);
    } else if (template !== path.replace(/#.*/s, '')) {
      warn(`${label} is served as ${template}, because a route has no query and no repeated name`);
    }
    return winner === operation;
  });
}

/** Why the router does not take a pattern, or `undefined` if it does. */
export function patternError(pattern: string): string | undefined {
  try {
    new RouteManager().GET(pattern, () => {});
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function literal(text: string): string {
  return text.replace(/%(?![\da-f]{2})/gi, '%25').replace(/[{}()[\]+?!:*\\]/g, '\\$&');
}

function serverPath({ url = '', variables }: Json = {}): string {
  const filled = String(url)
    .trim()
    .replace(TEMPLATE, (whole, name) => variables?.[name]?.default ?? whole)
    .replace(/[?#].*/s, '');
  const path = filled.replace(/^([^/]*:)?\/\/[^/]*|^\.(?=\/|$)/, '').replace(BARE_HOST, '');
  const [unfilled] = path.match(TEMPLATE) ?? [];
  if (unfilled) {
    throw new Error(
      `The server variable ${unfilled} has no default. Give it one, or set the option basePath`,
    );
  }
  return path;
}

function majorOf(version: unknown): string {
  const major = /^v?(\d+)/i.exec(String(version))?.[1];
  if (major !== undefined) return major;
  throw new Error(
    `versioning needs an info.version that begins with a number, not ${describeValue(version)}`,
  );
}
