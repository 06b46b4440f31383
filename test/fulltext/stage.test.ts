import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { IndexWriter } from '#built/src/db/writer.js';
import { saveTextCursor, sealOf, textCursorOf } from '#built/src/fulltext/cache/cursor.js';
import { library, metamine, mountTmpfs } from '../api/library.js';
import { tag } from '../support/daemon.js';
import { all } from '../support/queries.js';
import { jsonLines } from '../support/sandbox.js';
import { cachedTexts, notes } from '../support/text-stage.js';

/** A box whose scans share their workers. */
async function withWorkspace(box) {
  const workspace = await metamine.openWorkspace(box.location);
  onTestFinished(() => workspace.close());
  return { ...box, workspace, scan: (options) => workspace.scan(box.tree, options) };
}

const cacheOf = (box) => join(box.index, 'text.db');
const holds = (box, word) =>
  fs.readdirSync(box.index).some((name) => {
    return name.startsWith('text.db') && fs.readFileSync(join(box.index, name)).includes(word);
  });

test('each content is read once, whatever becomes of its file', async () => {
  const files = {
    'a.note': 'apple',
    'b.note': 'berry',
    'copy.note': 'apple',
    'd/c.note': 'cherry',
  };
  const box = await withWorkspace(notes(files));
  fs.utimesSync(box.at('b.note'), 1000, 1000);
  expect((await box.scan()).text).toEqual({ done: 4, failed: 0, examples: [] });
  expect(box.texts()).toEqual(files);
  expect(box.read()).toHaveLength(3);
  expect(fs.statSync(cacheOf(box)).mode & 0o777).toBe(0o600);

  fs.renameSync(box.at('a.note'), box.at('renamed.note'));
  fs.renameSync(box.at('d'), box.at('e'));
  tag(box.at('b.note'), 'red');
  box.write('later.note', 'berry');
  await box.scan();
  expect(box.read()).toEqual([]);
  expect(await box.found('content:apple OR content:cherry')).toEqual([
    'copy.note',
    'e/c.note',
    'renamed.note',
  ]);

  box.write('b.note', 'melon');
  fs.utimesSync(box.at('b.note'), 1000, 1000);
  fs.rmSync(box.at('e'), { recursive: true });
  box.write('copy.note', '');
  await box.scan();
  expect(box.read()).toEqual(['b.note']);
  expect(box.texts()).toEqual({
    'renamed.note': 'apple',
    'b.note': 'melon',
    'later.note': 'berry',
  });
  expect([holds(box, 'melon'), holds(box, 'cherry')]).toEqual([true, false]);

  await box.workspace.forget(box.tree);
  expect([box.texts(), holds(box, 'melon')]).toEqual([{}, false]);
});

test('an edit keeps its files searchable, and leaves a backlog alone', async () => {
  const box = await withWorkspace(notes({ 'a.note': 'apple', 'b.note': 'berry' }));
  await box.scan();
  await box.workspace.setFields(box.at('a.note'), { tags: ['red'] });
  await box.workspace.rename(box.at('b.note'), 'c.note');
  expect(await box.found('content:apple OR content:berry')).toEqual(['a.note', 'c.note']);
  expect(box.read()).toEqual(['a.note', 'b.note']);

  box.write('new.note', 'date');
  fs.rmSync(box.at('c.note'));
  expect((await box.scan({ text: false })).text).toBeUndefined();
  await box.workspace.rename(box.at('a.note'), 'z.note');
  expect(box.read()).toEqual([]);
  expect(await box.found('content:apple')).toEqual(['z.note', expect.stringMatching('incomplete')]);
  expect((await box.status()).pending).toBe(2);
  expect((await box.explain('new.note')).state).toBe('pending');

  await box.scan();
  expect([box.read(), box.texts()]).toEqual([
    ['new.note'],
    { 'z.note': 'apple', 'new.note': 'date' },
  ]);
  expect(await box.status()).toMatchObject({ files: 2, pending: 0, failed: 0 });
});

test('a cache that is lost, damaged, out of date or of another index is made right', async () => {
  const files = { 'a.note': 'apple', 'b.note': 'berry' };
  const box = await withWorkspace(notes(files));
  await box.scan();
  const overwrite = (at) => () => {
    const fd = fs.openSync(cacheOf(box), 'r+');
    fs.writeSync(fd, Buffer.alloc(100_000, 0x55), 0, 100_000, at);
    fs.closeSync(fd);
  };
  const old = fs.readFileSync(cacheOf(box));
  const harms = [
    () => fs.rmSync(cacheOf(box)),
    () => fs.truncateSync(cacheOf(box), 0),
    overwrite(0),
    overwrite(20_000),
    () => {
      for (const name of fs.readdirSync(box.index))
        if (name.startsWith('index.mdb')) fs.rmSync(join(box.index, name));
    },
    () => fs.writeFileSync(cacheOf(box), old),
  ];
  for (const [turn, harm] of harms.entries()) {
    harm();
    fs.renameSync(box.at(fs.readdirSync(box.tree).sort()[0]), box.at(`z${turn}.note`));
    expect((await box.scan()).text.error, String(harm)).toBeUndefined();
    const names = fs.readdirSync(box.tree);
    const disk = names.map((name) => [name, fs.readFileSync(box.at(name), 'utf8')]);
    expect(box.texts(), String(harm)).toEqual(Object.fromEntries(disk));
    expect(await box.found('content:apple'), String(harm)).toHaveLength(1);
  }
  box.read();
  await metamine.scan(box.tree, { ...box.location, rebuild: true });
  expect(box.read()).toHaveLength(2);
});

test('damage that keeps the size and the time costs neither show nor the next scan anything', async () => {
  const box = await withWorkspace(notes({ 'a.note': 'apple|berry', 'b.txt': 'far-\nfetched' }));
  await box.scan();
  const textOf = async (name) => all(box.workspace.readText(box.at(name)));
  const before = await textOf('a.note');
  const damage = () => {
    execFileSync('cp', ['-p', cacheOf(box), join(box.home, 'times')]);
    const now = fs.readFileSync(cacheOf(box));
    const body = now.indexOf(deflateSync('berry', { level: 1 }));
    fs.writeFileSync(cacheOf(box), now.fill(0xff, body + 2, body + 6));
    execFileSync('touch', ['-r', join(box.home, 'times'), cacheOf(box)]);
  };
  damage();
  expect((await box.scan()).text.done).toBe(2);
  damage();
  box.configure(box.config);
  const shown = await box.ok('show', '--text', '--json', box.at('a.note'));
  expect(jsonLines(shown)).toMatchObject(before);

  box.write('b.txt', 'far-\nfetched too');
  expect(await textOf('b.txt')).toEqual([{ text: 'farfetched too' }]);
});

test('damage that only a search meets is mended by the next scan', async () => {
  const box = notes({ 'a.note': 'apple' });
  await box.scan();
  const bytes = fs.readFileSync(cacheOf(box));
  const body = bytes.indexOf(deflateSync('apple', { level: 1 }));
  fs.writeFileSync(cacheOf(box), bytes.fill(0xff, body + 2, body + 6));
  // A disk's own faults change none of a file's times.
  const db = await IndexWriter.open(box.index);
  saveTextCursor(db, { ...textCursorOf(db), seal: sealOf(box.index) });
  await db.close();
  expect((await box.scan()).text.done).toBe(0);
  const said = [];
  const search = () =>
    all(metamine.search('apple', { ...box.location, onNote: (note) => said.push(note) }));
  await search();
  expect(said).toEqual([expect.stringMatching('damaged')]);
  await box.scan();
  expect([await search(), said.length]).toMatchObject([[{ snippet: 'apple' }], 1]);
});

test('a file whose name decides its text is read again under a new name', async () => {
  const box = await withWorkspace(notes({ 'a.note': 'one|two', 'old.txt.gz': gzipSync('three') }));
  box.write('copy.other', 'one|two');
  box.write('twin.txt.gz', gzipSync('three'));
  await box.scan();
  fs.renameSync(box.at('old.txt.gz'), box.at('new.txt.gz'));
  await box.scan();
  expect(box.texts()).toMatchObject({
    'new.txt.gz': 'new.txt\nthree',
    'twin.txt.gz': 'twin.txt\nthree',
  });
  expect(await box.found('content:one')).toEqual(['a.note', 'copy.other']);
  const pagesOf = async (name) => (await all(box.workspace.readText(box.at(name)))).length;
  expect([await pagesOf('a.note'), await pagesOf('copy.other')]).toEqual([2, 1]);
});

test('a miner with a property named text is not asked for text', async () => {
  const box = library({ 'a.txt': 'apple' });
  const source = `export default () => ({
    name: 'old', version: 1, priority: 55, accepts: () => true, mine() {}, text: 'a label' });`;
  box.config.miners = { old: { module: box.plugin('old', source) } };
  expect((await box.scan()).text).toEqual({ done: 1, failed: 0, examples: [] });
});

test('an edit does not take missing text for the absence of a word', async () => {
  const box = library({ 'a.txt': 'keep', 'b.txt': 'other' });
  const set = () => box.run('set', '--query', '-content:keep', '--dry-run', 'rating=1');
  await box.scan(box.tree, { text: false });
  expect(await set()).toMatchObject({ code: 2, stderr: expect.stringMatching('no text is') });
  await box.scan();
  const { code, stdout } = await set();
  expect([code, stdout.includes('a.txt'), stdout.includes('b.txt')]).toEqual([0, false, true]);
});

test('a new setting reads again only what it concerns', async () => {
  const files = { 'one.note': 'one', 'three.note': 'a|b|c', 'sub/x.note': 'x' };
  const box = notes({ ...files, 'old.txt': Buffer.from('za\xbf\xf3\xb3\xe6', 'latin1') });
  const scanWith = async (text, more = {}) => {
    Object.assign(box.config, { text }, more);
    await box.scan();
    return box.read();
  };
  await scanWith({ limits: { pages: 2 } });
  expect(await box.explain('three.note')).toEqual({
    state: 'partial',
    reasons: [expect.stringMatching('text.limits.pages')],
  });
  expect(await scanWith({}, { encoding: 'windows-1250' })).toEqual(['three.note']);
  expect(box.texts()).toEqual({ ...files, 'old.txt': 'zażółć' });

  const narrow = { limits: { pages: 2 }, exclude: ['sub/'], excludeTypes: ['txt'] };
  expect(await scanWith(narrow)).toEqual(['three.note']);
  expect(Object.keys(box.texts()).sort()).toEqual(['one.note', 'three.note']);
  expect((await box.explain('sub/x.note')).reasons).toEqual(['it is in text.exclude']);

  box.useVersion(2);
  expect(await scanWith({ include: [box.at('sub')] })).toEqual(['x.note']);
  expect(box.texts()).toEqual({ 'sub/x.note': 'x' });

  await scanWith(false);
  expect([fs.existsSync(cacheOf(box)), await box.status()]).toEqual([false, null]);
  expect((await box.explain('one.note')).reasons).toEqual(['the config has text: false']);
});

test('a reader that fails costs only its own text, and is not asked again', async () => {
  const orders = ['hang', 'crash', 'throw', 'slow', 'endless', 'fine'];
  const files = Object.fromEntries(orders.map((order) => [`${order}.note`, `${order} word`]));
  const box = notes(files, { limits: { timeout: 2 }, text: { limits: { timeout: 8 } } });
  const { text } = await box.scan();
  expect(box.texts()).toEqual({
    'hang.note': ' ! its reader timed out after 2 s (limits.timeout)',
    'crash.note': expect.stringMatching('^ ! its reader crashed'),
    'throw.note': expect.stringMatching('note: it is encrypted'),
    'endless.note': expect.stringMatching(/^ ! its reader did not end .*text.limits.timeout/),
    'slow.note': 'slow word',
    'fine.note': 'fine word',
  });
  expect([text.done, text.failed, text.examples.length]).toEqual([6, 4, 4]);
  expect(await box.status()).toMatchObject({ pending: 0, failed: 4 });
  box.read();
  fs.renameSync(box.at('hang.note'), box.at('renamed.note'));
  await box.scan();
  expect(box.read()).toEqual([]);
  expect(await box.explain('renamed.note')).toMatchObject({ state: 'none' });
});

test('a file that is out of reach is tried again by each scan', async () => {
  const box = notes({ 'a.note': 'apple' });
  await box.scan(box.tree, { text: false });
  fs.renameSync(box.tree, `${box.tree}-away`);
  await box.scan([]);
  expect(box.texts()).toEqual({ 'a.note': ' ! retry ! its disk is offline' });
  fs.renameSync(`${box.tree}-away`, box.tree);
  expect((await box.scan([])).mined).toBe(0);
  expect(box.texts()).toEqual({ 'a.note': 'apple' });
});

test('a full disk costs the text, and only until there is room', async (context) => {
  const words = Array.from({ length: 100_000 }, (_, at) => at * 7919).join(' ');
  const box = library({ 'big.txt': `${words} last` });
  mountTmpfs(context, box.index, '24m');
  fs.writeFileSync(join(box.index, 'filler'), Buffer.alloc(23 * 2 ** 20));
  const { mined, text } = await box.scan();
  expect([mined, text.error]).toEqual([1, expect.stringMatching('full')]);
  fs.rmSync(join(box.index, 'filler'));
  expect((await box.scan()).text).toEqual({ done: 1, failed: 0, examples: [] });
  expect(cachedTexts(box)['big.txt']).toMatch(/ last$/);
});

test('photos and key files make no cache, unless the config lets keys in', async () => {
  const box = library({ 'a.jpg': Buffer.from([0xff, 0xd8, 0xff, 0xd9]), id_rsa: 'hunter2' });
  await box.scan();
  expect(fs.existsSync(cacheOf(box))).toBe(false);
  const { text } = await metamine.explain(box.at('id_rsa'), box.location);
  expect(text).toEqual({ state: 'none', reasons: [expect.stringMatching('text.secrets')] });
  box.config.text = { secrets: true };
  await box.scan();
  expect(cachedTexts(box)).toEqual({ id_rsa: 'hunter2' });

  const { mtimeMs } = fs.statSync(cacheOf(box));
  fs.renameSync(box.at('a.jpg'), box.at('b.jpg'));
  await box.scan();
  expect(fs.statSync(cacheOf(box)).mtimeMs).toBe(mtimeMs);
  const onNote = (note) => expect.unreachable(note);
  expect(await metamine.count('content:hunter2', { ...box.location, onNote })).toBe(1);
});

test('show --text marks pages, is safe for a terminal, and needs no index', async () => {
  const box = notes({ 'a.note': 'first \u202e\x1b[2J|second', 'locked.note': 'throw' });
  box.configure(box.config);
  const { stdout, stderr, code } = await box.run('show', '--text', box.at('a.note'));
  expect([code, stderr, fs.existsSync(box.index)]).toEqual([0, '', false]);
  expect(stdout).toMatch(/^--- page 1 ---\nfirst [ -~]*\n--- page 2 ---\nsecond\n$/);

  const workspace = (await withWorkspace(box)).workspace;
  const readText = async (name) => {
    const all = [];
    const onProblem = (problem) => all.push(problem);
    for await (const section of workspace.readText(box.at(name), { onProblem })) all.push(section);
    return all;
  };
  const fresh = [await readText('a.note'), await readText('locked.note')];
  expect(fresh[0][1]).toEqual({ page: 2, text: 'second' });
  expect(fresh[1].at(-1)).toBe('note: it is encrypted');
  await workspace.scan(box.tree);
  box.read();
  expect([await readText('a.note'), await readText('locked.note')]).toEqual(fresh);
  expect(box.read()).toEqual([]);
});
