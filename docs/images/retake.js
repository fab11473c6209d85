// node docs/images/retake.js: takes manual.png again, from the built packages.
// The picture uses the fonts Inter, JetBrains Mono and Noto Sans CJK where they are installed.
import { fileURLToPath } from 'node:url';
import { manual } from 'one-track-docs';
import toFetch from 'one-track-fetch';
import { launchChromium } from '../../test/pages/chromium.js';

const samples = new URL('../../test/pages/samples/', import.meta.url);
const handle = toFetch(
  await manual({ spec: new URL('bookshop.yaml', samples), docsDir: new URL('guides', samples) }),
);

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1400, height: 880 } });
// The pages go straight to the browser, so the URL in the picture is always the same.
await page.route('**', async (route) => {
  const response = await handle(new Request(route.request().url()));
  const body = Buffer.from(await response.arrayBuffer());
  await route.fulfill({ headers: Object.fromEntries(response.headers), body });
});
await page.goto('http://localhost:3000/?action=placeOrder');
await page.getByText('http://localhost:3000/v2').first().waitFor();
await page.screenshot({ path: fileURLToPath(new URL('manual.png', import.meta.url)) });
await browser.close();
