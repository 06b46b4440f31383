import { symlinkSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { indexFolderOf } from '../../src/config/config.js';
import { defaultConfig } from '../../src/config/defaults.js';
import { loadConfig } from '../../src/config/load.js';
import { expandPath } from '../../src/fs/resolve-path.js';
import { library, minerSource } from '../api/library.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';

const load = (text, folder = scratch()) =>
  loadConfig({ config: write(join(folder, 'config.yaml'), text) });

test('an empty config, and the one that init writes, give the defaults', async () => {
  expect(await load('')).toMatchObject(defaultConfig());
  const shipped = join(PROJECT, 'config/config.yaml');
  expect(await loadConfig({ config: shipped })).toMatchObject(defaultConfig());
});

test('paths start at the file or at home, and text stays as written', async () => {
  const folder = scratch();
  const text = `roots: [docs, ~, 007, 1.10]\nhost: 007\nlimits: { block: 2MB, timeout: 1.50 }
stores: [{ type: json, file: out/a.json }]`;
  expect(await load(text, folder)).toMatchObject({
    roots: [`${folder}/docs`, homedir(), `${folder}/007`, `${folder}/1.10`],
    host: '007',
    limits: { block: 2 ** 21, timeout: 1.5 },
    stores: [{ name: 'json', options: { file: `${folder}/out/a.json` } }],
  });
});

test('.. leads where the system takes it, and other links stay as they are named', () => {
  const folder = scratch();
  write(join(folder, 'far/in/sub/a'), '');
  symlinkSync('far/in', join(folder, 'link'));
  const paths = ['link/../a', 'link/sub/../a', 'none/../a..b', `${folder}/link/../../a`];
  expect(paths.map((path) => expandPath(path, folder))).toEqual(
    ['far/a', 'link/a', 'a..b', 'a'].map((name) => join(folder, name)),
  );
});

test('an empty path is neither the working folder nor the default index', () => {
  expect(() => expandPath('')).toThrow('a path is empty');
  expect(() => indexFolderOf({ index: '' })).toThrow('a path is empty');
});

test.each(['./main.js', { import: './main.js' }])(
  'a package beside the config is found with the exports %j',
  async (exports) => {
    const folder = scratch();
    const main = write(join(folder, 'node_modules/probe/main.js'), '');
    write(join(folder, 'node_modules/probe/package.json'), JSON.stringify({ exports }));
    const { miners } = await load('miners: { probe: { module: probe } }', folder);
    expect(miners.at(-1).module).toBe(main);
  },
);

test('a number in a JSON file is a number, however it is spelled', async () => {
  const config = write(join(scratch(), 'config.json'), '{ "limits": { "timeout": 2.5e1 } }');
  expect((await loadConfig({ config })).limits.timeout).toBe(25);
});

const CLEAN = 'host: café\nexclude:\n  - "*.tmp"\n';

test.each([
  ['with a BOM', `\ufeff${CLEAN}`],
  ['with CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['as UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['as Windows-1252', Buffer.from(CLEAN, 'latin1')],
  ['as JSON with tabs', JSON.stringify({ host: 'café', exclude: ['*.tmp'] }, null, '\t')],
])('a config saved %s reads like a clean one', async (_, text) => {
  expect(await load(text)).toMatchObject({ host: 'café', exclude: ['*.tmp'] });
});

test.each([
  ['rots: [a]', /line 2: rots: unknown key; did you mean roots\?/],
  ['limits:\n  patience: 3', /line 3: limits.patience: unknown key; the keys are timeout, /],
  ['limits: { timeout: soon }', /line 2: limits.timeout: must be a number/],
  ['limits: { memory: 512 }', /line 2: limits.memory: must be a size such as 512MB/],
  ['exclude:\n  - *.tmp', /line 3: .*put quotes around/],
  ['exclude:\n  - !keep', /line 3: .*put quotes around/],
  ['limits:\n\ttimeout: 3', /line 3: .*indent with spaces/],
  ['host: a\nhost: b', /line 3: .*remove one/],
  ['host: a\n---\nhost: b', /line 3: a second document/],
  ['fields: { client: string }', /line 2: fields.client: must be text, multi, number or date/],
  ['fields: [client]', /line 2: fields: must be a map/],
  ['watch: true', /line 2: watch: must be a map/],
  ['limits: 3', /line 2: limits: must be a map/],
  ['miners: [hash]', /line 2: miners: must be a map/],
  ['fields: { size: number }', /line 2: fields.size: is reserved/],
  [
    'miners: { exiff: false }',
    /line 2: miners.exiff: is not a built-in miner.*did you mean exif\?/,
  ],
  ['miners: { exiff: true }', /line 2: miners.exiff: .*did you mean exif\?/],
  ['miners:\n  sidecar: { sufix: m }', /line 3: miners.sidecar.sufix: .*did you mean suffix\?/],
  ['miners:\n  mine: { module: ./none.mjs }', /line 3: miners.mine.module: there is no /],
  [`miners:\n  mine: { module: '' }`, /line 3: miners.mine.module: must not be empty/],
  ['stores:\n  - { type: csv }', /line 3: stores\[0\].type: must be json, xml/],
  ['stores:\n  - { file: a }', /line 3: stores\[0\].module: is needed/],
  ['stores:\n  - type: xml\n    file: a\n    root_element: 1 a', /line 5: .*not an XML name/],
  ['stores:\n  - { type: xml, file: a }\n  - { type: json, file: a }', /line 4: .*another store/],
])('%j is refused with line and remedy', async (text, message) => {
  await expect(load(`# mine\n${text}`)).rejects.toMatchObject({
    code: 'CONFIG',
    message: expect.stringMatching(message),
  });
});

test.each([
  ['export default {', /probe.mjs\): cannot be loaded/],
  ['export default {};', /default export must be a function/],
  ['export default () => ({ accepts() {} });', /lacks mine\(\)/],
  [`export default () => { throw new Error('needs a key'); };`, /miner probe .*needs a key/],
  [minerSource('', `priority: 'high'`), /priority must be a number/],
  ['process.exit(1);', /miners could not be loaded/],
])('a miner that cannot be loaded is a config error: %#', async (source, message) => {
  const box = library();
  box.config.miners = { probe: { module: box.plugin('probe', source) } };
  await expect(box.scan()).rejects.toMatchObject({
    code: 'CONFIG',
    message: expect.stringMatching(message),
  });
});
