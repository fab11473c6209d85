import { html } from '../html.js';
import { actionPage } from './action.js';
import { guidePage } from './guide.js';
import { modulePage, overviewPage } from './overview.js';
import { heading } from './parts.js';
import { schemaListPage, schemaPage } from './schema.js';
import type { Page, Site } from './site.js';

/** The page that a query asks for. One that asks for nothing gets the overview. */
export function findPage(site: Site, query: URLSearchParams): Page | undefined {
  const { api, library } = site;
  for (const [kind, id] of query) {
    if (kind === 'action') {
      const found = site.actions.get(id);
      return found && actionPage(site, found.action, found.module);
    }
    if (kind === 'module') {
      const module = api.modules.find((each) => each.id === id);
      return module && modulePage(site, module);
    }
    if (kind === 'guide') {
      const guide = library.guides.find((each) => each.id === id.normalize());
      return guide && guidePage(site, guide);
    }
    if (kind === 'schema') {
      const schema = api.schemas.named.get(id);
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
