import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { SILENT } from '../../src/daemon/logger.js';
import { LIMITS } from '../../src/http/limits.js';
import { Events } from '../../src/http/live/events.js';
import { ProcessPool } from '../../src/http/tasks/process-pool.js';
import { TextStream } from '../../src/http/text-stream.js';
import { Thumbnails } from '../../src/http/thumbnails.js';
import { count } from '../../src/index.js';
import { useServer } from '../support/http.js';
import { eventually, page, write } from '../support/sandbox.js';

const folder = mkdtempSync(join(tmpdir(), 'metamine-test-'));
const [hold, held] = [join(folder, 'hold'), join(folder, 'held')];
afterEach(() => [hold, held].forEach((file) => rmSync(file, { force: true })));
afterAll(() => rmSync(folder, { recursive: true }));

/** While `hold` exists, this miner stays in slow.html, and leaves its process's id in `held`. */
const module = write(
  join(folder, 'slow.mjs'),
  `import * as fs from 'node:fs';
   export default () => ({
     name: 'slow', version: 1, priority: 1, accepts: (file) => file.name === 'slow.html',
     async mine() {
       const hold = ${JSON.stringify(hold)};
       if (fs.existsSync(hold)) fs.writeFileSync(${JSON.stringify(held)}, String(process.pid));
       while (fs.existsSync(hold)) await new Promise((go) => setTimeout(go, 20));
     },
   });`,
);

const site = useServer(
  { 'a/quick.html': page('Quick'), 'z/slow.html': page('Slow') },
  { text: false, miners: { slow: { module } }, limits: { timeout: 600 } },
);

const heldProcess = () =>
  eventually(() => {
    const pid = Number(readFileSync(held, 'utf8'));
    expect(pid).toBeGreaterThan(0);
    return pid;
  });

const untilGone = (pid) => eventually(() => expect(existsSync(`/proc/${pid}`)).toBe(false));

function poolOf(size) {
  const pool = new ProcessPool(site.location, { usual: 1, most: 2, graceMs: 0, ...size });
  onTestFinished(() => pool.close());
  return { pool, slowly: () => pool.run('explain', join(site.tree, 'z/slow.html')) };
}

test('a slow task holds up no other, and one whose process dies fails alone', async () => {
  write(hold, '');
  const { pool, slowly } = poolOf();
  const slow = slowly().catch((error) => error);
  const pid = await heldProcess();
  expect(JSON.parse(await pool.run('status', null)).records).toBe(2);
  process.kill(pid, 'SIGKILL');
  expect(await slow).toMatchObject({ status: 500, message: expect.stringContaining('SIGKILL') });
  expect(JSON.parse(await pool.run('status', null)).records).toBe(2);
});

test('the usual processes outlast an idle time, and one that a slow task added does not', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  write(hold, '');
  const { slowly } = poolOf({ staysIdle: true });
  const tasks = [slowly()];
  const usual = await heldProcess();
  rmSync(held);
  tasks.push(slowly());
  const added = await heldProcess();
  rmSync(hold);
  await Promise.all(tasks);
  vi.advanceTimersByTime(3_600_000);
  await untilGone(added);
  [hold, held].forEach((file) => write(file, ''));
  const later = slowly();
  expect(await heldProcess()).toBe(usual);
  rmSync(hold);
  await later;
});

test('a preparation has no deadline, and no process is added beside it', async () => {
  write(hold, '');
  const { pool } = poolOf({ deadlineMs: 1500 });
  const preparing = pool.run('explain', join(site.tree, 'z/slow.html'), { isPreparation: true });
  await heldProcess();
  await expect(pool.run('record', 1)).rejects.toThrow('no answer');
  rmSync(hold);
  expect(JSON.parse(await preparing).indexed).toBe(true);
});

test('no thumbnail starts workers once the server has stopped', async () => {
  const thumbnails = new Thumbnails(site.location.index, await loadConfig(site.location), SILENT);
  await thumbnails.close();
  await expect(thumbnails.get({ id: 1 }, { size: 320 })).rejects.toThrow('stopping');
});

test('a task ends at its deadline, and only so many may wait', async () => {
  write(hold, '');
  const { slowly } = poolOf({ most: 1, deadlineMs: 1500 });
  const tasks = Array.from({ length: LIMITS.waiting + 1 }, () =>
    slowly().catch((error) => error.message),
  );
  const messages = await Promise.all(tasks);
  expect(messages.pop()).toContain('wait already');
  expect(new Set(messages)).toEqual(new Set(['there was no answer within 1.5 s']));
});

test('a query ends when its client leaves', async () => {
  write(hold, '');
  const leaving = new AbortController();
  const url = await site.route('z/slow.html', '/explanation');
  const asking = site.ask(url, { signal: leaving.signal }).catch(() => undefined);
  const pid = await heldProcess();
  leaving.abort();
  await asking;
  await untilGone(pid);
});

test('an edit goes on when its client leaves', async () => {
  write(hold, '');
  const body = { query: 'ext:html', set: ['tags=+kept'] };
  const answer = await site.open('/api/edits', {
    body,
    headers: { accept: 'application/x-ndjson' },
  });
  await heldProcess();
  answer.leave();
  await answer.ended;
  expect((await site.json('/api/status')).records).toBe(2);
  rmSync(hold);
  await eventually(async () => expect(await count('tags:kept', site.location)).toBe(2));
});

test('a client that reads no events is dropped', async () => {
  let place = 0;
  const change = { changed: [], removed: ['x'.repeat(LIMITS.backlogBytes / 2)], more: false };
  const changes = {
    intervalMs: 1,
    place: async () => String(++place),
    between: async () => change,
  };
  const events = new Events(changes, async () => ({}), SILENT);
  onTestFinished(() => events.close());
  await new Promise((drop) =>
    events.add({ stream: new TextStream(), place: '0', isAdmitted: () => true, drop }),
  );
  expect(place).toBe(3);
});
