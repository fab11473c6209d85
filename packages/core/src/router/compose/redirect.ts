import { ALL } from '../../base/methods.js';
import { Reply } from '../../base/reply.js';
import { RouteError } from '../../base/route-error.js';
import { checkString, describeValue, naming } from '../../base/values.js';
import { parsePattern } from '../paths/pattern.js';
import { splitQuery } from '../paths/text.js';
import { fillPath, withQuery } from '../paths/url.js';
import { Role, type Stage } from '../pipeline/run.js';
import type { Context } from '../types/route.js';
import type { Declaration, Redirect } from './declaration.js';

const STATUSES = [300, 301, 302, 303, 307, 308];

/** The route that a redirect adds. `named` is the route called `source`, if there is one. */
export function declareRedirect(
  source: string,
  destination: string,
  status: number,
  named: Declaration | undefined,
): Declaration {
  return naming(`redirect(${describeValue(source)})`, () => {
    if (!named && !checkString('source', source).startsWith('/')) {
      throw new TypeError('No route has that name yet. Register it first, or begin a path with /');
    }
    if (!STATUSES.includes(status)) {
      throw new TypeError(
        `The status must be one of ${STATUSES.join(', ')}, not ${describeValue(status)}`,
      );
    }
    const parts = splitUrl(checkString('destination', destination));
    if (parts) parsePattern(parts.pattern, true);
    const redirect = { destination, status, overrides: named !== undefined };
    const place = named ?? { path: source, before: [], after: [] };
    return { ...place, method: ALL, name: undefined, meta: {}, steps: [], stages: [], redirect };
  });
}

/**
 * The last stage of one redirected request. `pathOfName` gives the destination's pattern if that is a
 * name. The values are copied now, before any `param` handler can replace them.
 */
export function redirectStage(
  { destination, status }: Redirect,
  pathOfName: string | undefined,
  requestPath: string,
  [params, , , context]: readonly unknown[],
): Stage {
  const values = { ...(params as object) };
  const { querystring = '', basePath = '' } = (context ?? {}) as Partial<Context>;

  function action(): Reply {
    const parts = pathOfName
      ? { origin: basePath, pattern: pathOfName, query: '', fragment: '' }
      : splitUrl(destination);
    if (!parts) throw new Error(`Cannot redirect to "${destination}": no route has that name`);
    const url = withQuery(parts.origin + fill(parts.pattern, values), parts.query);
    const location = withQuery(url, splitQuery(requestPath)[1] || querystring) + parts.fragment;
    return new Reply(undefined, { status, headers: { location } });
  }

  return { role: Role.Handler, action };
}

function fill(pattern: string, values: Record<string, unknown>): string {
  try {
    return fillPath(parsePattern(pattern, true), values);
  } catch (cause) {
    // A missing value is the router's fault; one that cannot be written is the client's.
    if (cause instanceof TypeError)
      throw new TypeError(`Cannot redirect to ${pattern}: ${cause.message}`);
    throw new RouteError(400, 'The path has a value that cannot be redirected', { cause });
  }
}

/** The parts of a path or a URL. Only the path is a pattern, so no value reaches the host. */
function splitUrl(
  url: string,
): Record<'origin' | 'pattern' | 'query' | 'fragment', string> | undefined {
  const [, origin = '', pattern = '', query = '', fragment = ''] =
    /^((?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]+)?([^?#]*)([^#]*)(.*)$/is.exec(url) ?? [];
  return origin || pattern.startsWith('/') ? { origin, pattern, query, fragment } : undefined;
}
