import { asData, asString, type Data } from './api/data.js';
import type { Direction, Field } from './api/fields.js';
import { fieldsOf, isChoice, limitsOf, parameterFields } from './api/fields.js';
import type { Action, Described } from './api/model.js';
import type { Schemas } from './api/schemas.js';
import { plainText } from './markdown/markdown.js';
import { linkTo } from './names.js';
import { moduleOf, type Site } from './views/site.js';

/** One thing that search can find. The browser builds its index from these. */
interface Entry {
  href: string;
  title: string;
  /** The guide or module that it is part of, or its kind. */
  within: string;
  method?: string;
  path?: string;
  name?: string;
  /** One line for each description. A result shows the line that matches best. */
  text: string;
}

/** Everything that search can find: each section of a guide, and each module, action and schema. */
export function searchEntries(site: Site): Entry[] {
  const { schemas } = site;
  return [
    { href: '?', title: site.title, within: 'Overview', text: join(prose(site)) },
    ...site.guides.flatMap((guide) =>
      guide.sections.map(({ anchor, title, text }) => ({
        href: linkTo('guide', guide.id) + (anchor && `#${anchor}`),
        title,
        within: anchor ? guide.title : 'Guide',
        text,
      })),
    ),
    ...site.modules.map((module) => ({
      href: linkTo('module', module.id),
      title: module.title,
      within: 'Module',
      text: join(prose(module)),
    })),
    ...site.actions.map((action) => ({
      href: linkTo('action', action.id),
      title: action.title,
      within: moduleOf(site, action).title,
      method: action.method,
      path: action.path,
      name: action.id,
      text: join(actionTexts(schemas, action)),
    })),
    ...[...schemas.named].map(([name, schema]) => {
      const text = join(schemaTexts(schemas, schema));
      return { href: linkTo('schema', name), title: name, within: 'Schema', text };
    }),
  ];
}

function actionTexts(schemas: Schemas, action: Action): string[] {
  const { parameters, body, responses, middlewares = [] } = action;
  // A named schema is found on its own page, and not once for each action that returns it.
  const inline = responses
    .flatMap(({ contents }) => contents)
    .filter(({ schema }) => !schema.$ref && !asData(schema.items).$ref);
  const headers = responses.flatMap((response) => response.headers);
  return [
    ...prose(action),
    ...fieldTexts(schemas, parameterFields(schemas, [...parameters, ...headers])),
    ...(body?.contents ?? []).flatMap(({ schema }) => schemaTexts(schemas, schema, 'request')),
    ...inline.flatMap(({ schema }) => schemaTexts(schemas, schema, 'response')),
    ...[body, ...responses].map((each) => plainText(each?.description ?? '')),
    ...middlewares.map(({ name }) => name),
  ];
}

function prose({ description, notes = [] }: Described): string[] {
  return [description, ...notes].map(plainText);
}

function schemaTexts(schemas: Schemas, schema: Data, direction?: Direction): string[] {
  const description = asString(schemas.flatten(schema).description);
  const whole = { name: '', depth: 0, required: false, description, schema };
  return fieldTexts(schemas, [whole, ...fieldsOf(schemas, schema, direction)]);
}

function fieldTexts(schemas: Schemas, fields: Field[]): string[] {
  return fields.map(({ name, description, schema }) => {
    const [, values = []] = limitsOf(schemas, schema).find(isChoice) ?? [];
    return [name, plainText(description), values.join(', ')].filter(Boolean).join(': ');
  });
}

function join(texts: string[]): string {
  return [...new Set(texts)].filter(Boolean).join('\n');
}
