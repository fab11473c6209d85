import { toJson } from '../api/data.js';
import type { ExampleBody, ExampleRequest } from '../api/request.js';
import { type Html, html } from '../html.js';
import { markString } from '../markdown/highlight.js';

/** Its value is not quoted yet. */
type Option = [flag: string, value: string];

/** Writes a request as a curl command. `streams` says that the response is an event stream. */
export function curlCommand(request: ExampleRequest, url: Html, streams: boolean): Html {
  const { method, headers, body } = request;
  const options = headers.map(([name, value]): Option => ['-H', `${name}: ${value}`]);
  if (body) options.push(...bodyOptions(body));
  const lines = [
    // Without it, curl may hold events back.
    streams && '-N',
    methodOption(method, !!body),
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

function bodyOptions(body: ExampleBody): Option[] {
  if (body.kind === 'file') return [['--data-binary', '@FILE']];
  if (body.kind === 'text') return [['--data-raw', body.text]];
  if (body.kind === 'json') return [['--data-raw', toJson(body.value).replaceAll('\n', '\n  ')]];
  return body.parts.map(({ name, text, type }) => {
    // After -F, a name with = in it could pick the file, and so could a value that starts with @.
    const key = name.replaceAll('=', '%3D');
    if (text !== undefined) return ['--form-string', `${key}=${text}`];
    return ['-F', `${key}=@FILE${type ? `;type=${type}` : ''}`];
  });
}
