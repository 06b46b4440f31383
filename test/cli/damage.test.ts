import { closeSync, openSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { truncateSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { library, metamine } from '../api/library.js';
import { page } from '../support/sandbox.js';

async function scanned() {
  const box = library();
  for (let n = 0; n < 40; n++) box.write(`${n}.html`, page(`Page ${n}`));
  await box.scan();
  return { ...box, file: join(box.index, 'index.mdb') };
}

function overwrite(file, start, end) {
  const fd = openSync(file, 'r+');
  writeSync(fd, Buffer.alloc(end - start, 'Z'), 0, end - start, start);
  closeSync(fd);
}

test.each([
  ['emptied', (file) => truncateSync(file)],
  ['cut in half', (file) => truncateSync(file, statSync(file).size >> 1)],
  ['overwritten at its start', (file) => overwrite(file, 0, 8192)],
  ['overwritten behind its start', (file) => overwrite(file, 8192, statSync(file).size)],
])(
  'an index that is %s is named as damaged, with the command that rebuilds it',
  async (_, harm) => {
    const box = await scanned();
    const before = await box.fields();
    harm(box.file);
    const { code, stderr } = await box.run('scan');
    const [, remedy] = /^metamine: the index .* is damaged; rebuild it with: (.*)\n$/.exec(stderr);
    expect(code).toBe(1);
    await expect(box.records()).rejects.toMatchObject({ code: 'INDEX_DAMAGED' });
    expect(box.shell(remedy).status).toBe(0);
    expect(await box.fields()).toEqual(before);
  },
);

test('show needs no sound index', async () => {
  const box = await scanned();
  truncateSync(box.file, 9000);
  const record = await metamine.show(box.at('1.html'), box.location);
  expect(record).toMatchObject({ id: 0, fields: { title: 'Page 1' } });
});

test('an index that is cut short is found out while its last writer seems alive', async () => {
  const box = await scanned();
  const seal = `${box.file}-seal`;
  writeFileSync(seal, readFileSync(seal, 'latin1').replace(/^0/, process.pid));
  truncateSync(box.file, 8192);
  expect((await box.run('export')).stderr).toContain('is damaged');
});

test('an index that cannot be read is not called damaged', async () => {
  const box = await scanned();
  const { status, stderr } = box.unprivileged('chmod 0 index/index.mdb; metamine export');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot read .*permission denied/)]);
});

test('a copy of the index is sound, and the small files beside it can be lost', async () => {
  const box = await scanned();
  const before = await box.records();
  box.shell('mv index old && cp -r old index');
  for (const name of ['index.mdb-lock', 'index.mdb-seal', 'writer.flights'])
    rmSync(join(box.index, name));
  expect(await box.scan()).toMatchObject({ unchanged: 40 });
  expect(await box.records()).toEqual(before);
});

test('a damaged list of roots is named, and rebuilt', async () => {
  const box = await scanned();
  writeFileSync(join(box.index, 'roots.json'), '{"roo');
  await expect(box.scan()).rejects.toThrow(/roots.json is damaged; .*scan --rebuild/);
  expect(await box.scan(box.tree, { rebuild: true })).toMatchObject({ mined: 40 });
});

test('an index of a newer format is refused and left as it is', async () => {
  const box = await scanned();
  const root = open({ path: box.file, noSubdir: true, overlappingSync: false });
  const meta = root.openDB({ name: 'meta', encoding: 'binary', keyEncoding: 'binary' });
  meta.putSync(Buffer.from('format'), Buffer.from('99'));
  await root.close();
  const before = readFileSync(box.file);
  const { code, stderr } = await box.run('scan');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/has format 99.*upgrade metamine\n$/)]);
  expect(readFileSync(box.file).equals(before)).toBe(true);
});

test('the index is private to its user, whatever the umask', () => {
  const box = library({ a: '' });
  expect(box.shell('umask 0; metamine scan tree').status).toBe(0);
  const names = ['.', ...readdirSync(box.index, { recursive: true })];
  expect(names).toContain('index.mdb');
  expect(names.filter((name) => statSync(join(box.index, name)).mode & 0o77)).toEqual([]);
});
