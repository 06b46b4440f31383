import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openFile } from '#built/src/db/lmdb/open-file.js';
import { PROJECT, write } from '../support/sandbox.js';
import { library, metamine, minerSource } from './library.js';

const page = (title) => `<html><head><title>${title}</title></head></html>`;

async function opened(box) {
  const workspace = await metamine.openWorkspace(box.location);
  onTestFinished(() => workspace.close());
  return workspace;
}

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

test('its methods answer as the functions do', async () => {
  const box = library({ 'a.html': page('Same'), 'b.html': page('Same') });
  const workspace = await opened(box);
  expect((await workspace.scan(box.tree)).seen).toBe(2);
  const file = box.at('a.html');
  const calls = { count: ['same'], values: ['title', ''], explain: [file], status: [] };
  for (const [name, args] of Object.entries(calls))
    expect(await workspace[name](...args)).toEqual(await metamine[name](...args, box.location));
  for (const [name, arg] of Object.entries({
    find: 'same',
    duplicates: '',
    exportRecords: 'csv',
  })) {
    const items = await all(workspace[name](arg));
    expect(items).not.toEqual([]);
    expect(items).toEqual(await all(metamine[name](arg, box.location)));
  }
  const { id } = await workspace.show(file);
  const renamed = await workspace.rename(file, 'c.html');
  expect(await all(workspace.find('name:c'))).toMatchObject([{ id, path: renamed }]);
});

test('it follows an index that appears, is written, rebuilt, damaged and deleted', async () => {
  const box = library({ 'a.txt': 'a' });
  const workspace = await opened(box);
  const scanElsewhere = (name, flags = '') => {
    box.write(name, name);
    expect(box.shell(`metamine scan ${flags} "${box.tree}"`).status).toBe(0);
  };
  await expect(workspace.count()).rejects.toMatchObject({ code: 'NO_INDEX' });
  scanElsewhere('b.txt');
  await workspace.setFields(box.at('a.txt'), { rating: 1 }, { to: 'sidecar' });
  expect(await workspace.count()).toBe(2);
  scanElsewhere('c.txt');
  expect(await workspace.count()).toBe(3);

  const begun = workspace.find();
  await begun.next();
  scanElsewhere('d.txt', '--rebuild');
  expect(await workspace.count()).toBe(4);
  expect(await all(begun)).toHaveLength(2);

  truncateSync(join(box.index, 'index.mdb'), 8192);
  await expect(workspace.count()).rejects.toMatchObject({ code: 'INDEX_DAMAGED' });
  rmSync(box.index, { recursive: true });
  await expect(workspace.count()).rejects.toMatchObject({ code: 'NO_INDEX' });
  await workspace.scan(box.tree);
  expect(await workspace.count('rating:1')).toBe(1);
});

test('concurrent calls share its workers, and lose no edit', async () => {
  const names = ['a', 'b', 'c', 'd'].map((name) => `${name}/page.html`);
  const box = library(Object.fromEntries(names.map((name) => [name, page(name)])));
  const log = join(box.home, 'loads.log');
  const source = `${minerSource('return {};')} fs.appendFileSync('${log}', 'x');`;
  box.config.miners = { probe: { module: box.plugin('probe', source) } };
  const workspace = await opened(box);
  await workspace.scan(box.tree);
  const tags = ['one', 'two', 'three'];
  const edits = tags.flatMap((tag) =>
    names.map((name) => workspace.setFields(box.at(name), [`tags=+${tag}`])),
  );
  const counts = await Promise.all(names.map(() => workspace.count()));
  expect((await Promise.all(edits)).flat().flatMap(({ errors }) => errors)).toEqual([]);
  expect(counts).toEqual([4, 4, 4, 4]);
  expect(await workspace.count('tags:one tags:two tags:three')).toBe(4);
  // At most six threads for the index, one on request, and a spare for each kind.
  expect(readFileSync(log, 'utf8').length).toBeLessThanOrEqual(9);
});

test('a daemon can start and stop beside it', async () => {
  const box = library({ 'a.html': page('A') });
  const workspace = await opened(box);
  await workspace.scan(box.tree);
  const daemon = await metamine.watch(box.tree, box.location);
  try {
    await workspace.setFields(box.at('a.html'), { title: 'Beside' });
    expect(await workspace.count('beside')).toBe(1);
    expect((await workspace.status()).daemon).not.toBeNull();
  } finally {
    await daemon.close();
  }
  await workspace.setFields(box.at('a.html'), { title: 'Alone' });
  expect(await workspace.count('alone')).toBe(1);
});

test('while idle it holds no snapshot', async () => {
  const box = library({ 'a.txt': 'a' });
  const workspace = await opened(box);
  await workspace.scan(box.tree);
  const root = openFile(join(box.index, 'index.mdb'), true);
  onTestFinished(() => root.close());
  const snapshots = () => root.readerList().match(/^ *\d+ \w+ \d+$/gm) ?? [];
  const begun = workspace.find();
  await begun.next();
  expect(snapshots()).not.toEqual([]);
  await all(begun);
  await vi.waitFor(() => expect(snapshots()).toEqual([]), 20_000);
});

test('one that is never closed does not keep the process alive', () => {
  const box = library({ 'a.html': page('A') });
  const script = `
    import { openWorkspace } from 'metamine';
    const [index, tree] = process.argv.slice(1);
    const workspace = await openWorkspace({ index, config: {} });
    await workspace.scan(tree);
    await workspace.setFields(tree + '/a.html', { title: 'B' });
    console.log(await workspace.count('title:b'));`;
  const args = ['--input-type=module', '-e', script, box.index, box.tree];
  const options = { cwd: PROJECT, encoding: 'utf8', timeout: 50_000 };
  expect(spawnSync(process.execPath, args, options)).toMatchObject({ status: 0, stdout: '1\n' });
});

test('closing waits for calls, lets iterations and catalogs go on, and refuses new calls', async () => {
  const box = library({ 'a.html': page('A'), 'b.html': page('B') });
  const workspace = await opened(box);
  await workspace.scan(box.tree);
  const catalog = await workspace.openCatalog();
  onTestFinished(() => catalog.close());
  const begun = workspace.find();
  await begun.next();
  const edit = workspace.setFields(box.at('a.html'), { title: 'Last' });
  await workspace[Symbol.asyncDispose]();
  expect(await metamine.count('last', box.location)).toBe(1);
  expect(await edit).toMatchObject([{ errors: [] }]);
  expect(await all(begun)).toHaveLength(1);
  expect(await all(catalog.find('last'))).toHaveLength(1);
  await expect(workspace.count()).rejects.toMatchObject({ code: 'USAGE' });
  await expect(workspace.find().next()).rejects.toMatchObject({ code: 'USAGE' });
});

test('the config is read once, on opening', async () => {
  const box = library({ 'a.txt': 'a' });
  const config = write(join(box.home, 'config.yaml'), 'fields: { client: text }');
  const workspace = await opened({ location: { index: box.index, config } });
  write(config, 'nonsense: 1');
  const results = await workspace.setFields(box.at('a.txt'), { client: 'Acme' }, { to: 'sidecar' });
  expect(results).toMatchObject([{ errors: [] }]);
  await expect(metamine.openWorkspace({ config })).rejects.toMatchObject({ code: 'CONFIG' });
});
