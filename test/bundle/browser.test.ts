import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../pages/chromium.js';
import { ROOT } from '../support/processes.js';

const PROGRAM = `
  import RouteManager from 'one-track';
  import toFetch from 'one-track-fetch';
  export * from 'one-track';

  const handle = toFetch(
    new RouteManager()
      .POST('/users/:name', (params, headers, body, ctx) => ({ ...params, ...ctx.query, ...body }))
      .POST('/upload', (params, headers, body) => body.file),
  );
  const form = new FormData();
  form.append('file', new File(['a,é'], 'rows.csv'));
  const headers = { 'content-type': 'application/json' };

  export const answers = Promise.all(
    [
      ['/users/Zoë?page=2', { headers, body: '{"age":7}' }],
      ['/upload', { body: form }],
      ['/nowhere', {}],
    ].map(async ([path, init]) => {
      const response = await handle(new Request('http://localhost' + path, { method: 'POST', ...init }));
      return [response.status, await response.text()];
    }),
  );
`;

test('core and the Fetch adapter bundle without a Node built-in, and run in a browser', async () => {
  // For this platform, the import of a built-in fails the build.
  const { outputFiles, metafile } = await build({
    stdin: { contents: PROGRAM, resolveDir: ROOT },
    absWorkingDir: ROOT,
    platform: 'browser',
    globalName: 'program',
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
  });
  const ours = /^(<stdin>|packages\/(core|fetch)\/)|node_modules\/path-to-regexp\//;
  expect(Object.keys(metafile.inputs).filter((input) => !ours.test(input))).toEqual([]);

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  expect(await page.evaluate('program.answers')).toEqual([
    [200, '{"name":"Zoë","page":"2","age":7}'],
    [200, 'a,é'],
    [404, '{"code":404,"message":"Not Found"}'],
  ]);
}, 60_000);
