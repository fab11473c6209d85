import hljs from 'highlight.js/lib/common';
import dockerfile from 'highlight.js/lib/languages/dockerfile';
import http from 'highlight.js/lib/languages/http';
import { Html, html } from '../html.js';

hljs.registerLanguage('dockerfile', dockerfile);
hljs.registerLanguage('http', http);

/** Code with its syntax marked. In a language that is not known, it stays plain. */
export function highlight(code: string, language: string): Html {
  if (!hljs.getLanguage(language)) return html`${code}`;
  return new Html(hljs.highlight(code, { language, ignoreIllegals: true }).value);
}

/** A block of code under a label, with a button that copies it. */
export function codeBlock(label: string, code: Html): Html {
  return html`<figure class="code"><figcaption><span>${label}</span><button type="button" class="copy">Copy</button></figcaption><pre tabindex="0"><code>${code}</code></pre></figure>`;
}
