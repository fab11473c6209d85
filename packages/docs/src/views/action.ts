import { cached } from 'one-track-openapi/internal';
import { asString, type Data, toJson } from '../api/data.js';
import { type Direction, fieldsOf, parameterFields } from '../api/fields.js';
import type { Action, Body, Content, Credential, Response } from '../api/model.js';
import { isJson, preferredContent } from '../api/request.js';
import { sampleOf } from '../api/sample.js';
import { type Html, html, type Part } from '../html.js';
import { codeBlock, highlight } from '../markdown/highlight.js';
import { linkTo } from '../names.js';
import { fieldTable, limits, typeLabel } from './fields.js';
import { badge, description, facts, heading, pager, pathText, section } from './parts.js';
import { requestSamples } from './request-samples.js';
import { moduleOf, type Page, type Site } from './site.js';

const PLACES = Object.entries({
  path: 'Path parameters',
  query: 'Query parameters',
  header: 'Headers',
  cookie: 'Cookies',
});

/** The page of one action. */
export function actionPage(site: Site, action: Action): Page {
  const { title, body, responses, middlewares = [], source } = action;
  const module = moduleOf(site, action);
  const href = linkTo('action', action.id);
  const flags = [action.webhook && 'webhook', action.deprecated && 'deprecated'].map(
    (flag) => flag && html`<span class="flag">${flag}</span>`,
  );
  const parameters = PLACES.map(([place, name]) => {
    const here = action.parameters.filter((each) => each.in === place);
    return section(name, fieldTable(site, parameterFields(site.schemas, here)));
  });
  const declared = responses.map((each, index) => response(site, each, index === 0));
  const page = html`<article class="split">
<header>
${heading(html`<a href="${linkTo('module', module.id)}">${module.title}</a>`, title)}
<p class="endpoint">${badge(action.method)}${pathText(action.path)}${flags}</p>
${description(site, action)}
</header>
<div class="examples">${examples(site, action)}</div>
<div class="details">
${section('Authorization', action.security.some((entry) => entry.length > 0) && security(site, action.security))}
${parameters}
${section('Request body', body && html`${site.prose(body.description)}${contents(site, body, 'request')}`)}
${section('Responses', declared)}
${section('Middleware', middlewares.length > 0 && middlewareTable(action))}
${facts({ Source: source && html`<code>${source}</code>` })}
${pager('action', site.actions, action.id)}
</div>
</article>`;
  return { title, href, module, explorerHash: action.explorerHash, body: page };
}

/** A value as a block of highlighted JSON. */
export function jsonBlock(label: string, value: unknown): Part {
  return value !== undefined && codeBlock(label, highlight(toJson(value), 'json'));
}

function examples(site: Site, action: Action): Part {
  if (action.webhook) return example(site, 'Payload', action.body?.contents ?? []);
  const success = action.responses.find(({ status }) => status.startsWith('2'));
  const shown = success && example(site, `Response ${success.status}`, success.contents);
  return [requestSamples(site, action), shown];
}

/** An example of a body that the API sends. */
function example({ schemas }: Site, label: string, list: readonly Content[]): Part {
  const content = preferredContent(list);
  if (!content) return undefined;
  const { example: given, schema, type } = content;
  if (isJson(content)) {
    const isDescribed = Object.keys(schema).length > 0;
    const made = isDescribed ? sampleOf(schemas, schema, 'response') : undefined;
    return jsonBlock(label, given ?? made);
  }
  const language = /xml|html/.test(type) ? 'xml' : '';
  return typeof given === 'string' && codeBlock(label, highlight(given, language));
}

/** Media types that share a schema share a table. */
function contents(site: Site, message: Body, direction: Direction): Part {
  const { schemas } = site;
  const flag = message.required && html`<span class="flag required">required</span>`;
  const groups = new Map<string, { schema: Data; types: Html[] }>();
  for (const { type, schema } of message.contents) {
    const group = cached(groups, JSON.stringify(schema), () => ({ schema, types: [] }));
    group.types.push(html`<code>${type}</code>`);
  }
  return [...groups.values()].map(({ schema, types }) => {
    const about = asString(schemas.flatten(schema).description);
    return html`<p class="media">${types}<span class="type">${typeLabel(schemas, schema)}</span>${flag}</p>${about !== message.description && site.prose(about)}${limits(schemas, schema)}${fieldTable(site, fieldsOf(schemas, schema, direction))}`;
  });
}

function response(site: Site, declared: Response, isOpen: boolean): Html {
  const { status, headers } = declared;
  const line = html`<span class="status" data-class="${status[0]}">${status}</span>${site.prose(declared.description)}`;
  if (headers.length + declared.contents.length === 0) {
    return html`<div class="response"><div class="line">${line}</div></div>`;
  }
  const headerTable = fieldTable(site, parameterFields(site.schemas, headers));
  return html`<details class="response" ${isOpen && 'open'}><summary class="line">${line}</summary><div class="inside">${contents(site, declared, 'response')}${headerTable && html`<p class="media">Headers</p>${headerTable}`}</div></details>`;
}

function security(site: Site, entries: readonly Credential[][]): Html {
  const credential = ({ scheme, kind, sent, scopes, description }: Credential): Html =>
    html`<div><p><strong>${scheme}</strong> · ${kind}${sent && html` in the ${sent.in} <code>${sent.name}</code>`}${scopes.length > 0 && html`, with ${scopes.map((scope) => html`<code>${scope}</code> `)}`}</p>${site.prose(description)}</div>`;
  const items = entries.map(
    (entry) => html`<li>${entry.length > 0 ? entry.map(credential) : 'No credentials'}</li>`,
  );
  return html`<ul class="security">${items}</ul>`;
}

function middlewareTable({ middlewares = [] }: Action): Html {
  const rows = middlewares.map(({ name, args }) => {
    const pairs = [...new URLSearchParams(args)].map(
      ([key, value]) => html`<li>${key} ${value && html`<code>${value}</code>`}</li>`,
    );
    return html`<tr><th scope="row"><code>${name}</code></th><td>${pairs.length > 0 && html`<ul class="limits">${pairs}</ul>`}</td></tr>`;
  });
  return html`<table class="fields"><thead><tr><th>Name</th><th>Arguments</th></tr></thead><tbody>${rows}</tbody></table>`;
}
