import { validateHeaderName } from 'node:http';
import { isBinarySchema, toPathValue, toQueryPairs } from 'one-track-openapi/internal';
import { asData, asString, show } from './data.js';
import type { Action, Content } from './model.js';
import { sampleOf } from './sample.js';
import type { Schemas } from './schemas.js';

/** A name with its value, not yet encoded. */
export type Pair = [name: string, value: string];

/** The body of a sample. A part without `text` is a file, which may need a media type. */
export type ExampleBody =
  | { kind: 'json'; value: unknown }
  | { kind: 'text'; text: string }
  | { kind: 'parts'; parts: { name: string; text?: string; type?: string | undefined }[] }
  | { kind: 'file' };

/** A sample request, before it is written for curl or for `fetch`. */
export interface ExampleRequest {
  method: string;
  /** The encoded path and query, to put after the API's base URL. */
  target: string;
  headers: Pair[];
  body: ExampleBody | undefined;
}

/** A request with an action's required parameters, those that have an example, and a body. */
export function exampleRequest(schemas: Schemas, action: Action): ExampleRequest {
  const { target, headers } = targetAndHeaders(schemas, action);
  const content = preferredContent(action.body?.contents ?? []);
  if (content && !content.type.startsWith('multipart/')) {
    headers.push(['Content-Type', content.type.includes('*') ? 'application/json' : content.type]);
  }
  return {
    method: action.method === 'ALL' ? (content ? 'POST' : 'GET') : action.method,
    target: encodeUrl(target),
    // `fetch` throws on an invalid name, and curl reads one that starts with @ as a file to send.
    headers: headers
      .filter(([name]) => isHeaderName(name))
      .map(([name, value]) => [name, value.replace(/\s/g, ' ')]),
    body: content && exampleBody(schemas, content),
  };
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

function isHeaderName(name: string): boolean {
  try {
    validateHeaderName(name);
    return true;
  } catch {
    return false;
  }
}

function exampleBody(schemas: Schemas, content: Content): ExampleBody {
  const value = content.example ?? sampleOf(schemas, content.schema, 'request');
  if (isJson(content)) return { kind: 'json', value: value ?? {} };
  const pairs = Object.entries(asData(value)).flatMap(([name, each]) =>
    [each].flat().map((item): Pair => [name, show(item)]),
  );
  if (content.type.includes('form-urlencoded')) {
    return { kind: 'text', text: typeof value === 'string' ? value : joinPairs(pairs, '&') };
  }
  if (content.type.startsWith('multipart/')) {
    const properties = asData(schemas.flatten(content.schema).properties);
    const parts = pairs.map(([name, text]) => {
      const field = schemas.flatten(asData(properties[name]));
      const file = [field, schemas.flatten(asData(field.items))].find(isBinarySchema);
      if (!file) return { name, text };
      const written = asData(asData(content.encoding)[name]).contentType ?? file.contentMediaType;
      return { name, type: /^[\w.+-]+\/[\w.+-]+/.exec(asString(written))?.[0] };
    });
    return { kind: 'parts', parts };
  }
  const isText = content.example !== undefined || content.type.startsWith('text/');
  return isText && typeof value === 'string' ? { kind: 'text', text: value } : { kind: 'file' };
}

function targetAndHeaders(schemas: Schemas, action: Action): { target: string; headers: Pair[] } {
  const sent = action.parameters
    .filter((each) => each.required || each.example !== undefined || each.isTypical)
    .map(({ in: place, name, style = 'form', explode = true, example, schema }) => {
      const value = example ?? sampleOf(schemas, schema, 'request', name);
      return { in: place, name, style, explode, value };
    });
  for (const { sent: credential } of action.security[0] ?? []) {
    if (credential) sent.push({ ...credential, style: 'form', explode: true });
  }
  const sentIn = (place: string): typeof sent => sent.filter((each) => each.in === place);
  const pairsIn = (place: string): Pair[] =>
    sentIn(place).map((each) => [each.name, toPathValue(each.value, each)]);

  const values = new Map(pairsIn('path'));
  // The separators of the matrix style stay as they are.
  const segment = (name: string): string =>
    encode(values.get(name) ?? name).replace(/^%3B.*/, (all) =>
      all.replace(/%3[BD]/g, decodeURIComponent),
    );
  // A document may add `#variant` or `?query` to a path, to tell operations apart.
  const path = action.path
    .replace(/#.*/s, '')
    .split(/\{([^{}]+)\}/)
    .map((part, index) => (index % 2 ? segment(part) : part))
    .join('');
  const pairs = sentIn('query').flatMap((each) => toQueryPairs(each.value, each));
  const query = pairs.join('&').replaceAll('+', '%20');
  const cookie = joinPairs(pairsIn('cookie'), '; ');
  const headers = pairsIn('header');
  if (cookie) headers.push(['Cookie', cookie]);
  return { target: query ? `${path}${path.includes('?') ? '&' : '?'}${query}` : path, headers };
}

/** Encodes pairs as in a query string. */
function joinPairs(pairs: readonly Pair[], separator: string): string {
  return pairs.map((pair) => pair.map(encode).join('=')).join(separator);
}

/** Commas stay, because a server splits a list on them before it decodes. */
export function encode(text: string): string {
  // Going through bytes replaces a lone surrogate, on which encoding would throw.
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll('%2C', ',');
}
