import { isBinarySchema } from 'one-track-openapi/internal';
import { asData, asString, show, toJson } from '../api/data.js';
import type { Action, Content } from '../api/model.js';
import type { ExampleRequest, Pair } from '../api/request.js';
import { encodeUrl, exampleRequest, isJson, joinPairs } from '../api/request.js';
import { sampleOf } from '../api/sample.js';
import { type Html, html, type Part } from '../html.js';
import { codeTabs, markString } from '../markdown/highlight.js';
import type { Site } from './site.js';

/** A sample's body in both languages. */
interface Body {
  /** Options, whose values are not quoted yet. */
  curl: Pair[];
  /** An expression, and the statements that it needs first. */
  fetch: string;
  setUp?: string;
}

/**
 * The API's base URL, encoded so that it is safe between quotes. Only the browser knows the
 * host and prefix that it came by, so page.js completes a URL that is a path.
 */
export function baseUrl({ server, address }: Site, action?: Action): Html {
  const url = encodeUrl(server ?? action?.address ?? address).replace(/\/$/, '');
  if (url && !url.startsWith('/')) return html`${url}`;
  const kind = server === undefined ? 'data-under-prefix' : 'data-on-host';
  return html`<span ${kind}="${url}">http://HOST${url}</span>`;
}

/** A sample request for an action, as a curl command and as a call of `fetch`. */
export function requestSamples(site: Site, action: Action): Html {
  const request = exampleRequest(site.schemas, action);
  const breakable = request.target.split(/(?=[/?&])/).map((part) => html`<wbr>${part}`);
  const url = html`${baseUrl(site, action)}${breakable}`;
  const streams = action.responses.some(({ contents }) =>
    contents.some(({ type }) => type.startsWith('text/event-stream')),
  );
  const body = request.content && sampleBody(site, request.content);
  const curl = curlCommand(request, url, streams, body);
  return codeTabs({ curl, fetch: fetchCall(request, url, body) });
}

function sampleBody({ schemas }: Site, content: Content): Body {
  const { type, schema, example, encoding } = content;
  const value = example ?? sampleOf(schemas, schema, 'request');
  const ofText = (text: string): Body => ({ curl: [['--data-raw', text]], fetch: toJson(text) });
  if (isJson(content)) {
    const json = toJson(value ?? {});
    return { ...ofText(json.replaceAll('\n', '\n  ')), fetch: `JSON.stringify(${json})` };
  }
  const pairs = Object.entries(asData(value)).flatMap(([name, each]) =>
    [each].flat().map((item): Pair => [name, show(item)]),
  );
  if (type.includes('form-urlencoded')) {
    return ofText(typeof value === 'string' ? value : joinPairs(pairs, '&'));
  }
  if (!type.startsWith('multipart/')) {
    const isText = typeof value === 'string' && (example !== undefined || type.startsWith('text/'));
    return isText ? ofText(value) : { curl: [['--data-binary', '@FILE']], fetch: 'FILE' };
  }

  const properties = asData(schemas.flatten(schema).properties);
  let setUp = 'const form = new FormData();\n';
  const curl: Pair[] = [];
  for (const [name, text] of pairs) {
    const field = schemas.flatten(asData(properties[name]));
    const file = [field, schemas.flatten(asData(field.items))].find(isBinarySchema);
    const allowed = asData(asData(encoding)[name]).contentType ?? file?.contentMediaType;
    const [first] = /^[\w.+-]+\/[\w.+-]+/.exec(asString(allowed)) ?? [];
    // After -F, a name with = in it could pick the file, and so could a value that starts with @.
    const key = name.replaceAll('=', '%3D');
    const upload = `${key}=@FILE${first ? `;type=${first}` : ''}`;
    curl.push(file ? ['-F', upload] : ['--form-string', `${key}=${text}`]);
    setUp += `form.append(${toJson(name)}, ${file ? 'FILE' : toJson(text)});\n`;
  }
  return { curl, fetch: 'form', setUp };
}

/** Writes a request as a curl command. `streams` says that the response is an event stream. */
function curlCommand(request: ExampleRequest, url: Html, streams: boolean, body?: Body): Html {
  const options = request.headers.map(([name, value]): Pair => ['-H', `${name}: ${value}`]);
  options.push(...(body?.curl ?? []));
  const lines = [
    // Without it, curl may hold events back.
    streams && '-N',
    methodOption(request.method, !!body),
    markString(html`'${url}'`),
    ...options.map(([flag, value]) => html`${flag} ${markString(quote(value))}`),
  ].filter(Boolean);
  const onward = html`<span class="unbroken"> \\</span>\n  `;
  const continued = lines.map((line, index) => [index > 0 ? onward : ' ', line]);
  return html`<span class="command"><span class="hljs-keyword">curl</span>${continued}</span>`;
}

/** One word for a POSIX shell. Control characters go, since a terminal would act on them when pasted. */
export function quote(text: string): string {
  return `'${text.replace(/[^\P{Cc}\n]/gu, ' ').replaceAll("'", "'\\''")}'`;
}

function methodOption(method: string, hasBody: boolean): string {
  if (method === 'GET' && !hasBody) return '';
  // With -X HEAD, curl would wait for a body.
  if (method === 'HEAD' && !hasBody) return '--head';
  return `-X ${/^[A-Z]+$/.test(method) ? method : quote(method)}`;
}

/** Writes a request as a call of `fetch`, which cannot send TRACE, or a body with GET or HEAD. */
function fetchCall({ method, headers }: ExampleRequest, url: Html, body?: Body): Html | undefined {
  if (/^(TRACE|CONNECT)$/.test(method) || (body && /^(GET|HEAD)$/.test(method))) return undefined;
  const options = [
    method !== 'GET' && `method: ${toJson(method)}`,
    headers.length > 0 && `headers: ${toJson(Object.fromEntries(headers))}`,
    body && `body: ${body.fetch}`,
  ].flatMap((option) => (option ? `  ${option.replaceAll('\n', '\n  ')},\n` : []));
  const init = options.length > 0 && marked(`, {\n${options.join('')}}`);
  return html`<span class="script">${marked(body?.setUp ?? '')}const response = await fetch(${markString(html`"${url}"`)}${init});</span>`;
}

function marked(code: string): Part {
  const pieces = code.split(/("(?:[^"\\]|\\.)*")/);
  return pieces.map((piece, index) => (index % 2 ? markString(piece) : piece));
}
