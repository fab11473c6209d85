import { describeValue } from 'one-track/internal';
import { TEMPLATE } from '../upgrade/contract.js';
import type { Json } from '../values.js';
import type { FromOpenAPIOptions } from './options.js';

/** The route pattern for a path template, in which only braces have a meaning. */
export function toPattern(template: string): string {
  const parts = template.split(TEMPLATE);
  const pieces = parts.map((part, index) => {
    if (index % 2 === 0) return literal(part);
    const standsBare = /^[a-z_]\w*$/i.test(part) && /^($|[/.-])/.test(parts[index + 1] as string);
    return standsBare ? `:${part}` : `:"${part.replace(/["\\]/g, '\\$&')}"`;
  });
  return pieces.join('');
}

/** The pattern that stands before every path. */
export function prefixOf(document: Json, { basePath, versioning }: FromOpenAPIOptions): string {
  const base: string = basePath ?? document.basePath ?? serverPath(document.servers?.[0]);
  return (
    toPattern(base.replace(/\/+$/, '')) + (versioning ? `/v${majorOf(document.info?.version)}` : '')
  );
}

function literal(text: string): string {
  return text.replace(/%(?![\da-f]{2})/gi, '%25').replace(/[{}()[\]+?!:*\\]/g, '\\$&');
}

function serverPath({ url = '', variables }: Json = {}): string {
  const filled = String(url).replace(
    TEMPLATE,
    (whole, name) => variables?.[name]?.default ?? whole,
  );
  const path = filled.replace(/^([^/]*:)?\/\/[^/]*|^\.(?=\/|$)|[?#].*/g, '');
  const [unfilled] = path.match(TEMPLATE) ?? [];
  if (unfilled)
    throw new Error(
      `The server variable ${unfilled} has no default. Give it one, or set the option basePath`,
    );
  return path;
}

function majorOf(version: unknown): string {
  const major = /^v?(\d+)/i.exec(String(version))?.[1];
  if (major === undefined) {
    throw new Error(
      `versioning needs an info.version that begins with a number, not ${describeValue(version)}`,
    );
  }
  return major;
}
