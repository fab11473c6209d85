import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import RouteManager from 'one-track';
import { explorer, manual } from 'one-track-docs';
import { describe, expect, test } from 'vitest';
import { send } from '../support/http.js';
import { writeFiles } from '../support/processes.js';
import { eventually, search, showsPage, useBrowser } from './browser.js';
import { sample, serve } from './servers.js';

const open = useBrowser();
const SECRET = 'swordfish';
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';
const document = { openapi: '3.1.0', info: { title: 'Pets', version: '1' } };

async function serveBoth(docsDir) {
  return serve(
    new RouteManager()
      .use('/manual', await manual({ docsDir }))
      .use('/explorer', explorer({ document })),
  );
}

describe('nothing outside docsDir or the assets is read', () => {
  async function withSecrets() {
    const folder = writeFiles({
      'secret.md': SECRET,
      'secret.png': SECRET,
      'docs-private/secret.md': SECRET,
      'docs/a.md': '[up](../secret.md) ![up](../secret.png)',
      'docs/a.png': 'image',
      'docs/.hidden/secret.md': SECRET,
      'docs/secret.txt': SECRET,
    });
    const docs = join(folder, 'docs');
    for (const name of ['secret.md', 'secret.png', 'docs-private']) {
      symlinkSync(join(folder, name), join(docs, name));
    }
    symlinkSync(docs, join(docs, 'loop'));
    symlinkSync(join(docs, 'nowhere.md'), join(docs, 'broken.md'));
    symlinkSync(join(docs, 'a.png'), join(docs, 'alias.png'));
    return { folder, docs, origin: await serveBoth(docs) };
  }

  test('by any spelling of a path', async () => {
    const { folder, origin } = await withSecrets();
    const steps = [
      '../',
      '..\\',
      '..%2f',
      '%2e%2e/',
      '%2e%2e%5c',
      '%252e%252e%252f',
      '....//',
      '%c0%ae%c0%ae/',
    ];
    const detours = [
      './',
      '/',
      'loop/',
      '.hidden/',
      'docs-private/',
      `${folder}/`,
      `file://${folder}/`,
    ];
    const names = [
      'secret.md',
      'secret.png',
      'secret.txt',
      'secret.md%00.png',
      'package.json',
      '__proto__',
    ];
    const doors = ['manual', 'explorer'].flatMap((page) => [`/${page}/`, `/${page}?asset=`]);
    const paths = fc
      .tuple(
        fc.constantFrom(...doors, '/manual?image=', '/manual?guide='),
        fc.array(fc.constantFrom(...steps, ...detours), { maxLength: 2 }),
        fc.constantFrom(...names),
      )
      .map((parts) => parts.flat().join(''));
    const plain = [
      '/manual?guide=../secret.md',
      '/manual?image=../secret.png',
      '/manual?asset=../package.json',
    ];
    await fc.assert(
      fc.asyncProperty(paths, async (path) => {
        const { status, text } = await send(origin, path);
        expect([400, 404]).toContain(status);
        expect(text).not.toContain(SECRET);
      }),
      { seed: 8, numRuns: 500, examples: plain.map((path) => [path]) },
    );
  });

  test('through a symbolic link, also one that is made later', async () => {
    const { folder, docs, origin } = await withSecrets();
    expect((await send(origin, '/manual?asset=search.json')).body.map(({ href }) => href)).toEqual([
      '?',
      '?guide=a.md',
    ]);
    expect((await send(origin, '/manual?image=secret.png')).status).toBe(404);
    expect((await send(origin, '/manual?image=alias.png')).text).toBe('image');
    rmSync(join(docs, 'a.png'));
    expect((await send(origin, '/manual?image=a.png')).status).toBe(404);
    symlinkSync(join(folder, 'secret.png'), join(docs, 'a.png'));
    expect((await send(origin, '/manual?image=a.png')).status).toBe(404);
  });
});

test('nested folders, non-ASCII names, a BOM and CRLF read as clean files do', async () => {
  const docsDir = writeFiles({
    'index.md': '# Start\n\n[Onward](<指南/深 层/café & 100%25.md#étape>)',
    ['指南/深 层/café & 100%.md'.normalize('NFD')]:
      '\uFEFF# Café\r\n\r\n## Étape\r\n\r\n![图](../图%20+1.svg)\r\n\r\n长句在这里换\r\n行继续\r\n\r\n```json\r\n{\r\n}\r\n```\r\n',
    '指南/图 +1.svg': SVG,
  });
  const { page } = await open(`${await serveBoth(docsDir)}/manual?guide=index.md`);
  await page.getByRole('link', { name: 'Onward' }).click();
  await showsPage(page, 'Café');
  await page.reload();
  expect(await page.locator(':target').textContent()).toBe('Étape');
  expect(await page.locator('.folder').textContent()).toBe('指南 / 深 层');
  expect(await page.locator('main pre').textContent()).toBe('{\n}');
  await eventually(() => page.locator('main img').evaluate((image) => image.naturalWidth)).toBe(7);
  expect(await search(page, '换行')).toEqual(['Étape']);
});

test.each([
  ['/manual', 'text/html; charset=utf-8'],
  ['/manual?action=x&asset=layout.css', 'text/css; charset=utf-8'],
  ['/manual?asset=search.js', 'text/javascript; charset=utf-8'],
  ['/manual?asset=minisearch.js', 'text/javascript; charset=utf-8'],
  ['/manual?asset=search.json', 'application/json; charset=utf-8'],
  ['/manual?image=steps.svg', 'image/svg+xml'],
  ['/explorer/', 'text/html; charset=utf-8'],
  ['/explorer?asset=swagger-ui.css', 'text/css; charset=utf-8'],
  ['/explorer?asset=swagger-ui-bundle.js', 'text/javascript; charset=utf-8'],
  ['/explorer/openapi.json', 'application/json; charset=utf-8'],
  ['/explorer/oauth2-redirect.html', 'text/html; charset=utf-8'],
  ['/explorer/oauth2-redirect.js', 'text/javascript; charset=utf-8'],
])('%s is %s, and is not sent again to one who has it', async (path, type) => {
  const origin = await serveBoth(sample('guides'));
  const { status, headers, bytes } = await send(origin, path);
  expect(status).toBe(200);
  expect(headers).toMatchObject({
    'content-type': type,
    'cache-control': 'no-cache',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringMatching(
      type.startsWith('image') ? /sandbox/ : /^script-src 'self'$/,
    ),
  });
  const holding = (tag) => send(origin, path, { headers: { 'if-none-match': tag } });
  for (const tag of [headers.etag, `"other", W/${headers.etag}`]) {
    expect(await holding(tag)).toMatchObject({
      status: 304,
      text: '',
      headers: { etag: headers.etag },
    });
  }
  expect((await holding('"other"')).status).toBe(200);
  const head = await send(origin, path, { method: 'HEAD' });
  expect(head.headers['content-length']).toBe(String(bytes.length));
});

test('a validator follows the content, and not the process', async () => {
  const tagOf = async (text) =>
    (await send(await serveBoth(writeFiles({ 'a.md': text })), '/manual?guide=a.md')).headers.etag;
  expect(await tagOf('One')).toBe(await tagOf('One'));
  expect(await tagOf('One')).not.toBe(await tagOf('Two'));
});
