import { asString, type Data } from '../api/data.js';
import { fieldsOf } from '../api/fields.js';
import { sampleOf } from '../api/sample.js';
import { html } from '../html.js';
import { linkTo } from '../names.js';
import { jsonBlock } from './action.js';
import { fieldTable, limits, typeLabel } from './fields.js';
import { heading, section } from './parts.js';
import type { Page, Site } from './site.js';

/** The link to the list of schemas. */
export const SCHEMAS = linkTo('schema', '');

/** The page of one named schema. */
export function schemaPage(site: Site, name: string, schema: Data): Page {
  const { schemas } = site.api;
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
export function schemaListPage({ api }: Site): Page {
  const links = [...api.schemas.named.keys()]
    .sort(new Intl.Collator('en').compare)
    .map((name) => html`<li><a href="${linkTo('schema', name)}">${name}</a></li>`);
  const body = html`<article>${heading('Reference', 'Schemas')}<ul class="columns">${links}</ul></article>`;
  return { title: 'Schemas', href: SCHEMAS, body };
}
