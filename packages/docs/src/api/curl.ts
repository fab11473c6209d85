import { asData, show } from './data.js';
import type { Action, Content } from './model.js';
import { exampleRequest, joinPairs, type Pair } from './request.js';
import { sampleOf } from './sample.js';
import { isFile, type Schemas } from './schemas.js';

/** A curl command in parts. */
export interface Curl {
  /** The option that sets the method, ready for the shell. A plain GET needs none. */
  method: string;
  /** The encoded path and query, to put after the API's address. */
  target: string;
  /** Their values are not quoted yet. */
  options: [flag: string, value: string][];
}

// curl reads a header that starts with @ as the name of a file to send.
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** An example call of an action. */
export function toCurl(schemas: Schemas, action: Action): Curl {
  const { target, headers } = exampleRequest(schemas, action);
  const content = preferredContent(action.body?.contents ?? []);
  const isMultipart = content?.type.startsWith('multipart/');
  if (content && !isMultipart) {
    headers.push(['Content-Type', content.type.includes('*') ? 'application/json' : content.type]);
  }
  const options: Curl['options'] = headers
    .filter(([name]) => HEADER_NAME.test(name))
    .map(([name, value]) => ['-H', `${name}: ${value.replace(/\s/g, ' ')}`]);
  if (content) options.push(...bodyOptions(schemas, content));
  const method = action.method === 'ALL' ? (content ? 'POST' : 'GET') : action.method;
  return { method: methodOption(method, !!content), target: encodeUrl(target), options };
}

/** Encodes what a URL cannot hold, and the brackets and braces that curl would read as patterns. */
export function encodeUrl(url: string): string {
  const [, origin = '', rest = ''] = /^(\w+:\/\/\[[\da-f:.]+\])?(.*)$/is.exec(url) ?? [];
  const toEscapes = (text: string): string =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
  return origin + rest.replace(/[^\w!$%&()*+,./:;=?@~-]+/g, toEscapes);
}

/** One word for a POSIX shell. Control characters go, since a terminal would act on them when pasted. */
export function quote(text: string): string {
  return `'${text.replace(/[^\P{Cc}\n]/gu, ' ').replaceAll("'", "'\\''")}'`;
}

/** The media type to show in examples: JSON where there is a choice. */
export function preferredContent(contents: readonly Content[]): Content | undefined {
  return contents.find(isJson) ?? contents[0];
}

/** Whether a body is sent as JSON. */
export function isJson({ type }: Content): boolean {
  return /[/+]json\s*(;|$)|^\*\/\*/i.test(type);
}

function methodOption(method: string, hasBody: boolean): string {
  if (method === 'GET' && !hasBody) return '';
  // With -X HEAD, curl would wait for a body.
  if (method === 'HEAD' && !hasBody) return '--head';
  return `-X ${/^[A-Z]+$/.test(method) ? method : quote(method)}`;
}

function bodyOptions(schemas: Schemas, content: Content): Curl['options'] {
  const flat = schemas.flatten(content.schema);
  const value = content.example ?? sampleOf(schemas, content.schema, 'request');
  if (isJson(content)) {
    return [['--data-raw', JSON.stringify(value ?? {}, null, 2).replaceAll('\n', '\n  ')]];
  }
  const pairs = Object.entries(asData(value)).flatMap(([name, each]) =>
    [each].flat().map((item): Pair => [name, show(item)]),
  );
  if (content.type.includes('form-urlencoded')) {
    return [['--data-raw', typeof value === 'string' ? value : joinPairs(pairs, '&')]];
  }
  if (content.type.startsWith('multipart/')) {
    return pairs.map(([name, text]) => {
      const field = schemas.flatten(asData(asData(flat.properties)[name]));
      const isUpload = isFile(field) || isFile(schemas.flatten(asData(field.items)));
      // After -F, a name with = in it could pick the file, and so could a value that starts with @.
      const key = name.replaceAll('=', '%3D');
      return isUpload ? ['-F', `${key}=@FILE`] : ['--form-string', `${key}=${text}`];
    });
  }
  const isText = content.example !== undefined || content.type.startsWith('text/');
  return isText && typeof value === 'string'
    ? [['--data-raw', value]]
    : [['--data-binary', '@FILE']];
}
