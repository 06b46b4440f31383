import { existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defaultConfig } from '#built/src/config/defaults.js';
import { encodeEntry, minerCacheOf, storedRecordOf } from '#built/src/db/entry.js';
import { fingerprintOf } from '#built/src/fs/fingerprint.js';
import { loadMinerSet } from '#built/src/mine/miner-set.js';
import { mineFile } from '#built/src/mine/mining.js';
import { library, minerSource } from '../api/library.js';
import { docx, pdf } from '../support/documents.js';
import { jpeg, xmpTitle } from '../support/images.js';
import { page, scratch, write } from '../support/sandbox.js';

const FILES = {
  'a.jpg': jpeg({ xmp: xmpTitle('A') }),
  'b.pdf': pdf(),
  'c.docx': docx(),
  'd.html': page('D', '<meta name="Client" content="007"><meta name="count" content="many">'),
  'e.md': '---\nclient: Acme\n---\n',
  'f.md': '# No front matter\n',
  'g.txt': 'text',
};

/** Gives a scan by the command, which resolves to the names of the files that it opened. */
function watchOpens(box) {
  const log = join(box.home, 'opened.log');
  const preload = write(
    join(box.home, 'preload.cjs'),
    `const fs = require('node:fs');
    const { openSync } = fs;
    fs.openSync = (path, ...rest) => {
      const [, name] = String(path).split(${JSON.stringify(`${box.tree}/`)});
      if (name) fs.appendFileSync(${JSON.stringify(log)}, name + '\\n');
      return openSync(path, ...rest);
    };`,
  );
  return async (config) => {
    box.configure(config);
    rmSync(log, { force: true });
    const env = { NODE_OPTIONS: `--require ${preload}` };
    const { code, stderr } = await box.start(['scan', box.tree], { env }).done;
    expect(code, stderr).toBe(0);
    return existsSync(log) ? [...new Set(readFileSync(log, 'utf8').trim().split('\n'))].sort() : [];
  };
}

test('declaring a field opens only the files whose miner needs it', async () => {
  const box = library(FILES);
  const opened = watchOpens(box);
  const miners = { hash: true };
  expect(await opened({ miners })).toEqual(Object.keys(FILES));
  expect(await opened({ miners, fields: { client: 'text', sha256: 'text' } })).toEqual(['e.md']);
  expect(await box.fields()).toMatchObject({
    'd.html': { client: '007' },
    'e.md': { client: 'Acme' },
    'g.txt': { sha256: expect.stringMatching(/^\w{64}$/) },
  });
});

/** Mines in this thread. `ran` names the miners that were given the file. */
async function mine(path, { fields = {}, miners = [], previous, change } = {}) {
  const config = defaultConfig();
  const minerSet = await loadMinerSet({
    ...config,
    miners: [...config.miners, { name: 'hash', options: {} }, ...miners],
    fields: { ...config.fields, ...fields },
    declared: fields,
  });
  change?.(minerSet);
  const ran = [];
  const job = { path, fingerprint: fingerprintOf(statSync(path)), companions: [], previous };
  const { entry } = await mineFile(job, minerSet, (at) => ran.push(minerSet.miners[at].name));
  return { entry, ran, record: { ...storedRecordOf(entry), indexed: 0 } };
}

const fileOf = (name) => write(join(scratch(), name), FILES[name]);

const DECLARATIONS = [
  {},
  { client: 'text' },
  { client: 'number' },
  { client: 'multi', count: 'text' },
  { client: 'date', count: 'number' },
  { count: 'multi' },
];

const plugin = (source) => [
  { name: 'probe', options: {}, module: write(join(scratch(), 'probe.mjs'), source) },
];

const PLUGINS = {
  'gives raw keys': minerSource(`return { raw: { 'x:Client': '2 June 2019', count: [1, 2] } }`),
  'gives untyped fields': minerSource(`return { fields: { client: '007', count: ['a', 'b'] } }`),
  'gives values that a type reshapes': minerSource(
    `return { fields: { client: '2 June 2019', count: 'a,b' } }`,
  ),
  'gives a blank field': minerSource(`return { fields: { client: ' ' }, raw: { client: '5' } }`),
  'looks at the fields in its factory': `export default (_, { fields }) => ({
    version: 1, accepts: () => true, mine: () => ({ raw: { seen: Object.entries(fields).join() } }) })`,
  'looks at the fields once, later': `export default (_, context) => { let seen; return {
    version: 1, accepts: () => true,
    mine: () => ({ raw: { seen: (seen ??= Object.entries(context.fields).join()) } }) } }`,
};

test.each(Object.keys(PLUGINS))(
  'any change of the fields gives the record of a first scan, with a plugin that %s',
  async (kind) => {
    const [path, miners] = [fileOf('d.html'), plugin(PLUGINS[kind])];
    const fresh = await Promise.all(DECLARATIONS.map((fields) => mine(path, { fields, miners })));
    for (const { entry: previous } of fresh) {
      for (const [at, fields] of DECLARATIONS.entries()) {
        const { record, ran } = await mine(path, { fields, miners, previous });
        expect(record).toEqual(fresh[at].record);
        expect(ran).not.toContain('hash');
      }
    }
  },
);

test('a plugin that remembers the fields is run again for every file', async () => {
  const [path, miners] = [fileOf('g.txt'), plugin(PLUGINS['looks at the fields once, later'])];
  let minerSet;
  await mine(path, { miners, change: (loaded) => (minerSet = loaded) });
  const job = { path, fingerprint: fingerprintOf(statSync(path)), companions: [] };
  const { entry: previous } = await mineFile(job, minerSet, () => {});
  expect((await mine(path, { miners, previous, fields: { client: 'text' } })).ran).toEqual([
    'probe',
  ]);
});

test('a plugin that never looks at the fields is not run again', async () => {
  const [path, miners] = [fileOf('g.txt'), plugin(PLUGINS['gives raw keys'])];
  const { entry: previous } = await mine(path, { miners });
  const { ran, record } = await mine(path, { miners, previous, fields: { client: 'date' } });
  expect([ran, record.fields.client]).toEqual([[], '2019-06-02']);
});

/** What release 0.1 stored for any built-in miner with no options and no declared fields. */
const RELEASED_STAMP = 249752379;

test('results of release 0.1 hold, also under new fields', async () => {
  const path = fileOf('d.html');
  const { entry } = await mine(path);
  const cache = minerCacheOf(entry);
  for (const result of Object.values(cache.miners)) result[0] = RELEASED_STAMP;
  const previous = encodeEntry(storedRecordOf(entry), cache);
  // That release did not read Finder tags, nor a page's publisher. The hashes hold.
  expect((await mine(path, { previous })).ran).toEqual(['xattr', 'html']);
  const changed = await mine(path, { previous, fields: { client: 'text' } });
  expect([changed.ran, changed.record.fields.client]).toEqual([['xattr', 'html'], '007']);
});

test("a built-in's new version costs only the files that it accepts", async () => {
  function change(minerSet) {
    const { stamps } = minerSet.miners.find(({ name }) => name === 'pdf');
    Object.assign(stamps, { theseFields: 1, anyFields: 2, firstRelease: [] });
    minerSet.digest++;
  }
  for (const name of Object.keys(FILES)) {
    const path = fileOf(name);
    const { ran } = await mine(path, { previous: (await mine(path)).entry, change });
    expect(ran, name).toEqual(name === 'b.pdf' ? ['pdf'] : []);
  }
});

test('a file of unknown type is read again once its extension has one', async () => {
  const path = fileOf('e.md');
  const stored = { ...(await mine(path)).record, mime: 'text/plain', fields: {}, raw: {} };
  const previous = encodeEntry(stored, { minerSet: 1, miners: {} });
  expect((await mine(path, { previous })).record.mime).toBe('text/markdown');
});
