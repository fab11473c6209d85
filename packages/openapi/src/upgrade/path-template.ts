import { numbered } from '../document/names.js';

/** The `{name}` parts of a path. */
export const TEMPLATE = /\{([^{}]+)\}/g;

/** A first segment that can only be a host, in a server URL that was written without its scheme. */
export const BARE_HOST = /^(localhost|[^/]+:\d+|[^/]+\.[a-z]{2,}|[\d.]{7,}|\[[\da-f:]+\])(?=\/|$)/i;

/** The names in a path template, in order. */
export function namesIn(path: string): string[] {
  return Array.from(path.matchAll(TEMPLATE), ([, name]) => name as string);
}

/**
 * The template that a document's path is served as. Documents add `#variant` or `?query` to tell
 * operations apart, though neither is part of a request's path. A repeated `{id}` becomes `{id_2}`.
 */
export function servedTemplate(path: string): string {
  const seen = new Set<string>();
  return path.replace(/\{([^{}]+)\}|[?#].*/gs, (_whole, name?: string) => {
    if (name === undefined) return '';
    const free = seen.has(name) ? numbered(name, new Set([...namesIn(path), ...seen])) : name;
    seen.add(free);
    return `{${free}}`;
  });
}
