import type { Module } from '../api/model.js';
import { type Html, html } from '../html.js';
import { plainText } from '../markdown/markdown.js';
import { linkTo } from '../names.js';
import { actionList, description, facts, heading, section } from './parts.js';
import { address } from './request-samples.js';
import type { Page, Site } from './site.js';

/** The front page: what the API is, and the catalogue of its guides and modules. */
export function overviewPage(site: Site): Page {
  const { api, library, listsAll } = site;
  const guides = library.guides.map(({ id, title, sections }) =>
    card(linkTo('guide', id), title, sections.find(({ text }) => text)?.text ?? ''),
  );
  const listed = ({ id, title, description, actions }: Module): Html =>
    html`<h3><a href="${linkTo('module', id)}">${title}</a></h3>${site.prose(description)}${actionList(actions)}`;
  const counted = ({ id, title, description, actions }: Module): Html =>
    card(linkTo('module', id), title, plainText(description), actions.length);
  const modules = listsAll ? api.modules.map(listed) : cards(api.modules.map(counted));
  const body = html`<article>
${heading('Overview', api.title)}
${description(site, api)}
${facts({
  'Base URL': site.actions.size > 0 && html`<code>${address(site)}</code>`,
  Version: api.version,
  Contact: site.prose(api.contact),
})}
${section('Guides', cards(guides))}
${section('Reference', modules)}
</article>`;
  return { title: api.title, href: '?', body };
}

/** The page of one module. */
export function modulePage(site: Site, module: Module): Page {
  const { title, path, source } = module;
  const body = html`<article>
${heading('Module', title)}
${description(site, module)}
${facts({ Path: path && html`<code>${path}</code>`, Source: source && html`<code>${source}</code>` })}
${section('Actions', actionList(module.actions))}
</article>`;
  return { title, href: linkTo('module', module.id), module, body };
}

function cards(items: readonly Html[]): Html | false {
  return items.length > 0 && html`<ul class="cards">${items}</ul>`;
}

function card(href: string, title: string, text: string, count?: number): Html {
  // The stylesheet cuts the text to two lines; this only keeps the page small.
  const start = [...text.slice(0, 400)].slice(0, 200).join('');
  return html`<li><a href="${href}"><strong>${title}${count !== undefined && html` <small>${count}</small>`}</strong><span>${start}</span></a></li>`;
}
