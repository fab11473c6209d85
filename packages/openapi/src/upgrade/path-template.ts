import type { Json } from 'one-track-validate/internal';
import { numbered } from '../document/names.js';

/** The `{name}` parts of a path. */
export const TEMPLATE = /\{([^{}]+)\}/g;

/** A first segment that can only be a host, in a server URL that was written without its scheme. */
export const BARE_HOST = /^(localhost|[^/]+:\d+|[^/]+\.[a-z]{2,}|[\d.]{7,}|\[[\da-f:]+\])(?=\/|$)/i;

/** The names in a path template, in order. */
function namesIn(path: string): string[] {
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

/** What two parameters have in common if they are the same one. */
export function keyOf({ name, in: location }: Json): string {
  if (location === 'body') return location;
  return `${location} ${location === 'header' ? name.toLowerCase() : name}`;
}

/** The parameters, with exactly one required path parameter for each name in the served template. */
export function agreeingWith(path: string, declared: Json[], follow: (node: Json) => Json): Json[] {
  const originals = namesIn(path);
  const served = namesIn(servedTemplate(path));
  const query = [...new URLSearchParams(/\?([^#]*)/.exec(path)?.[1])];
  const missing = new Set(served);
  const kept = declared.flatMap((parameter) => {
    const written = follow(parameter);
    if (written.in !== 'path') return [parameter];
    // In `/search?q={term}`, what is called a path parameter is sent in the query.
    const inQuery = query.filter(([, value]) => value === `{${written.name}}`);
    const inPath = served.filter((_name, index) => originals[index] === written.name);
    for (const name of inPath) missing.delete(name);
    const isRight = (name: string): boolean => name === written.name && written.required === true;
    return [
      ...inQuery.map(([name]) => ({ ...written, name, in: 'query' })),
      ...inPath.map((name) => (isRight(name) ? parameter : { ...written, name, required: true })),
    ];
  });
  const schema = { type: 'string' };
  return [...kept, ...[...missing].map((name) => ({ name, in: 'path', required: true, schema }))];
}
