import { rmSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { library, metamine, recordsOf } from '../api/library.js';
import { eventually } from '../support/sandbox.js';

const empty = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '']));

test('hidden files, node_modules and links are left out, and secrets are never read', async () => {
  const box = library({ ...empty('a .git/b x/node_modules/c x/d'), '.env': 'hunter2' });
  symlinkSync('a', box.at('link'));
  symlinkSync('x', box.at('folder-link'));
  await box.scan();
  expect(await box.names()).toEqual(['a', 'x/d']);
  expect(JSON.stringify(await box.records())).not.toContain('hunter2');
});

test('an index and outputs inside the tree are left out', async () => {
  const box = library(empty('a'));
  const stores = [{ type: 'json', file: box.at('out/meta.json') }];
  const location = { index: box.at('index'), config: { stores } };
  await box.scan(box.tree, location);
  expect(await box.scan(box.tree, location)).toMatchObject({ seen: 1, mined: 0 });
  expect(Object.keys(await recordsOf(location, box.tree))).toEqual(['a']);
});

test('patterns work as in git: anchors, folders, negation, and the deepest file decides', async () => {
  const names = 'a.tmp top x/top x/build/b y/build x/keep.tmp x/c.log y/c.log x/p/q/z .well/d';
  const box = library(
    { ...empty(names), 'x/.metamineignore': '# logs\n*.log\n!keep.tmp\n**/q/z\n' },
    { exclude: ['*.tmp', '/top', 'build/', '!.well/'] },
  );
  await box.scan();
  expect(await box.names()).toEqual(['.well/d', 'x/keep.tmp', 'x/top', 'y/build', 'y/c.log']);
});

test('a new rule removes records, and dropping it brings them back', async () => {
  const box = library(empty('a x/y/b.log x/y/c'));
  await box.scan();
  box.write('.metamineignore', '*.log');
  expect(await box.scan()).toMatchObject({ seen: 2, removed: 1 });
  rmSync(box.at('.metamineignore'));
  expect(await box.scan(box.tree, { config: { exclude: 'x/' } })).toMatchObject({ seen: 1 });
  await box.scan();
  expect(await box.names()).toEqual(['a', 'x/y/b.log', 'x/y/c']);
});

test('an ignore file counts however it was saved', async () => {
  const rules = 'café*\n*.log\n';
  const saved = {
    bom: `\ufeff${rules}`,
    crlf: rules.replaceAll('\n', '\r\n'),
    legacy: Buffer.from(rules, 'latin1'),
    wide: Buffer.from(`\ufeff${rules}`, 'utf16le'),
  };
  const box = library();
  for (const [folder, content] of Object.entries(saved)) {
    box.write(`${folder}/.metamineignore`, content);
    for (const name of ['café.txt', 'a.log', 'kept']) box.write(`${folder}/${name}`, '');
  }
  await box.scan();
  expect(await box.names()).toEqual(Object.keys(saved).map((folder) => `${folder}/kept`));
});

test('a folder whose ignore file cannot be decoded is reported and not indexed', async () => {
  const box = library({
    a: '',
    'x/b': '',
    'x/.metamineignore': Buffer.from('f1e5eaf0e5f2', 'hex'),
  });
  const { unreadable } = await box.scan();
  expect(unreadable).toEqual([
    { path: box.at('x'), reason: expect.stringMatching(/metamineignore: line 1: .*UTF-8/) },
  ]);
  expect(await box.names()).toEqual(['a']);
});

const CACHE_TAG = 'Signature: 8a477f597d28d172789f06886806bc55\n# a cache\n';
const CLUTTER = [
  ['build/x/a', { 'build/CACHEDIR.TAG': CACHE_TAG }, '!build/', /holds CACHEDIR.TAG.*a cache/],
  ['env/lib/a', { 'env/pyvenv.cfg': '' }, '!env', /holds pyvenv.cfg.*virtual environment/],
  ['conda/a', { 'conda/conda-meta/history': '' }, '!/conda/', /holds conda-meta/],
  ['x/__pycache__/a', {}, '!__pycache__/', /__pycache__ is left out by default/],
  ['@eaDir/a', {}, '!@eaDir/', /@eaDir is left out by default/],
  ['#recycle/a', {}, '!#recycle/', /#recycle is left out by default/],
  ['$RECYCLE.BIN/a', {}, '!$RECYCLE.BIN/', /\$RECYCLE.BIN is left out by default/],
  ['lost+found/a', {}, '!lost+found/', /lost\+found is left out by default/],
  ['x/Thumbs.db', {}, '!Thumbs.db', /Thumbs.db is left out by default/],
];

test('clutter is left out by default, also from an index that has it, and a rule brings each back', async () => {
  const paths = CLUTTER.map(([path]) => path);
  const markers = Object.assign({}, ...CLUTTER.map(([, files]) => files));
  const box = library({ ...empty(paths.join(' ')), ...markers, mine: '' });
  await box.scan(box.tree, { config: { exclude: CLUTTER.map(([, , rule]) => rule) } });
  expect((await box.names()).sort()).toEqual([...paths, ...Object.keys(markers), 'mine'].sort());
  await box.scan();
  expect(await box.names()).toEqual(['mine']);
  const workspace = await metamine.openWorkspace(box.location);
  onTestFinished(() => workspace.close());
  for (const [path, , , reason] of CLUTTER)
    expect((await workspace.explain(box.at(path))).reason).toMatch(reason);
});

test('a cache tag counts only with its signature, and not in a folder that is named', async () => {
  const box = library({
    'fake/CACHEDIR.TAG': 'notes',
    'real/CACHEDIR.TAG': CACHE_TAG,
    'real/a': '',
  });
  await box.scan();
  expect(await box.names()).toEqual(['fake/CACHEDIR.TAG']);
  await box.scan(box.at('real'));
  expect(await box.names()).toContain('real/a');
});

test('the daemon follows a cache tag that comes and goes', async () => {
  const box = library({ 'x/y/a': '', b: '' });
  const daemon = await metamine.watch(box.tree, box.location);
  onTestFinished(() => daemon.close());
  await daemon.sync();
  const tag = box.write('x/CACHEDIR.TAG', CACHE_TAG);
  await eventually(async () => expect(await box.names()).toEqual(['b']));
  rmSync(tag);
  await eventually(async () => expect(await box.names()).toEqual(['b', 'x/y/a']));
});
