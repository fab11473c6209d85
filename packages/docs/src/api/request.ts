import { isRecord } from 'one-track/internal';
import { show } from './data.js';
import type { Action, Parameter } from './model.js';
import { sampleOf } from './sample.js';
import type { Schemas } from './schemas.js';

/** A name with its value, not yet encoded. */
export type Pair = [name: string, value: string];

const SEPARATORS = new Map([
  ['spaceDelimited', ' '],
  ['tabDelimited', '\t'],
  ['pipeDelimited', '|'],
]);

/** The path, query and headers of an example call: required parameters, and those with an example. */
export function exampleRequest(
  schemas: Schemas,
  action: Action,
): { target: string; headers: Pair[] } {
  const sent = action.parameters.filter(
    (each) => each.required || each.example !== undefined || each.isTypical,
  );
  const credentials = (action.security[0] ?? []).flatMap((each) => each.sent ?? []);
  const pairsIn = (place: string): Pair[] => [
    ...sent.filter((each) => each.in === place).flatMap((each) => toPairs(schemas, each)),
    ...credentials
      .filter((each) => each.in === place)
      .map(({ name, value }): Pair => [name, value]),
  ];

  const values = new Map(pairsIn('path'));
  const segment = (name: string): string => {
    const style = sent.find((each) => each.in === 'path' && each.name === name)?.style;
    const start = style === 'label' ? '.' : style === 'matrix' ? `;${encode(name)}=` : '';
    return start + encode(values.get(name) ?? name);
  };
  const path = action.path
    .split(/\{([^{}]+)\}/)
    .map((part, index) => (index % 2 ? segment(part) : part))
    .join('');
  const query = joinPairs(pairsIn('query'), '&');
  const cookie = joinPairs(pairsIn('cookie'), '; ');
  const headers = pairsIn('header');
  if (cookie) headers.push(['Cookie', cookie]);
  return { target: query ? `${path}?${query}` : path, headers };
}

/** Encodes pairs as in a query string. */
export function joinPairs(pairs: readonly Pair[], separator: string): string {
  return pairs.map((pair) => pair.map(encode).join('=')).join(separator);
}

/** Commas stay, because a server splits a list on them before it decodes. */
function encode(text: string): string {
  // Going through bytes replaces a lone surrogate, on which encoding would throw.
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll('%2C', ',');
}

function toPairs(schemas: Schemas, parameter: Parameter): Pair[] {
  const { name, style = 'form', explode = true } = parameter;
  const value = parameter.example ?? sampleOf(schemas, parameter.schema, 'request', name);
  if (style === 'json') return [[name, JSON.stringify(value) ?? '']];
  const isSpread = explode && parameter.in === 'query';
  const exploded = style === 'label' ? '.' : ',';
  const separator = SEPARATORS.get(style) ?? (explode ? exploded : ',');
  if (Array.isArray(value)) {
    const items = value.map(show);
    return isSpread ? items.map((item) => [name, item]) : [[name, items.join(separator)]];
  }
  if (!isRecord(value)) return [[name, show(value)]];
  const entries = Object.entries(value).map(([key, each]): Pair => [key, show(each)]);
  if (style === 'deepObject') return entries.map(([key, each]) => [`${name}[${key}]`, each]);
  if (isSpread) return entries;
  return [[name, entries.map((entry) => entry.join(explode ? '=' : separator)).join(separator)]];
}
