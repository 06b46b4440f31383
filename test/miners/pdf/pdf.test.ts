import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { ExifTool } from 'exiftool-vendored';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { decodeStream } from '../../../miners/pdf/filters.js';
import miner from '../../../miners/pdf/index.js';
import { MetamineError } from '../../../src/model/errors.js';
import { pdf, pdfStream, updatedPdf, xmpPacket } from '../../support/documents.js';
import { mineContent, mineFile } from '../../support/mine.js';
import { scratch, write } from '../../support/sandbox.js';

const mine = (content, settings) => mineContent(miner, 'a.pdf', content, settings);
const edit = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
const sample = { info: { Title: 'Düne 砂' }, xmp: xmpPacket({ subject: ['sand'] }), pages: 3 };
const FIELDS = { title: 'Düne 砂', tags: ['sand'], pages: 3 };
const exiftool = new ExifTool();
afterAll(() => exiftool.end());

async function expectClean(content, fields = FIELDS) {
  const result = await mine(content);
  expect(result.errors).toEqual([]);
  expect(result.fields).toEqual(fields);
}

describe('values', () => {
  test('maps Info and keeps custom keys as text', async () => {
    const info = {
      ...{ Title: 'Dunes', Subject: 'On sand', Author: 'Reed, A.; Oak', Keywords: 'a b, c' },
      ...{ CreationDate: "D:20190602174109+02'00'", 'Job#20No': '007', ['__proto__']: 'x' },
    };
    const { fields, raw } = await mine(pdf({ info }));
    expect(fields).toEqual({
      ...{ title: 'Dunes', description: 'On sand', creator: ['Reed, A.', 'Oak'] },
      ...{ tags: ['a b', 'c'], date: '2019-06-02T17:41:09+02:00', pages: 1 },
    });
    expect(raw).toMatchObject({ 'Job No': '007', PDFVersion: '1.7' });
    expect(Object.keys(raw)).toContain('__proto__');
  });

  test.each([
    ['escapes', String.raw`(a (b) \) \101\7x \\ c` + '\\\r\nd)', 'a (b) ) A\x07x \\ cd'],
    ['PDFDocEncoding', '(\x8dcaf\xe9\x8e \x84 \xa0)', '“café” — €'],
    ['UTF-8 with a mark', '<efbbbf c3a9>', 'é'],
    ['UTF-8 without one', '(\xc3\xa9)', 'é'],
    ['little-endian UTF-16', '<fffee900>', 'é'],
    ['a language mark', '<feff001b6465001b00e9>', 'é'],
    ['an odd number of digits', '<415>', 'AP'],
    ['a reference after a comment', '% (no)\n5 0 R', 'Elsewhere'],
    ['a string longer than one read', `(${'x'.repeat(9000)})`, 'x'.repeat(9000)],
  ])('reads %s', (_, source, title) =>
    expectClean(pdf({ objects: { 3: `<</Title ${source}>>`, 5: '(Elsewhere)' } }), {
      title,
      pages: 1,
    }),
  );

  test('Info outranks XMP, which adds what Info cannot list', async () => {
    const xmp = xmpPacket({ title: 'Old', creator: ['A', 'B'], subject: ['y'], rights: 'Free' });
    await expectClean(pdf({ info: { Title: 'New', Author: 'A', Keywords: 'x' }, xmp }), {
      ...{ title: 'New', creator: ['A', 'B'], tags: ['x', 'y'], copyright: 'Free', pages: 1 },
    });
  });

  test('splits keywords at spaces unless XMP lists them as one', async () => {
    const info = { Keywords: 'red fox' };
    await expectClean(pdf({ info }), { tags: ['red', 'fox'], pages: 1 });
    const xmp = xmpPacket({ subject: ['red fox'] });
    await expectClean(pdf({ info, xmp }), { tags: ['red fox'], pages: 1 });
  });

  test('unpacks a chain of filters', () => {
    const data = Buffer.from(`${deflateSync(sample.xmp).toString('hex')}>`);
    const objects = { 4: pdfStream('/Filter [/ASCIIHexDecode /FlateDecode]', data) };
    return expectClean(pdf({ ...sample, objects }));
  });
});

test('decodes ASCII85', () => {
  const dictionary = new Map([['Filter', 'ASCII85Decode']]);
  const data = decodeStream(
    Buffer.from('F(&rszA9Dd$Er~>'),
    dictionary,
    (value) => value ?? null,
    100,
  );
  expect(data.toString()).toBe('sand\0\0\0\0dunes');
});

test('undoes each PNG row filter', () => {
  const parameters = new Map(Object.entries({ Predictor: 15, Columns: 2 }));
  const dictionary = new Map(Object.entries({ Filter: 'FlateDecode', DecodeParms: parameters }));
  const rows = Buffer.of(0, 10, 20, 1, 5, 5, 2, 1, 255, 3, 1, 1, 4, 1, 1);
  const data = decodeStream(deflateSync(rows), dictionary, (value) => value ?? null, 100);
  expect([...data]).toEqual([10, 20, 5, 10, 6, 9, 4, 7, 5, 8]);
});

describe('structure', () => {
  const plain = pdf(sample);
  const compressed = pdf({ ...sample, compressed: true });

  test.each([
    ['a table', plain],
    ['streams', compressed],
    ['a hybrid of both', updatedPdf(compressed, { 3: null }, 'XRefStm')],
    ['junk before the header', Buffer.concat([Buffer.from('HTTP/1.1 200 OK\r\n\r\n'), plain])],
    ['padding after the end', Buffer.concat([plain, Buffer.alloc(5000)])],
    ['a wrong stream length', edit(plain, /Length \d/, 'Length 0')],
  ])('reads %s', (_, content) => expectClean(content));

  test('the newest revision of an object counts', async () => {
    const updated = updatedPdf(updatedPdf(compressed, { 3: '<</Title(2)>>' }), { 4: null });
    await expectClean(updated, { title: '2', pages: 3 });
  });

  test('reads the update that ExifTool appends', async () => {
    const path = write(join(scratch(), 'a.pdf'), compressed);
    await exiftool.write(path, { 'PDF:Title': 'Édité' });
    expect((await mineFile(miner, path)).fields).toEqual({ ...FIELDS, title: 'Édité' });
  });

  test('reads a 500 MB file within a block limit of 64 KB', async () => {
    const path = write(join(scratch(), 'a.pdf'), plain);
    truncateSync(path, 500e6);
    const previous = /(\d+)\n%%EOF/.exec(plain.toString())[1];
    const trailer = `<< /Root 1 0 R /Info 3 0 R /Prev ${previous} >>`;
    appendFileSync(path, `xref\n0 0\ntrailer\n${trailer}\nstartxref\n500000000\n%%EOF\n`);
    const result = await mineFile(miner, path, { limits: { block: 65_536 } });
    expect(result).toMatchObject({ fields: FIELDS, errors: [] });
  });
});

describe.each([2, 3, 4, 5, 6])('encryption of revision %i', (revision) => {
  test.each([false, true])('needs no password (compressed: %s)', async (compressed) => {
    const content = pdf({ ...sample, revision, compressed });
    await expectClean(content);
    // ExifTool needs several seconds for the hash of revision 6.
    if (revision === 6) return;
    const tags = await exiftool.read(write(join(scratch(), 'a.pdf'), content));
    expect(tags.Title).toBe(FIELDS.title);
  });

  test('says when a password is needed', async () => {
    const locked = { ...sample, revision, password: 'secret' };
    const errors = ['the PDF is password-protected'];
    const result = await mine(pdf(locked));
    expect([result.fields, result.errors]).toEqual([{ pages: 3 }, errors]);
    expect((await mine(pdf({ ...locked, compressed: true }))).errors).toEqual(errors);
  });
});

describe('damage', () => {
  const written = { ...sample, info: { ...sample.info, Producer: 'test' } };
  const plain = pdf(written);
  const compressed = pdf({ ...written, compressed: true });

  test.each([
    ['a lost end', plain.subarray(0, plain.indexOf('xref')), /end is missing/],
    ['a lost stream table', compressed.subarray(0, compressed.indexOf('91 0 obj')), /end is/],
    ['converted line ends', edit(plain, /\n/g, '\r\n'), /cross-reference/],
    ['moved objects', edit(plain, /(1 0 obj[^]*?endobj\n)([^]*?)(xref)/, '$2$1$3'), /not where/],
  ])('salvages a file with %s', async (_, content, cause) => {
    const { fields, errors } = await mine(content);
    expect(fields).toEqual(FIELDS);
    expect(errors).toEqual([expect.stringMatching(cause)]);
  });

  const bomb = pdfStream('/Filter /FlateDecode', deflateSync(Buffer.alloc(2e6, '<')));
  test.each([
    ['a loop of references', { 3: '5 0 R', 5: '3 0 R' }, /form a loop/],
    ['deep nesting', { 3: '['.repeat(5000) }, /limits\.depth/],
    [
      'repeated values',
      { 3: `<</A [${'5 0 R '.repeat(200)}]>>`, 5: `(${'x'.repeat(9e3)})` },
      /Info/,
    ],
    ['a compression bomb', { 4: bomb }, /limits\.block/],
    ['broken XMP', { 4: pdfStream('', Buffer.from('<a><b></a>')) }, /^XMP: line 1/],
  ])('refuses %s and keeps the rest', async (_, objects, cause) => {
    const { fields, errors } = await mine(pdf({ objects }), { limits: { block: 1e6 } });
    expect(fields).toEqual({ pages: 1 });
    expect(errors).toEqual([expect.stringMatching(cause)]);
  });

  test('refuses revisions that form a loop', async () => {
    const updated = updatedPdf(plain, {});
    const { fields, errors } = await mine(edit(updated, /Prev \d+/, `Prev ${plain.length}`));
    expect(fields).toEqual(FIELDS);
    expect(errors).toEqual([expect.stringMatching(/sections form a loop/)]);
  });

  test('names a file that is no PDF', () =>
    expect(mine('plain text')).rejects.toThrow(/not a PDF/));

  test('a changed byte or a cut gives a result or a plain error', async () => {
    const path = join(scratch(), 'a.pdf');
    const files = fc.constantFrom(plain, compressed, pdf({ ...sample, revision: 4 }));
    const property = fc.asyncProperty(files, fc.nat(), fc.nat(300), async (file, place, byte) => {
      const at = 9 + (place % (file.length - 9));
      const changed = byte > 255 ? file.subarray(0, at) : Buffer.from(file).fill(byte, at, at + 1);
      const result = await mineFile(miner, write(path, changed)).catch((error) => error);
      expect(result instanceof MetamineError || 'fields' in result).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
