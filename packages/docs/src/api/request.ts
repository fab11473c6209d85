import { toPathValue, toQueryPairs } from 'one-track-openapi/internal';
import { asString, type Data } from './data.js';
import type { Action, Content, Parameter } from './model.js';
import { sampleOf } from './sample.js';
import type { Schemas } from './schemas.js';

/** A name with its value, not yet encoded. */
export type Pair = [name: string, value: string];

/** A sample request, before it is written for curl or for `fetch`. */
export interface ExampleRequest {
  method: string;
  /** The encoded path and query, to put after the API's base URL. */
  target: string;
  headers: Pair[];
  /** What describes its body. */
  content: Content | undefined;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** A request with an action's required parameters, those that have an example, and a body. */
export function exampleRequest(schemas: Schemas, action: Action): ExampleRequest {
  const madeUp = ({ schema, name }: Parameter) => sampleOf(schemas, schema, 'request', name);
  const sent: Data[] = action.parameters
    .filter((each) => each.required || each.example !== undefined || each.isTypical)
    .map((each) => ({ ...each, example: each.example ?? madeUp(each) }));
  sent.push(...(action.security[0] ?? []).flatMap((credential) => credential.sent ?? []));
  const sentIn = (place: string): Data[] => sent.filter((each) => each.in === place);
  const pairsIn = (place: string): Pair[] =>
    sentIn(place).map((each) => [asString(each.name), toPathValue(each.example, each)]);

  const path = fillPath(action.path, new Map(pairsIn('path')));
  const pairs = sentIn('query').flatMap((each) => toQueryPairs(each.example, each));
  const query = pairs.join('&').replaceAll('+', '%20');
  const cookie = joinPairs(pairsIn('cookie'), '; ');
  const content = preferredContent(action.body?.contents ?? []);
  const headers = pairsIn('header');
  if (cookie) headers.push(['Cookie', cookie]);
  if (content && !content.type.startsWith('multipart/')) {
    headers.push(['Content-Type', content.type.includes('*') ? 'application/json' : content.type]);
  }
  return {
    method: action.method === 'ALL' ? (content ? 'POST' : 'GET') : action.method,
    target: encodeUrl(query ? `${path}${path.includes('?') ? '&' : '?'}${query}` : path),
    // `fetch` throws on an invalid name, and curl reads one that starts with @ as a file to send.
    headers: headers
      .filter(([name]) => HEADER_NAME.test(name))
      .map(([name, value]) => [name, value.replace(/\s/g, ' ')]),
    content,
  };
}

function fillPath(template: string, values: Map<string, string>): string {
  // A document may add `#variant` or `?query` to a path, to tell operations apart.
  return template.replace(/#.*/s, '').replace(/\{([^{}]+)\}/g, (_whole, name) => {
    const value = encode(values.get(name) ?? name);
    // The separators of the matrix style stay as they are.
    return value.startsWith('%3B') ? value.replace(/%3[BD]/g, decodeURIComponent) : value;
  });
}

/** Encodes what a URL cannot hold, and the brackets and braces that curl would read as patterns. */
export function encodeUrl(url: string): string {
  const [, origin = '', rest = ''] = /^(\w+:\/\/\[[\da-f:.]+\])?(.*)$/is.exec(url) ?? [];
  const toEscapes = (text: string): string =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
  return origin + rest.replace(/[^\w!$%&()*+,./:;=?@~-]+/g, toEscapes);
}

/** The media type to show in examples: JSON where there is a choice. */
export function preferredContent(contents: readonly Content[]): Content | undefined {
  return contents.find(isJson) ?? contents[0];
}

/** Whether a body is sent as JSON. */
export function isJson({ type }: Content): boolean {
  return /[/+]json\s*(;|$)|^\*\/\*/i.test(type);
}

/** Encodes pairs as in a query string. */
export function joinPairs(pairs: readonly Pair[], separator: string): string {
  return pairs.map((pair) => pair.map(encode).join('=')).join(separator);
}

/** Commas stay, because a server splits a list on them before it decodes. */
export function encode(text: string): string {
  // Going through bytes replaces a lone surrogate, on which encoding would throw.
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll('%2C', ',');
}
