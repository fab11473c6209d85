import type { ExampleBody, ExampleRequest } from './request.js';

/** The parts of a curl command, apart from its URL. */
export interface Curl {
  /** The option that sets the method, ready for the shell. A plain GET needs none. */
  method: string;
  /** Their values are not quoted yet. */
  options: [flag: string, value: string][];
}

/** Writes a request as the options of curl. */
export function toCurl({ method, headers, body }: ExampleRequest): Curl {
  const options: Curl['options'] = headers.map(([name, value]) => ['-H', `${name}: ${value}`]);
  if (body) options.push(...bodyOptions(body));
  return { method: methodOption(method, !!body), options };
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

function bodyOptions(body: ExampleBody): Curl['options'] {
  switch (body.kind) {
    case 'json':
      return [['--data-raw', JSON.stringify(body.value, null, 2).replaceAll('\n', '\n  ')]];
    case 'text':
      return [['--data-raw', body.text]];
    case 'file':
      return [['--data-binary', '@FILE']];
    case 'parts':
      return body.parts.map(({ name, text, type }) => {
        // After -F, a name with = in it could pick the file, and so could a value that starts with @.
        const key = name.replaceAll('=', '%3D');
        return text === undefined
          ? ['-F', `${key}=@FILE${type ? `;type=${type}` : ''}`]
          : ['--form-string', `${key}=${text}`];
      });
  }
}
