import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { asShown, AWKWARD, AWKWARD_NAMES, EVENTFUL, large, SHOP } from './support/applications.js';
import { application, createProject } from './support/project.js';

const executablePath =
  process.env.CHROMIUM_PATH ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

if (!executablePath) {
  // Not by the console, whose output is not shown for a file that runs no test.
  process.stderr.write(
    "\nLeft out: the report's tests in a browser. Install chromium, or set CHROMIUM_PATH.\n\n",
  );
}

describe.runIf(executablePath)('the report in Chromium', () => {
  const cleanUps = [];
  let browser;
  let shop;

  async function write(source, cleanUp) {
    const { folder, vernal } = createProject({ 'app.js': source }, { cleanUp });
    await vernal('report app.js -o report.html');
    return pathToFileURL(join(folder, 'report.html')).href;
  }

  /** Any error on the page, and any request beyond the file itself, fails the test. */
  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
    const faults = [];
    page.on('pageerror', (error) => faults.push(error));
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (request) => {
      if (!request.url().startsWith('blob:') && !request.isNavigationRequest())
        faults.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    await page.waitForSelector('#graph:not([aria-busy])');
    const texts = (selector) => page.locator(selector).allTextContents();
    const box = (name) => page.locator(`.bean:has(> .name:text-is("${name}"))`);
    return { page, texts, box };
  }

  beforeAll(async () => {
    const args = [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ];
    browser = await chromium.launch({ executablePath, args });
    shop = await write(SHOP, (cleanUp) => cleanUps.push(cleanUp));
  });

  afterAll(async () => {
    await browser?.close();
    for (const cleanUp of cleanUps) cleanUp();
  });

  it('draws the beans, with cycles, proxies and the critical path marked', async () => {
    const { page, texts } = await open(shop);
    expect(await texts('.bean.cycle .name')).toEqual(['orders', 'billing']);
    expect(await texts('.bean.proxy .name')).toEqual(['orders']);
    expect(await texts('.bean.critical .name')).toEqual(['web', 'orders', 'pool', 'schema']);
    expect(await page.locator('.arrow').count()).toBe(7);
    expect(await page.locator('.arrow.cycle').count()).toBe(2);
    expect(await page.locator('.arrow.deferred').count()).toBe(1);
  });

  it("shows a bean's details on a click, and follows links and the back button", async () => {
    const { page, texts, box } = await open(shop);
    await box('orders').click();
    expect(await texts('aside .tag')).toEqual(['singleton', 'AOP proxy', 'cycle', 'critical path']);
    expect(await texts('aside .advised')).toEqual(['place()timingaround']);
    await page.locator('aside').getByRole('button', { name: 'pool' }).click();
    expect(await texts('aside h2, .bean.selected .name')).toEqual(['pool', 'pool']);
    await page.goBack();
    await expect.poll(() => texts('aside h2')).toEqual(['orders']);
    await page.keyboard.press('Escape');
    expect(await texts('aside h2')).toEqual(['Overview']);
  });

  it('draws each event with arrows to its listeners, and lists the jobs', async () => {
    const { page, texts, box } = await open(await write(EVENTFUL, onTestFinished));
    expect(await texts('.event text')).toEqual(['OrderPaid', '<b>"x"</b>']);
    expect(await page.locator('.arrow.heard').count()).toBe(3);
    expect((await texts('.bean .note')).map((note) => note.endsWith('job'))).toEqual([false, true]);
    expect(await texts('aside .noted')).toEqual(['reports.count()every <i>30s</i>']);
    expect(await texts('aside .advised')).toContain(
      'OrderPaidmail.send()reports.count()chart()added in code',
    );
    await box('mail').click();
    expect(await texts('.event.selected text, aside .remarked')).toEqual([
      'OrderPaid',
      'OrderPaidsend()',
    ]);
  });

  it('opens at the bean in its address', async () => {
    const { texts } = await open(`${shop}#bean=billing`);
    expect(await texts('aside h2')).toEqual(['billing']);
  });

  it('searches and filters the list and the graph', async () => {
    const { page, texts } = await open(shop);
    await page.keyboard.type('/DATAsource');
    expect(await texts('#beans .row:visible, .bean:not(.faded) .name')).toEqual(['pool', 'pool']);
    await page.keyboard.press('Enter');
    expect(await texts('aside h2')).toEqual(['pool']);
    await page.fill('#search', '');
    await page.getByRole('button', { name: 'Cycles' }).click();
    expect(await texts('#beans .row:visible')).toEqual(['billing', 'orders']);
  });

  it('narrows the graph to what lies around the selection', async () => {
    const { page, texts, box } = await open(`${shop}#bean=schema`);
    await page.selectOption('#reach', '1');
    expect(await texts('.bean .name, .badge text')).toEqual(['schema', 'pool', '+1']);
    await box('pool').click();
    expect(await texts('.bean .name')).toEqual(['pool', 'schema', 'orders']);
  });

  it('pans and zooms, and a drag selects nothing', async () => {
    const { page, texts, box } = await open(shop);
    const before = await box('pool').boundingBox();
    await page.mouse.move(before.x + 20, before.y + 20);
    await page.mouse.down();
    await page.mouse.move(before.x + 70, before.y + 20, { steps: 2 });
    await page.mouse.up();
    expect((await box('pool').boundingBox()).x).toBeCloseTo(before.x + 50, -1);
    expect(await texts('aside h2')).toEqual(['Overview']);
    await page.click('#zoom-in');
    expect((await box('pool').boundingBox()).width).toBeGreaterThan(before.width * 1.3);
    await page.click('#fit');
    expect((await box('pool').boundingBox()).x).toBeCloseTo(before.x, -1);
  });

  it('has a timeline, in which a bar lies within that of the bean that waited for it', async () => {
    const { page, texts } = await open(shop);
    const bar = (name) =>
      page.locator(`#chart .row:has(:text-is("${name}")) .waiting`).boundingBox();
    await page.check('#critical-only');
    expect(await texts('#chart > .row:visible .name')).toEqual(['web', 'orders', 'schema', 'pool']);
    const [outer, inner] = [await bar('orders'), await bar('pool')];
    expect(inner.x).toBeGreaterThanOrEqual(outer.x);
    expect(inner.width).toBeLessThan(outer.width);
  });

  it('keeps names as text', async () => {
    const { page, texts } = await open(await write(AWKWARD));
    expect(await texts('#beans .name')).toEqual(expect.arrayContaining(AWKWARD_NAMES.map(asShown)));
    expect(await texts('.bean > title')).toEqual(
      AWKWARD_NAMES.map((it) => `${asShown(it)}: Thing`),
    );
    for (const row of await page.locator('#beans .row').all()) {
      await row.click();
      expect(await texts('aside h2')).toEqual([await row.textContent()]);
    }
    expect(await page.locator('script').count()).toBe(3);
    expect(await page.title()).toBe('app.js · Vernal report');
  });

  it('shows where a start failed', async () => {
    const { page, texts } = await open(
      await write(application("define('web', { inject: [ref('gone')] }); define('clock')")),
    );
    expect(await page.textContent('#failure')).toMatch(/failed to start.*No bean is named 'gone'/);
    expect(await texts('.bean.error .name')).toEqual(['web']);
    expect(await page.locator('.problem').count()).toBe(1);
    expect(await page.isVisible('#timeline')).toBe(false);
  });

  it('shows an application with no beans of its own', async () => {
    const { texts } = await open(await write(application('')));
    expect(await texts('.bean, #caption, aside h2')).toEqual(['', 'Overview']);
  });

  it('draws a bounded part of 2,000 beans, and can reach any of them', async () => {
    const { page, texts } = await open(await write(large(2000)));
    for (const name of ['module49.service7', 'logger']) {
      await page.fill('#search', name);
      await page.keyboard.press('Enter');
      expect(await texts('.bean.selected .name')).toEqual([name]);
      expect(await page.locator('.bean').count()).toBeLessThan(50);
    }
    expect(await texts('.bean.selected .badge text')).toEqual([
      expect.stringMatching(/^\+1,9\d\d$/),
    ]);
    await page.getByText('Show all 1,999').click();
    expect(await page.locator('aside li').count()).toBe(1999);
  });
});
