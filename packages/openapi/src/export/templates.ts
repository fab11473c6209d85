import { type Key, parse, type Text, type Token } from 'path-to-regexp';

/** The description of a wildcard's parameter. */
export const WILDCARD = 'One or more path segments, with the slashes between them';

/** One way to write a route's path, with each optional group either present or absent. */
export interface Template {
  /** The path with `{}` for each parameter. OpenAPI takes paths of one shape for the same path. */
  readonly shape: string;
  readonly keys: readonly Key[];
  /** The template as a key of `paths`. */
  readonly path: string;
  /** What `path` calls each parameter, without the characters that would end a name early. */
  readonly names: readonly string[];
}

/** The templates of a route's pattern, the shortest first. */
export function templatesOf(pattern: string): Template[] {
  return spellOut(parse(pattern).tokens).map((tokens) => {
    const parts = tokens.map((token) =>
      token.type === 'text' ? token.value.replace(/[{}?# ]/g, encodeURIComponent) : '{}',
    );
    const shape = `/${parts.join('').replace(/^\/|\/$/g, '')}`;
    const keys = tokens.filter((token) => token.type !== 'text');
    const names = keys.map(({ name }) => name.replace(/[{}/]/g, encodeURIComponent));
    const unused = [...names];
    return { shape, keys, names, path: shape.replaceAll('{}', () => `{${unused.shift()}}`) };
  });
}

function spellOut([first, ...rest]: readonly Token[]): (Text | Key)[][] {
  if (!first) return [[]];
  const heads = first.type === 'group' ? [[], ...spellOut(first.tokens)] : [[first]];
  const tails = spellOut(rest);
  return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
}
