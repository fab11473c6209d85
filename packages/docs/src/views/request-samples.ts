import { quote, toCurl } from '../api/curl.js';
import { type FetchCall, toFetchCall } from '../api/fetch.js';
import type { Action } from '../api/model.js';
import { type ExampleRequest, encodeUrl, exampleRequest } from '../api/request.js';
import { type Html, html, type Part } from '../html.js';
import { codeTabs } from '../markdown/highlight.js';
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
  const call = toFetchCall(request);
  return codeTabs({
    curl: curlCommand(request, url, streams),
    fetch: call && fetchScript(call, url),
  });
}

function curlCommand(request: ExampleRequest, url: Html, streams: boolean): Html {
  const { method, options } = toCurl(request);
  const lines = [
    // Without it, curl may hold events back.
    streams && html`-N`,
    method && html`${method}`,
    string(html`'${url}'`),
    ...options.map(([flag, value]) => html`${flag} ${string(quote(value))}`),
  ].filter(Boolean);
  const onward = html`<span class="unbroken"> \\</span>\n  `;
  const continued = lines.map((line, index) => [index > 0 ? onward : ' ', line]);
  return html`<span class="command"><span class="hljs-keyword">curl</span>${continued}</span>`;
}

function fetchScript({ before, after }: FetchCall, url: Html): Html {
  const marked = (code: string): Part =>
    code.split(/("(?:[^"\\]|\\.)*")/).map((part, index) => (index % 2 ? string(part) : part));
  return html`<span class="script">${marked(before)}${string(html`"${url}"`)}${marked(after)}</span>`;
}

function string(text: Part): Html {
  return html`<span class="hljs-string">${text}</span>`;
}
