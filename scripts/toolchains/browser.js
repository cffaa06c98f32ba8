import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { SHOP } from './expected.js';

const POLICY = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'";
const PAGE = '<!doctype html><script type="module" src="/bundle.js"></script>';

function findChromium() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM_PATH ?? candidates.find(existsSync);
  assert.ok(found, 'Chromium is not on the PATH. Install it, or set CHROMIUM_PATH.');
  return found;
}

/** Loads the bundle in a page that may not evaluate text. The first thing it logs is the result. */
export async function expectRunInChromium(bundle) {
  const executablePath = findChromium();
  const server = createServer(({ url }, response) => {
    const isBundle = url === '/bundle.js';
    response.setHeader('content-security-policy', POLICY);
    response.setHeader('content-type', isBundle ? 'text/javascript' : 'text/html');
    response.end(isBundle ? readFileSync(bundle) : PAGE);
  });
  await once(server.unref().listen(0, '127.0.0.1'), 'listening');
  const browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  try {
    const page = await browser.newPage();
    const [logged] = await Promise.all([
      Promise.race([
        page.waitForEvent('console').then((message) => message.text()),
        page.waitForEvent('pageerror').then((error) => error.stack),
      ]),
      page.goto(`http://127.0.0.1:${server.address().port}/`),
    ]);
    assert.equal(logged, JSON.stringify(SHOP));
  } finally {
    await browser.close();
    server.close();
  }
}
