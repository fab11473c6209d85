/** Joins patterns into one with a leading slash and no trailing one. The root is `/`. */
export function joinPaths(base: string, path: string): string {
  return asSuffix(base) + asSuffix(path) || '/';
}

function asSuffix(path: string): string {
  const rooted = /^\{*\//.test(path) ? path : `/${path}`;
  // `//` ends in an empty segment, which must survive being joined again.
  return rooted.endsWith('/') && !rooted.endsWith('//') ? rooted.slice(0, -1) : rooted;
}
