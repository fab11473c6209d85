import type { ExampleBody, ExampleRequest } from './request.js';

/** The JavaScript of a `fetch` call, on either side of its URL. */
export interface FetchCall {
  before: string;
  after: string;
}

/** Writes a request as a call of `fetch`, which cannot send TRACE, or a body with GET or HEAD. */
export function toFetchCall({ method, headers, body }: ExampleRequest): FetchCall | undefined {
  if (/^(TRACE|CONNECT)$/.test(method) || (body && /^(GET|HEAD)$/.test(method))) return undefined;
  const options = [
    method !== 'GET' && `method: ${literal(method)}`,
    headers.length > 0 && `headers: ${literal(Object.fromEntries(headers))}`,
    body && `body: ${bodyExpression(body)}`,
  ].flatMap((option) => (option ? `  ${option.replaceAll('\n', '\n  ')},\n` : []));
  return {
    before: `${body?.kind === 'parts' ? formStatements(body.parts) : ''}const response = await fetch(`,
    after: `${options.length > 0 ? `, {\n${options.join('')}}` : ''});`,
  };
}

function bodyExpression(body: ExampleBody): string {
  if (body.kind === 'json') return `JSON.stringify(${literal(body.value)})`;
  if (body.kind === 'text') return literal(body.text);
  return body.kind === 'parts' ? 'form' : 'FILE';
}

function formStatements(parts: { name: string; text?: string }[]): string {
  const appends = parts.map(
    ({ name, text }) =>
      `form.append(${literal(name)}, ${text === undefined ? 'FILE' : literal(text)});\n`,
  );
  return `const form = new FormData();\n${appends.join('')}`;
}

function literal(value: unknown): string {
  return JSON.stringify(value, null, 2);
}
