// Makes docs/images/web.webp, the picture of the web page in the README. Run it after a build.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { launchChromium } from './chromium.js';
import { drawPictures } from './screenshot/pictures.js';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const output = inProject('docs/images/web.webp');

async function takeScreenshot({ url, token }, count) {
  const { browser, close } = await launchChromium();
  try {
    const viewport = { width: 1280, height: 800 };
    const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5 });
    page.setDefaultTimeout(120_000);
    await page.goto(`${url}/#token=${token}`);
    await page.locator('.total', { hasText: `${count} files` }).waitFor();
    await page.getByText('Up to date').waitFor();
    // The facets may be a moment behind the files.
    await page.reload();
    for (const part of ['.facet', '.bar', '.thumbnail']) await page.locator(part).first().waitFor();
    await page.locator('.thumbnail.loading').first().waitFor({ state: 'detached' });
    return await page.screenshot();
  } finally {
    await close();
  }
}

const home = mkdtempSync(join(tmpdir(), 'metamine-screenshot-'));
const pictures = join(home, 'Pictures');
const count = await drawPictures(pictures);
const command = [inProject('dist/src/cli/launch.cjs'), 'serve', pictures, '--port=0', '--json'];
const server = spawn(process.execPath, command, {
  env: { HOME: home, PATH: process.env.PATH },
  stdio: ['ignore', 'pipe', 'inherit'],
});
const ended = once(server, 'close');
try {
  const [line] = await once(createInterface(server.stdout), 'line');
  const screenshot = await takeScreenshot(JSON.parse(line), count);
  mkdirSync(dirname(output), { recursive: true });
  await sharp(screenshot).webp({ quality: 88, smartSubsample: true }).toFile(output);
} finally {
  server.kill();
  await ended;
  rmSync(home, { recursive: true, force: true });
}
