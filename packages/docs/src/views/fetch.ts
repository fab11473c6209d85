import { toJson } from '../api/data.js';
import type { ExampleBody, ExampleRequest } from '../api/request.js';
import { type Html, html, type Part } from '../html.js';
import { markString } from '../markdown/highlight.js';

/** Writes a request as a call of `fetch`, which cannot send TRACE, or a body with GET or HEAD. */
export function fetchCall({ method, headers, body }: ExampleRequest, url: Html): Html | undefined {
  if (/^(TRACE|CONNECT)$/.test(method) || (body && /^(GET|HEAD)$/.test(method))) return undefined;
  const options = [
    method !== 'GET' && `method: ${toJson(method)}`,
    headers.length > 0 && `headers: ${toJson(Object.fromEntries(headers))}`,
    body && `body: ${bodyExpression(body)}`,
  ].flatMap((option) => (option ? `  ${option.replaceAll('\n', '\n  ')},\n` : []));
  const form = body?.kind === 'parts' && marked(formStatements(body.parts));
  const init = options.length > 0 && marked(`, {\n${options.join('')}}`);
  return html`<span class="script">${form}const response = await fetch(${markString(html`"${url}"`)}${init});</span>`;
}

function bodyExpression(body: ExampleBody): string {
  if (body.kind === 'json') return `JSON.stringify(${toJson(body.value)})`;
  if (body.kind === 'text') return toJson(body.text);
  return body.kind === 'parts' ? 'form' : 'FILE';
}

function formStatements(parts: { name: string; text?: string }[]): string {
  const appends = parts.map(
    ({ name, text }) =>
      `form.append(${toJson(name)}, ${text === undefined ? 'FILE' : toJson(text)});\n`,
  );
  return `const form = new FormData();\n${appends.join('')}`;
}

function marked(code: string): Part {
  const pieces = code.split(/("(?:[^"\\]|\\.)*")/);
  return pieces.map((piece, index) => (index % 2 ? markString(piece) : piece));
}
