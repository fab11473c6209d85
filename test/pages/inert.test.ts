import RouteManager from 'one-track';
import { explorer, manual } from 'one-track-docs';
import { expect, test } from 'vitest';
import { listen } from '../support/http.js';
import { writeFiles } from '../support/processes.js';
import { eventually, search, useBrowser } from './browser.js';
import { serve } from './servers.js';

const open = useBrowser();

// Without the pages' own policy, so that escaping alone is what is tested.
const UNGUARDED = { bypassCSP: true };
const MARKUP = `'"></title><script>alert(1)</script><img src=x onerror=alert(2)>`;
const MARKDOWN = `needle ${MARKUP}

[a](javascript:alert(3)) [b](JaVaScRiPt:alert(4)) [c](&#106;avascript:alert(5)) <javascript:alert(6)>
[d](java&#9;script:alert(7)) [e](data:text/html,x) ![f](javascript:alert(8)) [g][ref]
[h](/x "${MARKUP.replace('"', '')}") <a href="javascript:alert(9)">i</a>

[ref]: vbscript:alert(10)

\`\`\`${MARKUP}
${MARKUP}
\`\`\`
`;

const schema = {
  description: MARKDOWN,
  properties: {
    [MARKUP]: { type: 'string', format: MARKUP, enum: [MARKUP], description: MARKDOWN },
  },
};
const content = { [MARKUP]: { schema }, 'application/json': { schema } };
const externalDocs = { url: 'javascript:alert(11)', description: MARKUP };
const document = {
  openapi: '3.0.3',
  info: {
    title: MARKUP,
    version: MARKUP,
    description: MARKDOWN,
    contact: { url: 'javascript:alert(12)' },
  },
  servers: [{ url: `/${MARKUP}` }],
  externalDocs,
  tags: [{ name: MARKUP, description: MARKDOWN }],
  paths: {
    [`/${MARKUP}`]: {
      post: {
        operationId: MARKUP,
        tags: [MARKUP],
        summary: MARKUP,
        description: MARKDOWN,
        externalDocs,
        security: [{ [MARKUP]: [MARKUP] }],
        parameters: [{ name: MARKUP, in: 'query', description: MARKDOWN, example: MARKUP }],
        requestBody: { content },
        responses: { [MARKUP]: { description: MARKDOWN }, 200: { description: MARKDOWN, content } },
      },
    },
  },
  components: {
    schemas: { [MARKUP]: schema },
    securitySchemes: { [MARKUP]: { type: 'apiKey', in: 'query', name: MARKUP } },
  },
};

const node = { title: MARKUP, name: MARKUP, description: MARKDOWN, notes: [MARKDOWN] };
const code = {
  ...node,
  filename: MARKUP,
  middlewares: [{ name: MARKUP, args: `${MARKUP}=${MARKUP}` }],
};
const action = {
  ...code,
  route: { method: MARKUP, path: MARKUP },
  params: [{ type: MARKUP, name: MARKUP, description: MARKDOWN }],
};
const smartdoc = {
  ...node,
  type: 'application',
  address: MARKUP,
  contact: MARKDOWN,
  modules: [{ ...code, path: MARKUP, actions: [action] }],
};

/** The elements of the body that could run something. */
const live = (page) =>
  page.evaluate(() =>
    [...document.body.querySelectorAll('*')]
      .filter(
        (each) =>
          each.matches('script, iframe') ||
          each.getAttributeNames().some((name) => name.startsWith('on')) ||
          /^(javascript|vbscript|data):/.test(each.protocol ?? ''),
      )
      .map((each) => each.outerHTML),
  );

test.each([
  ['an OpenAPI document', document, 6],
  ['a smartdoc specification', smartdoc, 4],
])('markup in %s and in guides stays text in the manual', async (_name, spec, count) => {
  const docsDir = writeFiles({
    '<img src=x onerror=alert(13)>/".md': `# ${MARKUP}\n\n${MARKDOWN}`,
  });
  const origin = await serve(await manual({ spec, docsDir }));
  const { page } = await open(origin, UNGUARDED);
  expect(await page.title()).toBe(MARKUP);

  const links = new Set(['?']);
  for (const link of links) {
    await page.goto(`${origin}/${link}`);
    expect(await page.locator('main').textContent()).toContain(MARKUP);
    expect(await live(page)).toEqual([]);
    const found = await page.locator('a[href^="?"]').evaluateAll((all) => all.map((a) => a.search));
    for (const each of found.filter(Boolean)) links.add(each);
  }
  expect(links.size).toBe(count);

  expect(await search(page, 'needle')).toContain(MARKUP);
  await search(page, `${MARKUP} zeppelin`);
  expect(await live(page)).toEqual([]);
});

test('markup in a document runs nothing in the explorer', async () => {
  const router = new RouteManager(explorer({ document })).GET('/x', () => '');
  const { page } = await open(await serve(router), UNGUARDED);
  await page.locator('.opblock-summary-control').click();
  await eventually(() => page.locator('.responses-wrapper').textContent()).toContain('needle');
  expect(await page.title()).toBe(MARKUP);
  expect(await live(page)).toEqual([]);
});

test('an SVG image that is opened on its own runs no script', async () => {
  const script = 'document.documentElement.id = "ran"';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" id="still"><script>${script}</script></svg>`;
  const origin = await serve(await manual({ docsDir: writeFiles({ 'a.svg': svg }) }));
  const { page, problems } = await open(`${origin}/?image=a.svg`);
  await eventually(() => problems.join()).toContain('sandboxed');
  expect(await page.locator('svg').getAttribute('id')).toBe('still');
  problems.length = 0;
});

test('an image on another host is not loaded', async () => {
  const asked = [];
  const other = await listen((request, response) => asked.push(request.url) && response.end());
  const description = `![Build status](${other}/badge.png)`;
  const spec = { openapi: '3.1.0', info: { title: 'Pets', version: '1', description }, paths: {} };
  const origin = await serve(
    new RouteManager()
      .use('/manual', await manual({ spec }))
      .use('/explorer', explorer({ document: spec })),
  );
  const reader = await open(`${origin}/manual`);
  const link = reader.page.getByRole('link', { name: 'Build status' });
  expect(await link.getAttribute('href')).toBe(`${other}/badge.png`);

  // Swagger UI does write the image, and the page's own policy refuses it.
  const { page, problems } = await open(`${origin}/explorer`);
  await eventually(() => problems.join()).toContain('Content Security Policy');
  await page.close();
  problems.length = 0;
  expect(asked).toEqual([]);
});
