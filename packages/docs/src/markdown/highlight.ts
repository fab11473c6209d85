import hljs from 'highlight.js/lib/common';
import dockerfile from 'highlight.js/lib/languages/dockerfile';
import http from 'highlight.js/lib/languages/http';
import { Html, html, type Part } from '../html.js';

hljs.registerLanguage('dockerfile', dockerfile);
hljs.registerLanguage('http', http);

/** Code with its syntax marked. In a language that is not known, it stays plain. */
export function highlight(code: string, language: string): Html {
  if (!hljs.getLanguage(language)) return html`${code}`;
  return new Html(hljs.highlight(code, { language, ignoreIllegals: true }).value);
}

/** A string literal, marked as `highlight` would. */
export function markString(text: Part): Html {
  return html`<span class="hljs-string">${text}</span>`;
}

/** A block of code under a label, with a button that copies it. */
export function codeBlock(label: string, code: Html): Html {
  return figure(html`<span>${label}</span>`, html`<pre tabindex="0"><code>${code}</code></pre>`);
}

/** One sample in several languages, of which the reader picks one. A page may have one such block. */
export function codeTabs(samples: Record<string, Html | undefined>): Html {
  const entries = Object.entries(samples).filter(([, code]) => code);
  const tabs = entries.map(
    ([language], index) =>
      html`<label><input type="radio" name="language" value="${language}" ${index === 0 && 'checked'}>${language}</label>`,
  );
  return figure(
    html`<span class="tabs" role="radiogroup" aria-label="Language">${tabs}</span>`,
    entries.map(
      ([language, code]) =>
        html`<pre tabindex="0" data-language="${language}"><code>${code}</code></pre>`,
    ),
  );
}

function figure(caption: Html, content: Part): Html {
  return html`<figure class="code"><figcaption>${caption}<button type="button" class="copy">Copy</button></figcaption>${content}</figure>`;
}
