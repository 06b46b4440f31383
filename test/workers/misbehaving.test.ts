import { expect, test } from 'vitest';
import { library, minerSource } from '../api/library.js';
import { page } from '../support/sandbox.js';

const NAMES = ['a.html', 'b.html', 'bad.html', 'c.html', 'd.html'];

/** A tree of pages, and a miner that does `deed` on one of them. */
function withMiner(deed, { limits = { memory: '64MB' }, more = '' } = {}) {
  const box = library(Object.fromEntries(NAMES.map((name) => [name, page(name)])));
  const body = `if (file.name === 'bad.html') { ${deed} } return { fields: { album: 'probed' } };`;
  const module = box.plugin('probe', minerSource(body, more));
  Object.assign(box.config, { limits, miners: { probe: { module } } });
  box.configure(box.config);
  return { ...box, scan: async () => JSON.parse(await box.ok('scan', box.tree, '--json')) };
}

async function expectOnlyBadToFail(box, message) {
  const { 'bad.html': bad, ...others } = await box.records();
  expect(bad.errors).toEqual([{ miner: 'probe', message: expect.stringMatching(message) }]);
  expect(bad.fields).toEqual({ title: 'bad.html' });
  expect(Object.values(others).map(({ fields, errors }) => [fields.album, errors])).toEqual(
    Array(4).fill(['probed', []]),
  );
}

const QUICK = { limits: { timeout: 1 } };

test.each([
  ['throws', `throw new Error('no luck');`, /^no luck$/],
  ['throws what is no Error', `throw Object.create(null);`, /threw/],
  ['overflows the stack', `const dive = () => dive() + 1; dive();`, /call stack/],
  ['loops forever', 'for (;;);', /timed out after 1 s/, QUICK],
  ['never settles', 'await new Promise(() => {});', /timed out after 1 s/, QUICK],
  ['exits', 'process.exit(3);', /crashed: .*3/],
  ['hoards Buffers', 'for (const all = []; ; ) all.push(Buffer.alloc(2 ** 20, 1));', /memory/],
  ['grows a Map', 'for (let n = 0, all = new Map(); ; n++) all.set(n, [n, `${n}`]);', /memory/],
  ['returns a cycle', 'const raw = {}; raw.raw = raw; return { raw };', /limits\.depth/],
  ['returns no result object', `return 'title';`, /must return/],
  ['closes the file', 'fs.closeSync(file.fd); throw new Error("closed");', /^closed$/],
])('a miner that %s costs only its own result for that file', async (_, deed, message, options) => {
  const box = withMiner(deed, options);
  expect(await box.scan()).toMatchObject({ seen: 5, mined: 5, failed: 1 });
  await expectOnlyBadToFail(box, message);
});

test('a miner that is stuck in a system call does not keep the command from ending', async () => {
  const box = withMiner(`fs.readFileSync(file.path + '.pipe');`, QUICK);
  box.shell('mkfifo tree/bad.html.pipe');
  expect(box.shell('metamine scan tree', 'timeout -s KILL 15').status).toBe(0);
  await expectOnlyBadToFail(box, /timed out/);
});

test('a miner that hangs in accepts() is stopped too', async () => {
  const more = `accepts(file) { while (file.name === 'bad.html'); return true; }`;
  const box = withMiner('', { ...QUICK, more });
  await box.scan();
  await expectOnlyBadToFail(box, /timed out/);
});

test('a miner whose describes() throws is named', async () => {
  const box = withMiner('', { more: `describes() { throw new Error('no luck'); }` });
  expect((await box.run('scan', box.tree)).stderr).toMatch(/miner probe .*describes.*no luck/);
});

test('a failure is not tried again until the file or the miner changes', async () => {
  const box = withMiner(`throw new Error('no luck');`);
  await box.scan();
  box.write('bad.html.meta', 'rating: 3');
  box.plugin('probe', minerSource(''));
  await box.scan();
  expect((await box.records())['bad.html'].errors).toHaveLength(1);
  box.plugin('probe', minerSource('', 'version: 2'));
  expect(await box.scan()).toMatchObject({ mined: 5, failed: 0 });
});

test.each([
  ['throws', `setTimeout(() => { throw new Error('late'); });`],
  ['rejects', `Promise.reject(new Error('late'));`],
  ['never ends', 'setInterval(() => {}, 1000);'],
  ['loops forever', 'setImmediate(() => { for (;;); });'],
])('stray work that %s costs no other file', async (_, deed) => {
  const box = withMiner(deed, QUICK);
  // One worker takes both files, so the second meets whatever the first left behind.
  const { code, stdout } = await box.run('show', '--json', box.at('bad.html'), box.at('a.html'));
  expect(code).toBe(0);
  expect(JSON.parse(stdout.split('\n')[1])).toMatchObject({ fields: { album: 'probed' } });
  expect(await box.scan()).toMatchObject({ seen: 5, mined: 5 });
});

test('a file on which a miner kills the whole process is quarantined by the next scan', async () => {
  const box = withMiner(`process.kill(process.pid, 'SIGKILL'); for (;;);`);
  expect((await box.run('scan', box.tree)).signal).toBe('SIGKILL');
  await box.scan();
  await expectOnlyBadToFail(box, /quarantined/);
  expect(await box.scan()).toMatchObject({ mined: 0 });
});

test('what a miner prints goes to stderr', async () => {
  const box = withMiner(`console.log('logged'); process.stdout.write('written');`);
  const { stdout, stderr } = await box.run('scan', box.tree, '--json');
  expect([JSON.parse(stdout).mined, stderr]).toEqual([5, 'logged\nwritten']);
});

test('a result is made fit for a record', async () => {
  const box = withMiner(`return {
    fields: { rating: 9, date: '2 June 2019', tags: 'a, b', description: ' ', constructor: 'c' },
    raw: { blob: file.head, big: 1n, long: 'x'.repeat(70000), map: new Map([['k', new Set([1])]]) },
    errors: 'one fault',
  };`);
  await box.scan();
  const { fields, raw, errors } = (await box.records())['bad.html'];
  expect(fields).toEqual({
    title: 'bad.html',
    date: '2019-06-02',
    tags: ['a', 'b'],
    constructor: 'c',
  });
  expect(raw.probe).toEqual({ big: '1', map: { k: [1] } });
  expect(errors.map(({ message }) => message)).toEqual([
    'one fault',
    expect.stringMatching(/^long: .*limits\.value/),
    expect.stringMatching(/^rating: .*-1 to 5/),
  ]);
});
