import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import json from '../../../stores/json/index.js';
import { jsonLines, scratch, write } from '../../support/sandbox.js';
import { recordAt } from '../contract.js';
import { fill, openStore } from '../open.js';

const [a, b] = [recordAt('/a'), recordAt('/b')];

async function stored(name, options, existing) {
  const file = join(scratch(), name);
  if (existing) write(file, existing);
  await fill(await openStore(json, { file, ...options }), [b, a]);
  return readFileSync(file, 'utf8');
}

it.each([
  ['meta.json', {}, JSON.parse],
  ['meta.jsonl', { lines: false }, JSON.parse],
  ['meta.json', { lines: true }, jsonLines],
  ['meta.ndjson', {}, jsonLines],
  ['meta.JSONL', {}, jsonLines],
])('chooses the form of %s with %j', async (name, options, parse) => {
  expect(parse(await stored(name, options))).toEqual([a, b]);
});

it('changes the form of a file whose records stay the same', async () => {
  const lines = await stored('meta.json', { lines: true }, await stored('meta.json', {}));
  expect(jsonLines(lines)).toEqual([a, b]);
  expect(JSON.parse(await stored('meta.json', {}, lines))).toEqual([a, b]);
});

const typed = [{ path: '/d', note: ['}"{\\', { à: 'à' }] }, { path: '/c' }];

it.each([
  ['indented', JSON.stringify(typed, null, '\t')],
  ['on one line', JSON.stringify(typed)],
  ['in lines', typed.map((record) => JSON.stringify(record)).join('\n\n')],
])('keeps the records of a file that is %s', async (_, existing) => {
  const all = [a, b, typed[1], typed[0]];
  expect(JSON.parse(await stored('meta.json', {}, existing))).toEqual(all);
  expect(jsonLines(await stored('meta.jsonl', {}, existing))).toEqual(all);
});

it.each([
  ['[\n{"path":"/a"},\n]', 'line 3: expected a record'],
  ['[{"path":"/a"} {"path":"/b"}]', 'expected a comma'],
  ['[\n{"path":"/a",}\n]', 'line 2: the record is not valid JSON'],
  ['{"name":"a package"}', 'the record has no path'],
  ['[] []', 'text follows the array'],
  [Buffer.from('{"path":"/é"}\n', 'latin1'), 'not UTF-8'],
  ['{"path":"/a"}\n'.repeat(9000) + '?', 'line 9001'],
])('names the fault of a broken file, case %#', async (existing, cause) => {
  await expect(stored('meta.json', {}, existing)).rejects.toThrow(cause);
});

it.each([
  [{ lines: 'yes' }, 'lines: must be true or false'],
  [{ file: undefined }, 'file: must be the path of a file'],
  [{ line: true }, '"line"'],
])('refuses the options %j', async (options, cause) => {
  await expect(stored('meta.json', options)).rejects.toMatchObject({
    code: 'CONFIG',
    message: expect.stringContaining(cause),
  });
});
