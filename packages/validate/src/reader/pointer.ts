import { type Json, own } from './json.js';

/** The JSON pointer for a list of keys. */
export function toPointer(...keys: string[]): string {
  return keys.map((key) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');
}

/** The `$ref` for a list of keys from the top of the document. */
export function toRef(...keys: string[]): string {
  return `#${encodeURI(toPointer(...keys)).replaceAll('#', '%23')}`;
}

/** The keys of the part of a `$ref` that follows `#`. */
export function keysOf(fragment: string): string[] {
  const keys = decodeIfValid(fragment).split('/').slice(1);
  return keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** What a `$ref` names within a document, if it is there. */
export function targetOf(ref: string, document: Json): Json | undefined {
  if (!/^#(\/|$)/.test(ref)) return undefined;
  return ref === '#/' ? document : keysOf(ref.slice(1)).reduce(own, document);
}

/** Decodes percent escapes, unless the text has a percent sign that stands for itself. */
export function decodeIfValid(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
