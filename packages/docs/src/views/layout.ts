import { posix } from 'node:path';
import type { Context } from 'one-track';
import { cached } from 'one-track-openapi/internal';
import { type Html, html, type Part } from '../html.js';
import { linkTo, SCHEMAS } from '../names.js';
import { explorerPath, ownPath } from '../serve/mount.js';
import { badge } from './parts.js';
import type { Page, Site } from './site.js';

/** The slots of manual.html for a page. */
export function layout(site: Site, page: Page, ctx: Context): Record<string, Part> {
  const { title, version } = site;
  return {
    title: page.title === title ? title : `${page.title} · ${title}`,
    name: title,
    version,
    sidebar: sidebar(site, page, explorerLinks(site, ctx, page.explorerHash)),
    page: page.body,
    path: ownPath(ctx),
  };
}

/** The sidebar's links to the API's explorer, and to its document. page.js adds a proxy's prefix. */
function explorerLinks(site: Site, ctx: Context, hash = ''): Part {
  const path = explorerPath(site, ctx);
  if (path === undefined) return undefined;
  // At the root of a mount, the mount path is not part of the prefix: see `ownPath`.
  const start = ctx.path === '/' ? ownPath(ctx) : '';
  const link = (target: string, label: string): Html =>
    html`<li><a href="${(ctx.basePath ?? '') + target}" data-beside="${start + target}">${label}</a></li>`;
  return [
    link((path || '/') + hash, 'API explorer'),
    link(`${path}/openapi.json`, 'OpenAPI document'),
  ];
}

function sidebar(site: Site, page: Page, links: Part): Html {
  const link = (href: string, label: Part): Html =>
    html`<a href="${href}" ${href === page.href && html`aria-current="page"`}>${label}</a>`;
  const group = (name: string, items: readonly Html[]): Part =>
    items.length > 0 && html`<p class="group">${name}</p><ul>${items}</ul>`;

  const folders = new Map<string, Html[]>();
  for (const { id, title } of site.guides) {
    const item = html`<li>${link(linkTo('guide', id), title)}</li>`;
    cached(folders, posix.dirname(id), () => []).push(item);
  }
  const guides = [...folders].flatMap(([folder, items]) =>
    folder === '.'
      ? items
      : html`<li><span class="folder">${folder.replaceAll('/', ' / ')}</span><ul>${items}</ul></li>`,
  );

  const modules = site.modules.map((module) => {
    const isOpen = site.listsAll || module === page.module;
    const actions = (isOpen ? module.actions : []).map(
      ({ id, method, title, deprecated }) =>
        html`<li>${link(linkTo('action', id), html`${badge(method)}<span class="${deprecated && 'gone'}">${title}</span>`)}</li>`,
    );
    const label = html`<span>${module.title}</span>${!isOpen && html`<small>${module.actions.length}</small>`}`;
    return html`<li class="module">${link(linkTo('module', module.id), label)}${actions.length > 0 && html`<ul>${actions}</ul>`}</li>`;
  });
  const { size } = site.schemas.named;
  const schemas = link(SCHEMAS, html`<span>Schemas</span><small>${size}</small>`);
  if (size > 0) modules.push(html`<li class="module">${schemas}</li>`);
  return html`<ul><li>${link('?', 'Overview')}</li>${links}</ul>${group('Guides', guides)}${group('Reference', modules)}`;
}
