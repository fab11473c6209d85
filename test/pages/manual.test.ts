import { EventEmitter, once } from 'node:events';
import RouteManager from 'one-track';
import { manual } from 'one-track-docs';
import { describe, expect, test } from 'vitest';
import { largeDocument } from '../../bench/manual/document.js';
import { writeFiles } from '../support/processes.js';
import { curlLine, eventually, search, showsPage, useBrowser } from './browser.js';
import { sample, serve } from './servers.js';

const open = useBrowser();
const bookshop = await manual({ spec: sample('bookshop.yaml'), docsDir: sample('guides') });
const chinese = await manual({ spec: sample('smartdoc.json'), docsDir: sample('guides') });

async function read(router, link = '', options = {}) {
  return open(`${await serve(new RouteManager().use('/manual', router))}/manual${link}`, options);
}

const rowsUnder = (page, id) =>
  page
    .locator(`section:has(#${id}) tbody tr`)
    .evaluateAll((rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
    );

describe('search', () => {
  test('finds a word that stands only in a guide, and opens its section', async () => {
    const { page } = await read(bookshop);
    expect(await search(page, 'fortnight')).toEqual(['Cursors']);
    expect(await page.locator('#Results mark').allTextContents()).toEqual(['fortnight']);
    await page.getByRole('option').click();
    await showsPage(page, 'Paging');
    expect(page.url()).toMatch(/\?guide=paging\.md#cursors$/);
  });

  test("finds a word that stands only in a parameter's description", async () => {
    const { page } = await read(bookshop);
    expect(await search(page, 'colophon')).toEqual(['List books']);
    expect(await page.locator('.snippet').textContent()).toContain('the colophon');
  });

  test('finds beginnings, slips, paths, ids and parts of names', async () => {
    const { page } = await read(bookshop);
    for (const [query, first] of [
      ['colo', 'List books'],
      ['colophn', 'List books'],
      ['CÓLOPHON', 'List books'],
      ['PATCH /books/{isbn}', 'Change a book'],
      ['cancelOrder', 'Cancel an order'],
      ['customer id', 'Place an order'],
      ['tracking', 'Order'],
    ]) {
      expect([query, (await search(page, query))[0]]).toEqual([query, first]);
    }
    for (const query of ['zeppelin', '(*[\\', 'constructor']) {
      expect(await search(page, query)).toEqual([]);
      expect(await page.getByRole('status').textContent()).toBe(`Nothing found for “${query}”`);
    }
  });

  test('finds Chinese words inside a sentence', async () => {
    const { page } = await read(chinese);
    expect(await search(page, '工作日')).toEqual(['到账时间']);
    expect(await page.locator('#Results mark').allTextContents()).toEqual(['工作日']);
    expect(await search(page, '收货地址')).toEqual(['查询用户']);
    expect(await search(page, '旧')).toEqual(['上传头像']);
    expect(await page.locator('#Results mark').allTextContents()).toEqual(['旧']);
    expect(await search(page, 'png图片')).toEqual(['上传头像']);
    expect(await search(page, '日工')).toEqual([]);
  });

  test('is worked with the keyboard alone', async () => {
    const { page } = await read(bookshop);
    const selected = () => page.locator('[aria-selected=true] strong').textContent();
    await page.keyboard.press('/');
    await page.keyboard.type('order');
    await eventually(() => page.locator('#Results').getAttribute('data-query')).toBe('order');
    const titles = await page.locator('#Results strong').allTextContents();
    await page.keyboard.press('ArrowUp');
    expect(await selected()).toBe(titles.at(-1));
    await page.keyboard.press('Escape');
    expect(await page.getByRole('listbox').isVisible()).toBe(false);

    await page.keyboard.press('Control+k');
    await page.keyboard.press('ArrowDown');
    expect(await selected()).toBe(titles[1]);
    await page.keyboard.press('Enter');
    await showsPage(page, titles[1]);
  });

  test('an arrow key counts when it is pressed before the results have come', async () => {
    const { page } = await read(bookshop);
    const gate = new EventEmitter();
    const released = once(gate, 'open');
    await page.context().route(/search\.json/, (route) => released.then(() => route.continue()));
    await page.getByRole('combobox').fill('order');
    await page.keyboard.press('ArrowDown');
    gate.emit('open');
    await eventually(() => page.locator('#Results').getAttribute('data-query')).toBe('order');
    expect(await page.locator('[aria-selected=true]').getAttribute('id')).toBe('Result1');
  });

  test('Enter waits for results that have not come, and is left to an input method', async () => {
    const { page } = await read(bookshop);
    const gate = new EventEmitter();
    const released = once(gate, 'open');
    await page.context().route(/search\.json/, (route) => released.then(() => route.continue()));
    await page.getByRole('combobox').fill('colophon');
    await page.keyboard.press('Enter');
    gate.emit('open');
    await showsPage(page, 'List books');

    await search(page, 'fortnight');
    await page.getByRole('combobox').dispatchEvent('keydown', { key: 'Enter', isComposing: true });
    expect(await page.getByRole('listbox').isVisible()).toBe(true);
  });

  test('says when its index cannot be loaded, and tries again', async () => {
    const { page } = await read(bookshop);
    await page.context().route(/search\.json/, (route) => route.fulfill({ body: 'not JSON' }));
    await search(page, 'colo');
    expect(await page.getByRole('status').textContent()).toContain('Search could not be loaded');
    await page.context().unrouteAll();
    expect(await search(page, 'colophon')).toEqual(['List books']);
  });
});

describe('links', () => {
  const filler = 'A line.\n\n'.repeat(100);
  const long = () =>
    manual({
      docsDir: writeFiles({
        'a.md': `# First\n\n${filler}[onward](b.md#深处-deep)\n\n${filler}`,
        'b.md': `# Second\n\n${filler}## 深处 Deep\n\n${filler}`,
      }),
    });
  const topOf = (page, selector) =>
    eventually(async () => Math.round((await page.locator(selector).boundingBox()).y));

  test('a deep link survives a reload, and Back returns to the place that was left', async () => {
    const { page } = await read(await long(), '?guide=a.md');
    const onward = page.getByRole('link', { name: 'onward' });
    await onward.scrollIntoViewIfNeeded();
    const left = await page.evaluate(() => scrollY);
    await onward.click();
    await showsPage(page, 'Second');
    await topOf(page, 'main h2').toBe(76);

    await page.goBack();
    await showsPage(page, 'First');
    expect(left).toBeGreaterThan(1000);
    await eventually(() => page.evaluate(() => scrollY)).toBe(left);

    await page.goForward();
    await showsPage(page, 'Second');
    await topOf(page, 'main h2').toBe(76);
    await page.reload();
    await showsPage(page, 'Second');
    await topOf(page, 'main h2').toBe(76);
    expect(await page.locator('.sidebar [aria-current]').textContent()).toBe('Second');
  });

  test('lead between guides, into the reference and to a file with a Chinese name', async () => {
    const { page } = await read(bookshop, '?guide=orders/webhooks.md');
    for (const [link, title] of [
      ['the start', 'Getting started'],
      ['退款说明', '退款说明'],
      ['Previous', 'Webhooks'],
      ['the start', 'Getting started'],
      ['List books', 'List books'],
      ['Shelf', 'Shelf'],
    ]) {
      await page.locator('main').getByRole('link', { name: link }).first().click();
      await showsPage(page, title);
      expect(await page.title()).toBe(`${title} · Bookshop`);
    }
  });

  test('one that leads nowhere gives a page that says so', async () => {
    const { page, problems } = await read(bookshop, '?action=gone');
    await showsPage(page, 'No such page');
    await eventually(() => problems).toEqual([expect.stringContaining('404')]);
    problems.length = 0;
  });

  test('work without JavaScript', async () => {
    const { page } = await read(bookshop, '', { javaScriptEnabled: false });
    await page.locator('.sidebar').getByText('Place an order').click();
    await showsPage(page, 'Place an order');
  });
});

describe('the page', () => {
  test('shows an operation with its tables, and copies its curl line', async () => {
    const permissions = ['clipboard-read', 'clipboard-write'];
    const { page } = await read(bookshop, '?action=placeOrder', { permissions });
    expect(await page.locator('.endpoint').textContent()).toBe(
      'POST/customers/{customerId}/orders',
    );
    expect(await rowsUnder(page, 'path-parameters')).toEqual([
      ['customerId required', 'integer', 'Who pays.'],
    ]);
    expect((await rowsUnder(page, 'request-body')).map(([name]) => name)).toEqual([
      'items required',
      'isbn required',
      'copies',
      'delivery',
    ]);
    expect(await page.locator('.status').allTextContents()).toEqual(['201', '402', '409']);
    expect(await page.locator('.examples .hljs-attr').first().textContent()).toBe('"id"');

    const line = await curlLine(page);
    await page.getByRole('button', { name: 'Copy' }).first().click();
    await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(line);
  });

  test("shows a smartdoc action with its module's middleware", async () => {
    const { page } = await read(chinese, '?action=users.avatar');
    expect(await page.getByRole('note').textContent()).toContain('图片不得大于');
    expect(await rowsUnder(page, 'request-body')).toEqual([
      ['image', 'Upload', '正方形的PNG图片'],
      ['caption', 'String', '图片说明'],
    ]);
    expect((await rowsUnder(page, 'middleware')).map(([name]) => name)).toEqual([
      'rateLimit',
      'signedIn',
    ]);
    expect(await curlLine(page)).toMatch(/\/api\/users\/1\/avatar' \\\n {2}-F 'image=@FILE'/);
  });

  test("follows the system's theme until the reader picks one", async () => {
    const { page } = await read(bookshop, '', { colorScheme: 'dark' });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe('rgb(17, 19, 26)');
    await page.getByRole('button', { name: /light and dark/ }).click();
    await page.reload();
    expect(await background()).toBe('rgb(255, 255, 255)');
  });

  test('fits a phone, with the sidebar behind a button', async () => {
    const { page } = await read(bookshop, '', { viewport: { width: 320, height: 640 } });
    const sidebar = page.locator('.sidebar');
    for (const title of ['Place an order', 'List books', 'Getting started', 'Schemas']) {
      expect(await sidebar.isVisible()).toBe(false);
      await page.getByRole('button', { name: 'Menu' }).click();
      await sidebar.getByText(title).click();
      await showsPage(page, title);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
    }
    await search(page, 'book');
    const { x, width } = await page.locator('.found').boundingBox();
    expect([x, x + width]).toEqual([8, 312]);
  });

  test('works as soon as it has loaded, however slowly its scripts came', async () => {
    const { page } = await read(bookshop, '', { viewport: { width: 320, height: 640 } });
    await page.route(/prefix\.js/, (route) => setTimeout(() => route.continue(), 300));
    await page.reload();
    await page.getByRole('button', { name: 'Menu' }).dispatchEvent('click');
    expect(await page.locator('.sidebar').isVisible()).toBe(true);
  });

  test('stays small with 1,200 operations, and loads its index once, when it is needed', async () => {
    const { page } = await read(await manual({ spec: largeDocument(1200) }));
    const loads = [];
    page
      .context()
      .on('request', (request) => request.url().endsWith('search.json') && loads.push(request));
    const elements = () => page.locator('*').count();
    expect(await elements()).toBeLessThan(1000);

    for (const [query, title] of [
      ['serial1199', 'Archive a kayak ticket'],
      ['serial600', 'List flute vouchers'],
    ]) {
      const [first] = await search(page, query);
      await page.keyboard.press('Enter');
      await showsPage(page, title);
      expect(first).toBe(title);
      expect(await elements()).toBeLessThan(1500);
    }
    expect(loads).toHaveLength(1);
  });
});
