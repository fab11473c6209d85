import { encodeUrl, quote, toCurl } from '../api/curl.js';
import type { Action } from '../api/model.js';
import { type Html, html, type Part } from '../html.js';
import { codeBlock } from '../markdown/highlight.js';
import type { Site } from './site.js';

/**
 * The API's address, encoded so that it is safe between single quotes. Only the browser knows the
 * host and prefix that it came by, so page.js completes an address that is a path.
 */
export function address({ api, server }: Site, action?: Action): Html {
  const url = encodeUrl(server ?? action?.address ?? api.address).replace(/\/$/, '');
  if (url && !url.startsWith('/')) return html`${url}`;
  const kind = server === undefined ? 'data-under-prefix' : 'data-on-host';
  return html`<span ${kind}="${url}">http://HOST${url}</span>`;
}

/** An example call of an action, for a POSIX shell. */
export function curlBlock(site: Site, action: Action): Html {
  const { method, target, options } = toCurl(site.api.schemas, action);
  const word = (text: Part): Html => html`<span class="hljs-string">${text}</span>`;
  const breakable = target.split(/(?=[/?&])/).map((part) => html`<wbr>${part}`);
  const lines = [
    method && html`${method}`,
    word(html`'${address(site, action)}${breakable}'`),
    ...options.map(([flag, value]) => html`${flag} ${word(quote(value))}`),
  ].filter(Boolean);
  const onward = html`<span class="unbroken"> \\</span>\n  `;
  const continued = lines.map((line, index) => [index > 0 ? onward : ' ', line]);
  return codeBlock(
    'curl',
    html`<span class="command"><span class="hljs-keyword">curl</span>${continued}</span>`,
  );
}
