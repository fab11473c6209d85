import { isBinarySchema, typesOf } from 'one-track-openapi/internal';
import { asArray, asData, asString, type Data } from '../api/data.js';
import { type Field, limitsOf } from '../api/fields.js';
import { type Schemas, variantsOf } from '../api/schemas.js';
import { type Html, html, type Part } from '../html.js';
import { linkTo } from '../names.js';
import type { Site } from './site.js';

const FLAGS = Object.entries({
  deprecated: 'deprecated',
  readOnly: 'read-only',
  writeOnly: 'write-only',
});
// The stylesheet indents this far.
const MAX_INDENT = 5;
/** A longer pattern, such as Zod's for an email address, is folded away. */
const MAX_PATTERN = 60;

/** A table of parameters or fields. Nothing, if there are none. */
export function fieldTable(site: Site, fields: readonly Field[]): Html | undefined {
  if (fields.length === 0) return undefined;
  return html`<table class="fields"><thead><tr><th>Name</th><th>Type</th><th>Description</th></tr></thead><tbody>${fields.map((field) => row(site, field))}</tbody></table>`;
}

/** A schema's type in a few words, with links to the named schemas in it. */
export function typeLabel(schemas: Schemas, schema: Data, above: readonly Data[] = []): Html {
  const flat = schemas.flatten(schema);
  const name = schemas.nameOf(schema);
  const orNull = flat.nullable ? ' or null' : '';
  if (name !== undefined && (above.includes(schema) || !isScalar(flat))) {
    return html`<a href="${linkTo('schema', name)}">${name}</a>${orNull}`;
  }
  if (flat['x-smartdoc-type']) return html`${asString(flat['x-smartdoc-type'])}`;
  if (isBinarySchema(flat)) return html`file${orNull}`;
  if (above.includes(schema)) return html`…`;

  const inner = (each: Data): Html => typeLabel(schemas, each, [...above, schema]);
  const ofType = (type: string): Html => {
    const tuple = asArray(flat.prefixItems).map((each) => inner(asData(each)));
    if (type === 'array' && tuple.length > 0) return html`[${joined(tuple, ', ')}]`;
    if (type === 'array' && flat.items) return html`array of ${inner(asData(flat.items))}`;
    const format = type !== 'null' && asString(flat.format);
    return html`${type}${format && html` <small>${format}</small>`}`;
  };
  const types = typesOf(flat);
  const labels = types.length > 0 ? types.map(ofType) : variantsOf(flat).map(inner);
  if (labels.length === 0) return html`any${orNull}`;
  const all = flat.nullable ? [...labels, html`null`] : labels;
  return html`${joined([...new Map(all.map((label) => [label.markup, label])).values()], ' or ')}`;
}

/** The allowed values, default and bounds of a schema. */
export function limits(schemas: Schemas, schema: Data): Part {
  const items = limitsOf(schemas, schema).map(([label, values]) => {
    const codes = values.map((value) => html` <code>${value}</code>`);
    return label === 'Pattern' && values.join('').length > MAX_PATTERN
      ? html`<li><details><summary>${label}</summary>${codes}</details></li>`
      : html`<li>${label}${codes}</li>`;
  });
  return items.length > 0 && html`<ul class="limits">${items}</ul>`;
}

function row(site: Site, { name, depth, isVariant, required, description, schema }: Field): Html {
  const { schemas } = site;
  const flat = schemas.flatten(schema);
  const flags = FLAGS.filter(([keyword]) => flat[keyword] === true).map(
    ([, label]) => html` <span class="flag">${label}</span>`,
  );
  const label = isVariant ? html`<em>${name}</em>` : html`<code>${name}</code>`;
  return html`<tr data-depth="${Math.min(depth, MAX_INDENT)}"><th scope="row">${label}${required && html` <span class="flag required">required</span>`}${flags}</th><td class="type">${typeLabel(schemas, schema)}</td><td>${site.prose(description)}${limits(schemas, schema)}</td></tr>`;
}

function joined(labels: readonly Html[], separator: string): Part {
  return labels.map((label, index) => [index > 0 && separator, label]);
}

function isScalar(flat: Data): boolean {
  const types = typesOf(flat);
  return types.length > 0 && !types.includes('object') && !types.includes('array');
}
