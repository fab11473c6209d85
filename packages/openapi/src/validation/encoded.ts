// A separator that is percent-encoded is part of an item, which only the undecoded request shows.
import { decodeIfValid } from 'one-track-validate/internal';
import { lazy } from '../lazy.js';

/** Splits a parameter's value where it was sent with a literal separator. `undefined` if it was not. */
export type RawSplitter = (name: string, value: string, separator: string) => string[] | undefined;

type Decode = (raw: string) => string;

/** The splitter for the values of a query string or a URL-encoded form. */
export function querySplitter(querystring: unknown): RawSplitter | undefined {
  return pairSplitter(querystring, /&/, (raw) => decodeIfValid(raw.replaceAll('+', ' ')));
}

/** The splitter for the values of a `cookie` header. */
export function cookieSplitter(header: unknown): RawSplitter | undefined {
  return pairSplitter(header, /\s*;\s*/, decodeIfValid);
}

/** The splitter for the path parameters that fill a segment of this template by themselves. */
export function pathSplitter(path: unknown, template: string): RawSplitter | undefined {
  if (typeof path !== 'string' || !path.includes('%')) return undefined;
  // From the end, because a base path and mount paths stand in front of the template.
  const backwards = (text: string): string[] => text.replace(/\/$/, '').split('/').reverse();
  return (name, value, separator) => {
    const raw = backwards(path)[backwards(template).indexOf(`{${name}}`)];
    const isSame = raw !== undefined && decodeIfValid(raw) === value;
    return isSame ? splitLiteral(raw, separator, decodeIfValid) : undefined;
  };
}

function pairSplitter(text: unknown, between: RegExp, decode: Decode): RawSplitter | undefined {
  if (typeof text !== 'string' || !text.includes('%')) return undefined;
  const rawValues = lazy(() => {
    const pairs = text.split(between);
    return new Map(pairs.map((pair) => [decode(pair), pair.slice(pair.indexOf('=') + 1)]));
  });
  return (name, value, separator) =>
    splitLiteral(rawValues().get(`${name}=${value}`) ?? '', separator, decode);
}

function splitLiteral(raw: string, separator: string, decode: Decode): string[] | undefined {
  return raw.includes(separator) ? raw.split(separator).map(decode) : undefined;
}
