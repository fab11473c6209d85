import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type AnyRouteManager, type CallArgs, type Reply, RouteManager } from 'one-track';
import { checkOptions, isRecord } from 'one-track/internal';
import { loadApi } from './api/load.js';
import type { Smartdoc } from './api/smartdoc.js';
import { readLibrary } from './guides/library.js';
import { fill } from './html.js';
import { searchEntries } from './search.js';
import { assetsOf, dependencyFile, fileReply, ownFile, readPage } from './serve/files.js';
import { HIDDEN, queryOf, SERVER } from './serve/mount.js';
import { layout } from './views/layout.js';
import { findPage, MISSING_PAGE } from './views/pages.js';
import { toSite } from './views/site.js';

/** The options of `manual`. Give `spec`, `docsDir` or both. */
export interface ManualOptions {
  /** An OpenAPI document or a smartdoc specification: an object, or the path of a file. */
  spec?: Smartdoc | object | string | URL | undefined;
  /** A folder of Markdown guides and their images. */
  docsDir?: string | URL | undefined;
  /** The API's base URL in the request samples: a URL, or a path on the page's host. By default, the one in `spec`. */
  server?: string | undefined;
}

const SMARTDOC_OPTIONS = {
  prefix: 'Leave it out: the page works at whichever path you mount it',
  docs: 'Use docsDir',
};

/**
 * Serves a searchable site for an API and its Markdown guides, as a router to mount anywhere.
 *
 * @example
 * ```js
 * import RouteManager, { respond } from 'one-track';
 * import { manual } from 'one-track-docs';
 * import { toOpenAPI } from 'one-track-openapi';
 *
 * const router = new RouteManager().GET('/ping', () => 'pong', { summary: 'Health check' });
 * router.use('/manual', await manual({ spec: toOpenAPI(router) }));
 *
 * const page = await respond(router, { method: 'GET', path: '/manual' });
 * page.body.includes('Health check'); // => true
 * ```
 */
export async function manual(options: ManualOptions): Promise<AnyRouteManager> {
  for (const [name, advice] of Object.entries(SMARTDOC_OPTIONS)) {
    if (name in Object(options)) throw new TypeError(`manual() has no option "${name}". ${advice}`);
  }
  checkOptions('manual()', options, {
    spec: {
      is: 'an object or the path of a file',
      accepts: (value) => isPath(value) || (isRecord(value) && !(value instanceof Promise)),
    },
    docsDir: { is: 'the path of a folder', accepts: isPath },
    server: SERVER,
  });
  const { spec, docsDir, server } = options;
  if (!spec && !docsDir) throw new TypeError('manual() needs the option spec, docsDir or both');

  const site = toSite(await loadApi(spec), await readLibrary(docsDir), server);
  const { template, linked } = readPage('manual.html');
  const asset = assetsOf([...linked, ownFile('search-worker.js')], {
    'search.json': JSON.stringify(searchEntries(site)),
    // The build for browsers is in the package, but not among its exports.
    'minisearch.js': readFileSync(join(dependencyFile('minisearch'), '../../umd/index.js')),
  });

  async function showPage(_params: unknown, ...[_headers, _body, ctx]: CallArgs): Promise<Reply> {
    const query = queryOf(ctx);
    const name = query.get('asset');
    if (name !== null) return asset(name);
    const image = query.get('image');
    if (image !== null) return site.readImage(image);
    const page = findPage(site, query);
    const slots = layout(site, page ?? MISSING_PAGE, ctx);
    return fileReply('manual.html', fill(template, slots), page ? 200 : 404);
  }

  return new RouteManager<CallArgs>().GET('/', showPage, HIDDEN);
}

function isPath(value: unknown): boolean {
  return value instanceof URL ? value.protocol === 'file:' : typeof value === 'string' && !!value;
}
