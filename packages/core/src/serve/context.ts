import { gatherFields } from '../base/values.js';
import { SERVING } from '../router/serving.js';
import type { Context, Ending, Route, TransportName } from '../router/types/route.js';
import type { Exchange } from './exchange.js';

/**
 * The `ctx` of a transport that brings none of its own. `params` and `signal` are accessors, so that
 * a signal is only made for a request that uses it.
 */
export class RequestContext implements Context {
  declare method: string;
  declare path: string;
  declare query: Context['query'];
  declare querystring: string;
  declare state: Context['state'];
  declare route: Route | undefined;
  declare transport: TransportName | undefined;
  declare basePath?: string | undefined;
  #exchange: Exchange | undefined;
  #params: Context['params'];
  #signal: AbortSignal | undefined;

  /** `method` is in upper case, and `target` is the path with its query. */
  constructor(method: string, target: string) {
    const mark = target.indexOf('?');
    const querystring = mark < 0 ? '' : target.slice(mark + 1);
    this.method = method;
    this.path = mark < 0 ? target : target.slice(0, mark);
    this.query = querystring ? gatherFields(new URLSearchParams(querystring)) : Object.create(null);
    this.querystring = querystring;
    this.state = {};
    this.route = undefined;
  }

  get [SERVING](): Exchange | undefined {
    return this.#exchange;
  }

  set [SERVING](exchange: Exchange | undefined) {
    this.#exchange = exchange;
  }

  set(name: string | Readonly<Record<string, unknown>>, value?: unknown): void {
    if (typeof name === 'string') this.#exchange?.setHeader(name, value, false);
    else for (const key in name) this.set(key, name[key]);
  }

  append(name: string, value: unknown): void {
    this.#exchange?.setHeader(name, value, true);
  }

  onEnd(listener: (ending: Ending) => unknown): void {
    this.#exchange?.onEnd(listener);
  }

  get params(): Context['params'] {
    return this.#params;
  }

  set params(params: Context['params']) {
    this.#params = params;
  }

  get signal(): AbortSignal {
    this.#signal ??= this.#exchange?.createSignal() ?? new AbortController().signal;
    return this.#signal;
  }

  set signal(signal: AbortSignal) {
    this.#signal = signal;
  }
}
