import type { Guide } from '../guides/guide.js';
import { html } from '../html.js';
import { linkTo } from '../names.js';
import { pager } from './parts.js';
import type { Page, Site } from './site.js';

/** The page of one guide, with a list of its headings. */
export function guidePage({ library }: Site, guide: Guide): Page {
  const { id, title, hasTitle, sections } = guide;
  const contents = sections
    .filter(({ level }) => level === 2 || level === 3)
    .map(
      (each) =>
        html`<li data-depth="${each.level - 2}"><a href="#${each.anchor}">${each.title}</a></li>`,
    );
  const body = html`<div class="guide">
<article>
<p class="eyebrow">${['Guides', ...id.split('/').slice(0, -1)].join(' / ')}</p>
<div class="prose">${!hasTitle && html`<h1>${title}</h1>`}${guide.body}</div>
${pager('guide', library.guides, id)}
</article>
${contents.length > 1 && html`<nav class="contents" aria-label="On this page"><p class="group">On this page</p><ul>${contents}</ul></nav>`}
</div>`;
  return { title, href: linkTo('guide', id), body };
}
