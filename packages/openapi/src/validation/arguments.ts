// What the steps for security and validation read from a request, and leave on it.
import type { Context } from 'one-track';
import type { wrapStep } from 'one-track/internal';
import { decodeIfValid, type Json } from 'one-track-validate/internal';

/** The arguments of a first step. A bare `find(method, path)` gives only the first. */
export type StepArguments = [
  params: Json,
  headers?: Json,
  body?: unknown,
  ctx?: Partial<Context>,
  ...more: unknown[],
];

/** Puts a value on `ctx.state`, if the request has a context. */
export function setState(ctx: Partial<Context> | undefined, name: string, value: unknown): void {
  if (!ctx) return;
  ctx.state ??= {};
  ctx.state[name] = value;
}

/** The function of a `wrapStep` that validates a request or its response. */
export type Check = Parameters<typeof wrapStep>[0];

/** The cookies of a `cookie` header, decoded unless named in `verbatim`. A repeated name gives an array. */
export function parseCookies(header: unknown, verbatim: readonly string[] = []): Json {
  const cookies: Json = Object.create(null);
  for (const pair of [header ?? []].flat().join(';').split(';')) {
    const [name = '', text] = pair.split(/=(.*)/s, 2).map((part) => part.trim());
    if (text === undefined) continue;
    const value = verbatim.includes(name) ? text : decodeIfValid(text.replace(/^"(.*)"$/, '$1'));
    const earlier = cookies[name];
    if (Array.isArray(earlier)) earlier.push(value);
    else cookies[name] = earlier === undefined ? value : [earlier, value];
  }
  return cookies;
}
