import type { Action } from '../api/model.js';
import { encodeUrl, exampleRequest } from '../api/request.js';
import { type Html, html } from '../html.js';
import { codeTabs } from '../markdown/highlight.js';
import { curlCommand } from './curl.js';
import { fetchCall } from './fetch.js';
import type { Site } from './site.js';

/**
 * The API's base URL, encoded so that it is safe between quotes. Only the browser knows the
 * host and prefix that it came by, so page.js completes a URL that is a path.
 */
export function address({ api, server }: Site, action?: Action): Html {
  const url = encodeUrl(server ?? action?.address ?? api.address).replace(/\/$/, '');
  if (url && !url.startsWith('/')) return html`${url}`;
  const kind = server === undefined ? 'data-under-prefix' : 'data-on-host';
  return html`<span ${kind}="${url}">http://HOST${url}</span>`;
}

/** A sample request for an action, as a curl command and as a call of `fetch`. */
export function requestSamples(site: Site, action: Action): Html {
  const request = exampleRequest(site.api.schemas, action);
  const breakable = request.target.split(/(?=[/?&])/).map((part) => html`<wbr>${part}`);
  const url = html`${address(site, action)}${breakable}`;
  const streams = action.responses.some(({ contents }) =>
    contents.some(({ type }) => type.startsWith('text/event-stream')),
  );
  return codeTabs({ curl: curlCommand(request, url, streams), fetch: fetchCall(request, url) });
}
