import { type AnyRouteManager, type CallArgs, type Reply, RouteManager } from 'one-track';
import { checkOptions } from 'one-track/internal';
import { BARE_HOST } from 'one-track-openapi/internal';
import { asData } from './api/data.js';
import { identityOf, isOpenAPI } from './api/openapi.js';
import { fill } from './html.js';
import { assetsOf, dependencyFile, fileReply, readPage } from './serve/files.js';
import { explorers, HIDDEN, ownPath, queryOf, SERVER } from './serve/mount.js';

/** The options of `explorer`. */
export interface ExplorerOptions {
  /** A Swagger 2.0 or OpenAPI 3 document, as `loadDocument` and `toOpenAPI` give it. */
  document: object;
  /** Where "Try it out" sends requests: a URL, or a path on the page's host. By default, to the page's own server. */
  server?: string | undefined;
}

const DOCUMENT =
  'an object with the field openapi or swagger; for a file, give await loadDocument(file)';

// An OAuth provider compares the redirect URL with a registered one, so these have plain paths.
const OAUTH_FILES = ['oauth2-redirect.html', 'oauth2-redirect.js'];
const SWAGGER_FILES = ['swagger-ui.css', 'swagger-ui-bundle.js', ...OAUTH_FILES];

/**
 * Serves Swagger UI for a document, as a router to mount anywhere. The document itself is served
 * at `openapi.json` under the same path.
 *
 * @example
 * ```js
 * import RouteManager, { respond } from 'one-track';
 * import { explorer } from 'one-track-docs';
 * import { toOpenAPI } from 'one-track-openapi';
 *
 * const router = new RouteManager().GET('/ping', () => 'pong');
 * router.use('/explorer', explorer({ document: toOpenAPI(router) }));
 *
 * (await respond(router, { method: 'GET', path: '/explorer/openapi.json' })).status; // => 200
 * ```
 */
export function explorer(options: ExplorerOptions): AnyRouteManager {
  checkOptions('explorer()', options, {
    document: { is: DOCUMENT, accepts: isOpenAPI },
    server: SERVER,
  });
  const { document, server } = options;
  if (!document) throw new TypeError(`explorer() needs the option document: ${DOCUMENT}`);

  const { title, version } = identityOf(asData(document));
  const { template, linked } = readPage('explorer.html');
  const theirs = SWAGGER_FILES.map((name) => dependencyFile(`swagger-ui-dist/${name}`));
  const asset = assetsOf([...theirs, ...linked]);
  const json = assetsOf([], { 'openapi.json': serialise(document) });

  function showPage(_params: unknown, ...[_headers, _body, ctx]: CallArgs): Reply {
    const name = queryOf(ctx).get('asset');
    if (name !== null) return asset(name);
    const page = fill(template, { title, server, bareHost: BARE_HOST.source, path: ownPath(ctx) });
    return fileReply('explorer.html', page);
  }
  explorers.set(showPage, { title, version });

  const router = new RouteManager<CallArgs>();
  router.GET('/', showPage, HIDDEN);
  router.GET('/openapi.json', () => json('openapi.json'), HIDDEN);
  for (const name of OAUTH_FILES) router.GET(`/${name}`, () => asset(name), HIDDEN);
  return router;
}

function serialise(document: object): string {
  try {
    return JSON.stringify(document);
  } catch (cause) {
    const [reason] = (cause as Error).message.split('\n');
    const message = `The document of explorer() cannot be written as JSON: ${reason}`;
    throw new TypeError(message, { cause });
  }
}
