import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { type AnyRouteManager, RouteManager } from 'one-track';
import type { ManualOptions } from 'one-track-docs';
import { toNode } from 'one-track-node';
import { attempt } from '../exit.js';
import { isInstalled } from '../project.js';

type Pages = { base: string; take(req: IncomingMessage, res: ServerResponse): boolean };

/** The second is for a router whose own routes, such as `/:slug`, already match `/manual`. */
const BASES = ['', '/_docs/api'];

/**
 * Returns the manual and the explorer if one-track-docs is installed, and if the router leaves room
 * for them. `base` is the path in front of `/manual` and `/explorer`.
 */
export function pagesFor(router: AnyRouteManager, options: ManualOptions): Pages | undefined {
  const isFree = (path: string): boolean => attempt(() => router.allowed(path))?.length === 0;
  const base = BASES.find((path) => isFree(`${path}/manual`) && isFree(`${path}/explorer`));
  if (base === undefined || !isInstalled('one-track-docs')) return undefined;
  const pattern = new RegExp(`^${base}/(manual|explorer)([/?]|$)`);
  async function build(): Promise<AnyRouteManager> {
    const { explorer, manual } = await import('one-track-docs');
    const document = (await import('one-track-openapi')).toOpenAPI(router);
    return new RouteManager()
      .use(`${base}/explorer`, explorer({ document, server: options.server }))
      .use(`${base}/manual`, await manual({ ...options, spec: options.spec ?? document }));
  }
  // Built on first use, so that a large API starts and restarts quickly.
  let built: Promise<RequestListener> | undefined;
  /** Responds if a request is for one of the pages, and says whether it is. The routes come first. */
  function take(req: IncomingMessage, res: ServerResponse): boolean {
    if (!pattern.test(req.url as string) || !isFree(req.url as string)) return false;
    built ??= build()
      .catch((error) => new RouteManager().ALL('{/*path}', () => Promise.reject(error)))
      .then((pages) => toNode(pages));
    built.then((listener) => listener(req, res));
    return true;
  }
  return { base, take };
}
