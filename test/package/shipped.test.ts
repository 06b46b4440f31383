import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { library } from '../api/library.js';
import { docx, pdf } from '../support/documents.js';
import { jpeg, xmpTitle } from '../support/images.js';
import { jsonLines, page, PROJECT } from '../support/sandbox.js';

const shipped = (path) => readFileSync(join(PROJECT, path), 'utf8');
const validatorOf = (path) => new Ajv({ allowUnionTypes: true }).compile(JSON.parse(shipped(path)));

test('the example config runs its miner and its store', async () => {
  const box = library({
    '../Recipes/a.recipe': 'Title: Pancakes\nServes: 4\nTags: sweet, quick\n\nStep: mix',
    '../Recipes/b.recipe': 'Title: Soup',
  });
  const scan = () => box.ok('scan', '--config', join(PROJECT, 'config/example.yaml'));
  const output = (name) => readFileSync(box.at(`../Recipes/${name}`), 'utf8');
  await scan();
  rmSync(box.at('../Recipes/b.recipe'));
  await scan();
  const [{ path, fields }, ...others] = Object.values(await box.records());
  expect([fields, others]).toEqual([
    { title: 'Pancakes', tags: ['sweet', 'quick'], serves: 4 },
    [],
  ]);
  expect(JSON.parse(output('titles.json'))).toEqual({
    [path]: { title: 'Pancakes', indexed: expect.any(Number) },
  });
  expect(output('recipes.xml')).toMatch(/<title>Pancakes<\/title>\s*<cook>Unknown<\/cook>/);
});

test('the generated files are current; if not, run: npm run generate', () => {
  const args = [join(PROJECT, 'scripts/generate.js'), '--check'];
  const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect({ stdout, stderr, status }).toEqual({ stdout: '', stderr: '', status: 0 });
});

test('the API report is current; if not, make sure that nothing breaks, then run: npm run api-report', () => {
  const script = join(PROJECT, 'scripts/api-report.js');
  const generated = execFileSync(process.execPath, [script, '--print'], { encoding: 'utf8' });
  expect(shipped('docs/api-report.md')).toBe(generated);
});

test('config.schema.json takes the shipped configs, and refuses mistakes', () => {
  const isValid = validatorOf('config/config.schema.json');
  const good = ['config', 'example'].map((name) => parse(shipped(`config/${name}.yaml`)));
  const bad = [
    { rots: [] },
    { stores: [{ type: 'json' }] },
    { stores: [{ type: 'a', module: 'b' }] },
  ];
  expect([...good, ...bad].map((one) => isValid(one))).toEqual([true, true, false, false, false]);
});

test('real records fit record.schema.json, and wrong ones do not', async () => {
  const box = library({
    'a.jpg': jpeg({ xmp: xmpTitle('A') }),
    'a.jpg.meta': 'date: 2019-06-02 17:41 +0200\nrating: 4\ncount: 2\npeople: [a, b]\nmood: calm',
    ...{ 'b.pdf': pdf(), 'c.docx': docx(), 'd.html': page('D'), 'e.pdf': '%PDF-1.4 cut' },
  });
  writeFileSync(Buffer.from(box.at('caf\xe9'), 'latin1'), '');
  await box.scan(box.tree, { config: { fields: { count: 'number' }, miners: { hash: true } } });
  const records = jsonLines(await box.ok('export', '--format', 'ndjson'));
  const isValid = validatorOf('docs/record.schema.json');
  expect(records.map((record) => isValid(record) || isValid.errors)).toEqual(Array(6).fill(true));
  const wrong = [{ extra: 1 }, { fields: { tags: [] } }, { fields: { date: '2 June' } }];
  expect(wrong.filter((keys) => isValid({ ...records[0], ...keys }))).toEqual([]);
});

test('record.schema.json and the docs list every common field', () => {
  const names = Object.keys(COMMON_FIELDS);
  const { fields } = JSON.parse(shipped('docs/record.schema.json')).properties;
  expect(Object.keys(fields.properties)).toEqual(names);
  expect(names.filter((name) => !shipped('docs/fields.md').includes(`\`${name}\``))).toEqual([]);
});
