import type { Action, Described } from '../api/model.js';
import { type Html, html, type Part } from '../html.js';
import { type Kind, linkTo, slug } from '../names.js';
import type { Site } from './site.js';

/** A method's coloured badge. */
export function badge(method: string): Html {
  return html`<span class="method" data-method="${method}">${method}</span>`;
}

/** A path with its parameters marked, which may break after a slash. */
export function pathText(path: string): Html {
  const parts = path.split(/(\{[^{}]+\})|(?<=\/)/).filter(Boolean);
  const marked = parts.map((part) =>
    part.startsWith('{') ? html`<var>${part}</var>` : html`${part}<wbr>`,
  );
  return html`<code class="path">${marked}</code>`;
}

/** The top of a page: what it belongs to, and its title. */
export function heading(above: Part, title: Part): Html {
  return html`<p class="eyebrow">${above}</p><h1>${title}</h1>`;
}

/** A part of a page under a heading that can be linked to. Nothing, if it has no content. */
export function section(title: string, content: Part): Html | undefined {
  if (!content || (Array.isArray(content) && content.length === 0)) return undefined;
  return html`<section><h2 id="${slug(title)}">${title}</h2>${content}</section>`;
}

/** A description and its notes. */
export function description(site: Site, { description, notes = [] }: Described): Html {
  const asides = notes.map((note) => html`<div class="note" role="note">${site.prose(note)}</div>`);
  return html`${site.prose(description)}${asides}`;
}

/** Labelled values, without those that are empty. */
export function facts(values: Record<string, Part>): Html | undefined {
  const rows = Object.entries(values)
    .filter(([, value]) => value)
    .map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`);
  return rows.length > 0 ? html`<dl class="facts">${rows}</dl>` : undefined;
}

/** A list of actions with their methods and paths. */
export function actionList(actions: readonly Action[]): Html | undefined {
  const rows = actions.map(
    ({ id, method, title, path, deprecated, security }) =>
      html`<li><a href="${linkTo('action', id)}">${badge(method)}<span class="${deprecated ? 'title gone' : 'title'}">${title}${authorizationFlag(security)}</span>${pathText(path)}</a></li>`,
  );
  return rows.length > 0 ? html`<ul class="actions">${rows}</ul>` : undefined;
}

/** Marks an action that cannot be called without credentials. */
function authorizationFlag(security: Action['security']): Html | false {
  const isNeeded = security.length > 0 && security.every((entry) => entry.length > 0);
  return isNeeded && html` <span class="flag">needs authorization</span>`;
}

/** Links to the pages on either side of the one with this id. */
export function pager(kind: Kind, pages: Pick<Action, 'id' | 'title'>[], id: string): Html {
  const index = pages.findIndex((page) => page.id === id);
  const link = (rel: string, label: string, page: (typeof pages)[number] | undefined): Part =>
    page &&
    html`<a rel="${rel}" href="${linkTo(kind, page.id)}"><small>${label}</small>${page.title}</a>`;
  return html`<nav class="pager" aria-label="Neighbouring pages">${link('prev', 'Previous', pages[index - 1])}${link('next', 'Next', pages[index + 1])}</nav>`;
}
