import { asString, type Data } from '../api/data.js';
import { fieldsOf } from '../api/fields.js';
import type { Module } from '../api/model.js';
import { sampleOf } from '../api/sample.js';
import type { Guide } from '../guides/guide.js';
import { type Html, html } from '../html.js';
import { plainText } from '../markdown/markdown.js';
import { linkTo, SCHEMAS } from '../names.js';
import { actionPage, jsonBlock } from './action.js';
import { fieldTable, limits, typeLabel } from './fields.js';
import { actionList, description, facts, heading, pager, section } from './parts.js';
import { baseUrl } from './request-samples.js';
import type { Page, Site } from './site.js';

/** The page that a query asks for. One that asks for nothing gets the overview. */
export function findPage(site: Site, query: URLSearchParams): Page | undefined {
  for (const [kind, id] of query) {
    if (kind === 'action') {
      const action = site.actions.find((each) => each.id === id);
      return action && actionPage(site, action);
    }
    if (kind === 'module') {
      const module = site.modules.find((each) => each.id === id);
      return module && modulePage(site, module);
    }
    if (kind === 'guide') {
      const guide = site.guides.find((each) => each.id === id.normalize());
      return guide && guidePage(site, guide);
    }
    if (kind === 'schema') {
      const schema = site.schemas.named.get(id);
      return id === '' ? schemaListPage(site) : schema && schemaPage(site, id, schema);
    }
  }
  return overviewPage(site);
}

/** The page for a link that leads nowhere. */
export const MISSING_PAGE: Page = {
  title: 'No such page',
  href: '',
  body: html`<article>${heading('404', 'No such page')}<p>It may have been renamed. Try the search, or start from the <a href="?">overview</a>.</p></article>`,
};

/** The front page: what the API is, and the catalogue of its guides and modules. */
function overviewPage(site: Site): Page {
  const guides = site.guides.map(({ id, title, sections }) =>
    card(linkTo('guide', id), title, sections.find(({ text }) => text)?.text ?? ''),
  );
  const listed = ({ id, title, description, actions }: Module): Html =>
    html`<h3><a href="${linkTo('module', id)}">${title}</a></h3>${site.prose(description)}${actionList(actions)}`;
  const counted = ({ id, title, description, actions }: Module): Html =>
    card(linkTo('module', id), title, plainText(description), actions.length);
  const modules = site.listsAll ? site.modules.map(listed) : cards(site.modules.map(counted));
  const body = html`<article>
${heading('Overview', site.title)}
${description(site, site)}
${facts({
  'Base URL': site.actions.length > 0 && html`<code>${baseUrl(site)}</code>`,
  Version: site.version,
  Contact: site.prose(site.contact),
})}
${section('Guides', cards(guides))}
${section('Reference', modules)}
</article>`;
  return { title: site.title, href: '?', body };
}

/** The page of one module. */
function modulePage(site: Site, module: Module): Page {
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

/** The page of one guide, with a list of its headings. */
function guidePage({ guides }: Site, guide: Guide): Page {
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
${pager('guide', guides, id)}
</article>
${contents.length > 1 && html`<nav class="contents" aria-label="On this page"><p class="group">On this page</p><ul>${contents}</ul></nav>`}
</div>`;
  return { title, href: linkTo('guide', id), body };
}

/** The page of one named schema. */
function schemaPage(site: Site, name: string, schema: Data): Page {
  const { schemas } = site;
  const flat = schemas.flatten(schema);
  // A copy has no name, so its label is its type and not a link to this page.
  const type = typeLabel(schemas, { ...flat, $ref: undefined, allOf: undefined });
  const body = html`<article class="split">
<header>
${heading(html`<a href="${SCHEMAS}">Schemas</a>`, name)}
<p class="media"><span class="type">${type}</span></p>
${site.prose(asString(flat.description))}${limits(schemas, schema)}
</header>
<div class="examples">${jsonBlock('Example', sampleOf(schemas, schema))}</div>
<div class="details">${section('Fields', fieldTable(site, fieldsOf(schemas, schema)))}</div>
</article>`;
  return { title: name, href: SCHEMAS, body };
}

/** The list of named schemas. */
function schemaListPage({ schemas }: Site): Page {
  const links = [...schemas.named.keys()]
    .sort(new Intl.Collator('en').compare)
    .map((name) => html`<li><a href="${linkTo('schema', name)}">${name}</a></li>`);
  const body = html`<article>${heading('Reference', 'Schemas')}<ul class="columns">${links}</ul></article>`;
  return { title: 'Schemas', href: SCHEMAS, body };
}
