/** The kinds of thing in a manual that have a URL of their own. */
export type Kind = 'guide' | 'module' | 'action' | 'schema' | 'image';

/**
 * A link made of a query alone. It is the one relative URL that means the same with and without a
 * trailing slash, under a prefix that the server never sees.
 */
export function linkTo(kind: Kind, id: string): string {
  return `?${new URLSearchParams({ [kind]: id }).toString().replaceAll('%2F', '/')}`;
}

/** The link to the list of schemas. */
export const SCHEMAS = linkTo('schema', '');

/** A heading's anchor, spelled as GitHub does, so that links written there work here. */
export function slug(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');
}

/** Returns a function that makes each name unique, by numbering those that it has seen before. */
export function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let count = 1; taken.has(unique); count++) unique = `${name}-${count}`;
    taken.add(unique);
    return unique;
  };
}

/** The id of an action that has no name: `GET /pets/{id}` gives `get-pets-id`. */
export function actionId({ method, path }: { method: string; path: string }): string {
  return [method.toLowerCase(), ...(path.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? [])].join('-');
}
