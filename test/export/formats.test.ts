import { describe, expect, it } from 'vitest';
import { formatRecords } from '../../src/export/formats.js';
import { recordAt } from '../stores/contract.js';
import { jsonLines } from '../support/sandbox.js';

async function chunksOf(format, records, fields = []) {
  const chunks = [];
  for await (const chunk of formatRecords(format, records, { fields })) chunks.push(chunk);
  return chunks;
}
const textOf = async (...args) => (await chunksOf(...args)).join('');

it.each([
  ['json', '[]\n'],
  ['ndjson', ''],
  ['xml', '<?xml version="1.0" encoding="UTF-8"?>\n<meta-info>\n</meta-info>\n'],
  ['csv', 'id,host,path,size,mtime,mime\r\n'],
])('writes no records as %s', async (format, text) => {
  expect(await textOf(format, [])).toBe(text);
});

it.each([
  ['json', JSON.parse],
  ['ndjson', jsonLines],
])('streams %s in chunks, in the order given', async (format, parse) => {
  const records = Array.from({ length: 1000 }, (_, at) => recordAt(`/${-at}`));
  async function* arriving() {
    yield* records;
  }
  const chunks = await chunksOf(format, arriving());
  expect(chunks.slice(0, -1).map((chunk) => chunk.length >> 10)).toEqual([64, 64]);
  expect(parse(chunks.join(''))).toEqual(records);
});

describe('CSV', () => {
  it('has a column for each field', async () => {
    const record = recordAt('/a\udcff', 1, { id: 7, fields: { size: 'XL' } });
    expect(await textOf('csv', [record], ['constructor', 'size', '=x'])).toBe(
      "id,host,path,size,mtime,mime,constructor,fields.size,'=x\r\n" +
        '7,laptop,/a\ufffd,12,2026-03-01T10:00:00.000Z,text/plain,,XL,\r\n',
    );
  });

  it.each([
    ['007', '007'],
    [-33.5, '-33.5'],
    ['-5', '-5'],
    ['a,"b"\nc', '"a,""b""\nc"'],
    [['a', 'b'], '"a; b"'],
    ['=1+1', "'=1+1"],
    [' +1', "' +1"],
    ['-1+1', "'-1+1"],
    [['@a'], "'@a"],
    ['\tx', `"'\tx"`],
    ['＝1', "'＝1"],
  ])('writes %j as %j', async (value, cell) => {
    const text = await textOf('csv', [recordAt('/a', 1, { fields: { value } })], ['value']);
    expect(text.split('text/plain,')[1]).toBe(`${cell}\r\n`);
  });
});
