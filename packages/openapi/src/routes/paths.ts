import { RouteManager } from 'one-track';
import { describeValue } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';
import { cached } from '../lazy.js';
import type { Operation } from '../upgrade/contract.js';
import { BARE_HOST, TEMPLATE } from '../upgrade/path-template.js';
import type { FromOpenAPIOptions } from './options.js';

/** The characters that have a meaning in a route pattern. */
const SPECIAL = /[{}()[\]+?!:*\\]/g;

/** The route pattern for a path template, in which only braces have a meaning. */
export function toPattern(template: string): string {
  const parts = template.split(TEMPLATE);
  const pieces = parts.map((part, index) => {
    if (index % 2 === 0) return part.replace(/%(?![\da-f]{2})/gi, '%25').replace(SPECIAL, '\\$&');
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
  const major = /^v?(\d+)/i.exec(String(document.info?.version))?.[1];
  if (major === undefined) {
    const given = describeValue(document.info?.version);
    throw new Error(`versioning needs an info.version that begins with a number, not ${given}`);
  }
  const version = `/v${major}`;
  return versioning === 'before' ? version + base.replace(/^(?=[^/])/, '/') : base + version;
}

/**
 * The operations that can have a route. Of several that match the same requests, the first whose
 * path has no `#` or `?` is kept. `warn` is told of each that is left out or served differently.
 */
export function routable(operations: Operation[], warn: (message: string) => void): Operation[] {
  const byKey = new Map<string, Operation[]>();
  const rivals = operations.map((operation) => {
    const shape = operation.template.replace(TEMPLATE, '{}').replace(/\/$/, '');
    const same = cached(byKey, `${operation.method} ${shape}`, () => []);
    same.push(operation);
    return same;
  });
  return operations.filter((operation, index) => {
    const { label, path, template } = operation;
    const same = rivals[index] as Operation[];
    const winner = same.find((rival) => !/[?#]/.test(rival.path)) ?? (same[0] as Operation);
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

function serverPath({ url = '', variables }: Json = {}): string {
  const filled = String(url)
    .trim()
    .replace(TEMPLATE, (whole, name) => variables?.[name]?.default ?? whole)
    .replace(/[?#].*/s, '');
  const path = filled.replace(/^([^/]*:)?\/\/[^/]*|^\.(?=\/|$)/, '').replace(BARE_HOST, '');
  const [unfilled] = path.match(TEMPLATE) ?? [];
  if (!unfilled) return path;
  throw new Error(
    `The server variable ${unfilled} has no default. Give it one, or set the option basePath`,
  );
}
