import type { Context } from 'one-track';
import type { wrapStep } from 'one-track/internal';
import type { Json } from 'one-track-validate/internal';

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
