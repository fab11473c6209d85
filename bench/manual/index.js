// How quickly the manual opens and searches, beside Swagger UI on the same document.
// node bench/run.js manual [FILE]: without a file, a generated document of 1,200 operations.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { gzipSync } from 'node:zlib';
import Koa from 'koa';
import RouteManager from 'one-track';
import { explorer, manual } from 'one-track-docs';
import RouteMiddleware from 'one-track-koa';
import { loadDocument } from 'one-track-openapi';
import { launchChromium } from '../../test/pages/chromium.js';
import { figure, printTable, ratio, summary } from '../support/report.js';
import { largeDocument } from './document.js';

const ROUNDS = 5;
const QUERIES = 20;

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs in the page: the milliseconds from a change of the search field to its results. */
function timeSearch(query) {
  const input = document.querySelector('.search input');
  const list = document.querySelector('#Results');
  return new Promise((resolve) => {
    const start = performance.now();
    const observer = new MutationObserver(() => {
      if (list.dataset.query !== query.trim()) return;
      observer.disconnect();
      requestAnimationFrame(() => resolve(performance.now() - start));
    });
    observer.observe(list, { attributeFilter: ['data-query'] });
    input.focus();
    input.value = query;
    input.dispatchEvent(new Event('input'));
  });
}

/** Runs in the page: the milliseconds from a click on the first result to its page. */
function timeOpening() {
  return new Promise((resolve) => {
    const start = performance.now();
    const done = () => requestAnimationFrame(() => resolve(performance.now() - start));
    document.addEventListener('manual:page', done, { once: true });
    document.querySelector('#Results a').click();
  });
}

const [file] = process.argv.slice(2);
const spec = await loadDocument(file ?? largeDocument(1200));
const router = new RouteManager().use('/explorer', explorer({ document: spec }));
const startUp = await timed(async () => router.use('/manual', await manual({ spec })));
const server = new Koa().use(RouteMiddleware(router)).listen(0, '127.0.0.1');
await once(server, 'listening');
const origin = `http://127.0.0.1:${server.address().port}`;
const download = async (path) => (await fetch(origin + path)).text();

const index = await download('/manual?asset=search.json');
const actions = JSON.parse(index).filter(({ method }) => method);
const step = Math.ceil(actions.length / QUERIES);
const wanted = actions.filter((_action, position) => position % step === 0);

const times = { manual: [], explorer: [], first: [], key: [], open: [] };
const browser = await launchChromium();
for (let round = 0; round < ROUNDS; round++) {
  for (const [name, selector] of [
    ['explorer', '.opblock'],
    ['manual', 'main h1'],
  ]) {
    // A new profile each time, so nothing is cached.
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    const open = async () => {
      await page.goto(`${origin}/${name}`);
      await page.waitForSelector(selector);
    };
    times[name].push(await timed(open));
    if (name === 'manual') await searchIn(page, round);
    await page.close();
  }
}
await browser.close();

async function searchIn(page, round) {
  times.first.push(await page.evaluate(timeSearch, wanted[0].name));
  for (const { title, name } of wanted.filter((_each, position) => position % ROUNDS === round)) {
    for (let length = 1; length <= title.length; length++) {
      // A space at the end does not change the query, so it starts no search.
      if (/\s/.test(title[length - 1])) continue;
      times.key.push(await page.evaluate(timeSearch, title.slice(0, length)));
    }
    assert.equal(await page.locator('#Results strong').first().textContent(), title, name);
    times.open.push(await page.evaluate(timeOpening));
    assert.equal(await page.locator('main h1').textContent(), title, name);
  }
}

const size = (text) =>
  [Buffer.byteLength(text), gzipSync(text).length].map((bytes) => figure(bytes / 1000));
printTable(
  `The manual of ${actions.length.toLocaleString('en-US')} operations in Chromium`,
  ['step', 'ms'],
  [
    ['`manual()`, once at start-up', figure(startUp)],
    ['open the manual, nothing cached', summary(times.manual)],
    [
      `open Swagger UI likewise (${ratio(times.explorer, times.manual)} times as long)`,
      summary(times.explorer),
    ],
    ['first search, which loads and builds the index', summary(times.first)],
    ['each further key', summary(times.key)],
    ['the slowest key', figure(Math.max(...times.key))],
    ['open a result', summary(times.open)],
  ],
);
printTable(
  'What the browser loads',
  ['file', 'kB', 'kB gzipped'],
  [
    ['the front page', ...size(await download('/manual'))],
    ['the search entries, at first use', ...size(index)],
  ],
);
server.close();
