import { GET } from '../../base/methods.js';
import { checkString, describeValue, isPlainObject, naming } from '../../base/values.js';
import { joinPaths } from '../paths/pattern.js';
import type { RouteMeta } from '../types/route.js';
import type { AnyStep } from '../types/steps.js';
import { type Declaration, declare } from './declaration.js';
import { enclose } from './mount.js';
import type { RouteManagerOptions } from './settings.js';

/** A route, or a group of routes, written as data. */
export interface RouteRecord {
  /** The default is GET. */
  method?: string | readonly string[];
  /** Relative to the parent record. */
  path: string;
  /** The names of children are joined to it, as in a scope. */
  name?: string;
  /** The route's one step. */
  handler?: AnyStep;
  /** The route's steps, in place of `handler`. */
  steps?: readonly AnyStep[];
  /** Children inherit it, and their own fields win. */
  meta?: RouteMeta;
  children?: readonly RouteRecord[];
}

const FIELDS = ['method', 'path', 'name', 'handler', 'steps', 'meta', 'children'];

/** Flattens records into declarations, as nested scopes would. Throws on a bad record. */
export function declareRecords(
  records: unknown,
  options: RouteManagerOptions,
  base = '',
): Declaration[] {
  return [records].flat().flatMap((record) => {
    const subject = `The record ${joinPaths(base, String((record as RouteRecord)?.path ?? ''))}`;
    const own = naming(subject, () => check(record));
    const { method = GET, name, meta, children = [] } = own;
    const path = joinPaths(base, own.path);
    const steps = 'handler' in own ? [own.handler] : own.steps;
    const routes = steps ? declare(method, { name, path, meta }, [...steps]) : [];
    const inner = declareRecords(children, options, path);
    return [...routes, ...naming(subject, () => enclose(inner, { name, meta }, options))];
  });
}

function check(record: unknown): RouteRecord {
  if (!isPlainObject(record))
    throw new TypeError(`A record is an object, not ${describeValue(record)}`);
  // A misspelt `steps` or `handler` would quietly leave out a route or its guard.
  const unknown = Object.keys(record).find((key) => !FIELDS.includes(key));
  if (unknown)
    throw new TypeError(`There is no field "${unknown}"; put fields of your own in meta`);
  checkString('path', record.path);
  if ('handler' in record && 'steps' in record)
    throw new TypeError('A record has either handler or steps, not both');
  if ('steps' in record && !Array.isArray(record.steps))
    throw new TypeError('The steps must be an array');
  return record as unknown as RouteRecord;
}
