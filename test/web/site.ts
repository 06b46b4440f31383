/** A folder of files, the server for it, and a browser. All tests of a file share them. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { expect, onTestFinished, vi } from 'vitest';
import { launchChromium } from '../../scripts/chromium.js';
import { COMMAND, write } from '../support/sandbox.js';

const PATIENCE_MS = 90_000;
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** An `expect` that asks again until it is met. */
export const soon = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

const envOf = (home) => ({ HOME: home, PATH: process.env.PATH });

async function startServer(home, args) {
  const child = spawn(process.execPath, [COMMAND, 'serve', '--json', ...args], {
    env: envOf(home),
  });
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const ended = once(child, 'close');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  if (typeof line !== 'string') throw new Error(`the server did not start: ${log}`);
  return { ...JSON.parse(line), stop: () => (child.kill(), ended) };
}

export async function startSite(files) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'metamine-test-')));
  const tree = join(home, 'tree');
  for (const [name, content] of Object.entries(files)) write(join(tree, name), content);
  let server = await startServer(home, [tree, '--port=0']);
  const { url } = server;
  const chromium = await launchChromium().catch(async (error) => {
    await server.stop();
    throw error;
  });

  async function ask(route) {
    const headers = { Authorization: `Bearer ${server.token}` };
    return (await fetch(`${url}/api/${route}`, { headers })).json();
  }

  /** Opens a page in a browser profile of its own. An error on it, or a request to elsewhere, fails the test. */
  async function open(
    query = '',
    { base = `${url}/`, token = server.token, before, ...options } = {},
  ) {
    const page = await chromium.browser.newPage({
      viewport: { width: 1100, height: 700 },
      reducedMotion: 'reduce',
      ...options,
    });
    page.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('dialog', (dialog) => faults.push(`a script ran: ${dialog.message()}`));
    page.on(
      'console',
      (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()),
    );
    page.on('request', (request) => {
      const asked = request.url();
      if (!asked.startsWith(base) && !asked.startsWith('data:'))
        faults.push(`it asked for ${asked}`);
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await before?.(page);
    await page.goto(`${base}${query}${token ? `#token=${token}` : ''}`);
    return page;
  }

  return {
    ...{ tree, url, ask, open },
    /** Runs a command on the index of the server. */
    run: (...args) =>
      promisify(execFile)(process.execPath, [COMMAND, ...args], { env: envOf(home) }),
    link: () => `${url}/#token=${server.token}`,
    /** Waits until so many files are indexed, with their text. */
    indexed: (records) =>
      vi.waitFor(
        async () =>
          expect(await ask('status')).toMatchObject({
            records,
            scanning: false,
            text: { pending: 0 },
          }),
        { timeout: PATIENCE_MS, interval: 200 },
      ),
    stop: () => server.stop(),
    /** At the same address, with a new token. */
    async start(...args) {
      server = await startServer(home, [tree, `--port=${new URL(url).port}`, ...args]);
    },
    async close() {
      await Promise.all([chromium.close(), server.stop()]);
      rmSync(home, { recursive: true, force: true });
    },
  };
}

/** What axe finds serious or critical, in light and in dark. Only the colours differ between them. */
export async function seriousFindings(page) {
  // The policy of the page lets no script in, but the browser's debugger may run one.
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const findings = [];
  for (const [colorScheme, runOnly] of [['light'], ['dark', ['color-contrast']]]) {
    await page.emulateMedia({ colorScheme });
    const options = JSON.stringify({ runOnly, resultTypes: ['violations'] });
    const { violations } = await page.evaluate(
      `axe.run(${options}).then(({ violations }) => ({ violations }))`,
    );
    for (const { id, impact, nodes } of violations)
      if (impact === 'serious' || impact === 'critical')
        findings.push(`${colorScheme} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
  }
  return findings;
}
