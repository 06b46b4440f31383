import { join } from 'node:path';
import { expect, test } from 'vitest';
import { messages } from '../edit/sandbox.js';
import { write } from '../support/sandbox.js';
import { undoSandbox } from '../undo/sandbox.js';

const AWKWARD = `---
title: "=SUM(A1), \\"x\\"; y"
description: "two\\nlines"
tags: ["a, b", "c; d", "-e"]
creator: ["Verne, Jules", Zoë]
date: 2019-05-03T14:22:41+02:00
latitude: -48.1371543
longitude: 11.5
isbn: "0306406152"
shelf: undeclared
---
`;

async function importSandbox() {
  const box = await undoSandbox();
  const [a, b] = [box.write('a.md', AWKWARD), box.write('b.md', '---\ntitle: B\nrating: 2\n---\n')];
  box.write('.tags', 'inherited\n');
  await box.workspace.scan(box.tree);
  async function exported(format, options) {
    let all = '';
    for await (const chunk of box.workspace.exportRecords(format, options)) all += chunk;
    return all;
  }
  const apply = (content, options) => box.workspace.importRecords(Buffer.from(content), options);
  return { ...box, a, b, exported, apply };
}

test('an export imported unchanged writes nothing, even where the index lags', async () => {
  const box = await importSandbox();
  write(box.b, '---\ntitle: Changed\n---\n');
  const before = box.snapshot();
  for (const format of ['csv', 'json', 'ndjson']) {
    for (const fields of [undefined, ['title', 'tags']]) {
      const result = await box.apply(await box.exported(format, { fields }), { clearEmpty: true });
      expect(result).toEqual({ rows: 2, results: [], respelled: 0, empty: 0, notes: [] });
    }
  }
  expect([box.snapshot(), await box.history()]).toEqual([before, []]);
});

test('CSV is read as spreadsheets save it, and JSON as people write it', async () => {
  const box = await importSandbox();
  const table = (mark, rating = '4.5') =>
    `path${mark}title${mark}rating\r\n${box.b}${mark}Café “x”${mark}${rating}\r\n`;
  const record = { path: box.b, fields: { title: 'Café “x”', rating: 4.5 } };
  const variants = {
    marked: `\ufeff${table(',')}`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${table('\t')}`, 'utf16le'),
    'Windows-1252': Buffer.from(
      table(';', '4,5').replace('“', '\x93').replace('”', '\x94'),
      'latin1',
    ),
    'with a title and empty rows': `My "photos;;\n;;\n\n${table(';', '"4,5"')};;\n\n`,
    'with other headers': `sep=;\n${table(';').replace('path;title;rating', ' PATH ;"Title";Rating;')}`,
    'from an old Mac': table(',').replaceAll('\n', ''),
    array: JSON.stringify([record], null, 2),
    flat: JSON.stringify({ path: box.b, ...record.fields }),
  };
  for (const [name, content] of Object.entries(variants)) {
    const { results } = await box.apply(content, { dryRun: true });
    expect(
      results.map(({ writes }) => writes[0].changes),
      name,
    ).toEqual([record.fields]);
  }
});

test('only cells that differ are written, as one edit, and nothing inherited is copied', async () => {
  const box = await importSandbox();
  const before = box.snapshot();
  const csv = await box.exported('csv', { fields: ['title', 'rating', 'keywords'] });
  expect(csv).toMatch(/^id,path,title,rating,tags\r\n/);
  const edited = csv.replace('B,2,inherited', ',2,inherited; new');
  expect((await box.apply(edited)).empty).toBe(1);
  expect(box.snapshot().at(-1)[1]).toMatch(/^---\ntitle: B\nrating: 2\ntags:\W+new\W+$/);
  await box.apply(edited, { clearEmpty: true });
  expect((await box.fields(box.b)).title).toBeUndefined();
  expect((await box.undo()).command).toBe('import');
  await box.undo();
  expect(box.snapshot()).toEqual(before);
});

test('a row follows its file by id, and one without a file stops no other', async () => {
  const box = await importSandbox();
  const csv = `${await box.exported('csv')}2,,/no/such.md\r\n`.replace(',B', ',New');
  const renamed = await box.workspace.rename(box.b, 'c.md');
  const { results } = await box.apply(csv);
  expect(results.map(messages)).toEqual([
    expect.stringMatching(/row 4: \/no\/such.md: no such file/),
    '',
  ]);
  expect((await box.fields(renamed)).title).toBe('New');
});

test('what cannot be read is refused with its place, before anything is written', async () => {
  const box = await importSandbox();
  const before = box.snapshot();
  const head = `Title row\n\npath,title,date\n${box.a},Fine,\n`;
  for (const [content, cause] of [
    [`${head}${box.b},,03/04/2020`, /row 5, column C \(date\): "03\/04\/2020" is ambiguous/],
    [`${head}${box.b},Red, fox,2020`, /row 5, column D: the column has no title/],
    [`${head}${box.b},"open,\n`, /row 5, column B: its quotes/],
    [`${head}${box.a},Other,`, /row 5, column B \(title\): row 4, column B \(title\) gives/],
    [`${head},Orphan,`, /row 5: it names no file/],
    ['path,title,Title\n', /two columns/],
    ['name,title\na,b\n', /no header with a path/],
    [`{"path":"${box.a}","title":"Fine"}\n{"path":`, /line 2: it is not JSON/],
    ['PK\x03\x04', /workbook/],
  ])
    await expect(box.apply(content)).rejects.toThrow(cause);
  expect(box.snapshot()).toEqual(before);
});

test('text that does not look like Windows-1252 is refused only where it would be written', async () => {
  const box = await importSandbox();
  const path = box.write('c.md', '---\ntitle: æÆøØåÅéÉ\n---\n');
  const apply = (row) => box.apply(Buffer.from(`path;title;rating\n${path};${row}\n`, 'latin1'));
  expect((await apply('æÆøØåÅéÉ;3')).results[0].writes[0].changes).toEqual({ rating: 3 });
  await expect(apply('æÆøØåÅéÉüÜ;3')).rejects.toThrow(/row 2, column B \(title\): its encoding/);
  await expect(apply('\xcf\xf0\xe8\xe2\xe5\xf2, \xfd\xf2\xee \xec\xee\xf0\xe5;3')).rejects.toThrow(
    'its encoding',
  );
});

test('the commands export some fields, and import them', async () => {
  const box = await importSandbox();
  const file = join(box.home, 'edits.csv');
  write(
    file,
    (await box.ok('export', 'name:b.md', '--fields', 'rating', '--format', 'csv')).replace(
      /2\r\n$/,
      '5',
    ),
  );
  expect(await box.ok('import', file, '--to', 'embedded')).toBe(
    'tree/b.md: rating=5 -> embedded\n',
  );
  expect(
    await box.start(['import', '-'], { input: `path,rating\n${box.b},x\n` }).done,
  ).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/row 2, column B \(rating\).*\nmetamine: nothing was written\n$/),
  });
  await expect(box.exported('csv', { fields: ['titel'] })).rejects.toThrow('did you mean "title"');
});
