import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import miner from '../../../miners/office/index.js';
import { MetamineError } from '../../../src/model/errors.js';
import { docx, epub, odfMeta, odt, zip } from '../../support/documents.js';
import { mineContent, mineFile } from '../../support/mine.js';
import { scratch, write } from '../../support/sandbox.js';

const mine = (content, name = 'a.docx', settings = {}) =>
  mineContent(miner, name, content, settings);
const core = { 'dc:title': 'Dunes' };

describe('OOXML', () => {
  test('maps core, app and custom properties', async () => {
    const { fields, raw, errors } = await mine(
      docx({
        core: {
          ...{ 'dc:title': '007', 'dc:creator': 'Reed, A.;Oak', 'cp:keywords': 'a, b' },
          ...{ 'dc:description': 'x_x000A_y', 'dcterms:created': '2019-06-02T17:41:00Z' },
        },
        app: { Pages: 12, Company: 'A & B' },
        custom: { Client: 'Acme', title: 'Mine', Slides: 'many', ['__proto__']: 'x' },
      }),
    );
    expect(errors).toEqual([]);
    expect(fields).toEqual({
      ...{ title: '007', creator: ['Reed, A.', 'Oak'], tags: ['a', 'b'] },
      ...{ description: 'x\ny', date: '2019-06-02T17:41:00Z', pages: 12 },
    });
    expect(raw).toMatchObject({ Company: 'A & B', Client: 'Acme', 'custom:title': 'Mine' });
    expect(Object.keys(raw)).toContain('__proto__');
  });

  test('counts slides as pages', async () =>
    expect((await mine(docx({ app: { Slides: 4 } }))).fields).toEqual({ pages: 4 }));

  test('follows a relationship to a part of another name', async () => {
    const content = zip({
      '_rels/.rels': '<R><R Type="x/metadata/core-properties" Target="/Meta/1.psmdcp"/></R>',
      'meta/1.psmdcp': Buffer.from('\ufeff<c><title>Düne</title></c>', 'utf16le'),
    });
    expect((await mine(content)).fields).toEqual({ title: 'Düne' });
  });

  test('a document without properties has no error', async () => {
    const { fields, errors } = await mine(zip({ '[Content_Types].xml': '<Types/>' }));
    expect([fields, errors]).toEqual([{}, []]);
  });

  test('says when a password is needed', async () => {
    const signature = Buffer.from('d0cf11e0a1b11ae1', 'hex');
    const content = Buffer.concat([signature, Buffer.from('EncryptionInfo', 'utf16le')]);
    await expect(mine(content)).rejects.toThrow(/password-protected$/);
  });
});

describe('ODF', () => {
  const meta = `<dc:title>Dunes</dc:title><dc:creator>Editor</dc:creator>
    <meta:initial-creator>Reed</meta:initial-creator><meta:keyword>red fox</meta:keyword>
    <meta:keyword>sand</meta:keyword><meta:creation-date>2019-06-02T17:41:09</meta:creation-date>
    <meta:document-statistic meta:page-count="3"/>
    <meta:user-defined meta:name="Client">Acme</meta:user-defined>`;

  test.each([
    ['a.odt', odt(meta)],
    ['misnamed.docx', odt(meta)],
    ['a.fodt', odfMeta(meta)],
  ])('reads %s', async (name, content) => {
    const { fields, raw } = await mine(content, name);
    expect(fields).toEqual({
      ...{ title: 'Dunes', creator: ['Reed'], tags: ['red fox', 'sand'] },
      ...{ date: '2019-06-02T17:41:09', pages: 3 },
    });
    expect(raw.Client).toBe('Acme');
  });

  test('says when a password is needed', async () => {
    const manifest = '<manifest><file-entry><encryption-data/></file-entry></manifest>';
    const content = odt('', { 'meta.xml': '\x03\x99', 'META-INF/manifest.xml': manifest });
    expect((await mine(content, 'a.odt')).errors).toEqual(['the document is password-protected']);
  });
});

describe('EPUB', () => {
  test('version 3 marks its main title', async () => {
    const { fields, raw } = await mine(
      epub(`<dc:title>Series</dc:title><dc:title id="t">Dunes</dc:title>
        <meta refines="#t" property="title-type">main</meta><dc:language>en</dc:language>
        <dc:creator>A</dc:creator><dc:creator>B</dc:creator><dc:language>de</dc:language>`),
      'a.epub',
    );
    expect(fields).toEqual({ title: 'Dunes', creator: ['A', 'B'], language: 'en' });
    expect(raw['other-title']).toBe('Series');
  });

  test('version 2 names the event of a date', async () => {
    const { fields, raw } = await mine(
      epub(`<dc:date opf:event="modification">2020</dc:date>
        <dc:date opf:event="publication">1870</dc:date><meta name="series" content="Sea"/>`),
      'a.epub',
    );
    expect([fields, raw.series]).toEqual([{ date: '1870' }, 'Sea']);
  });
});

/** Moves an archive's offsets and its directory's place into zip64 records. */
function toZip64(archive) {
  const int64 = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
  const end = Buffer.from(archive.subarray(-22));
  const start = end.readUInt32LE(16);
  const entries = [];
  for (let at = start; at < archive.length - 22;) {
    const entry = Buffer.from(archive.subarray(at, (at += 46 + archive.readUInt16LE(at + 28))));
    const values = [24, 20, 42].map((field) => entry.readUInt32LE(field));
    entry.fill(0xff, 20, 28).fill(0xff, 42, 46).writeUInt16LE(28, 30);
    entries.push(entry, Buffer.of(1, 0, 24, 0), int64(...values));
  }
  const directory = Buffer.concat(entries);
  const count = entries.length / 3;
  return Buffer.concat([
    ...[archive.subarray(0, start), directory, Buffer.from('PK\x06\x06'), int64(44)],
    ...[Buffer.alloc(12), int64(count, count, directory.length, start)],
    ...[Buffer.from('PK\x06\x07\0\0\0\0'), int64(start + directory.length), Buffer.of(1, 0, 0, 0)],
    end.fill(0xff, 8, 20),
  ]);
}

describe('the archive', () => {
  const plain = docx({ core });

  test.each([
    ['zip64', toZip64(plain)],
    ['bytes before it', Buffer.concat([Buffer.alloc(99, 1), plain])],
    ['bytes after it', Buffer.concat([plain, Buffer.alloc(9000)])],
    ['a body over the limit', docx({ core, parts: { 'word/document.xml': Buffer.alloc(2e5) } })],
  ])('may have %s', async (_, content) => {
    const result = await mine(content, 'a.docx', { limits: { block: 1e5 } });
    expect(result).toMatchObject({ fields: { title: 'Dunes' }, errors: [] });
  });

  test('gives what a cut file still holds', async () => {
    const { fields, errors } = await mine(plain.subarray(0, plain.indexOf('PK\x01\x02')));
    expect([fields, errors]).toEqual([{ title: 'Dunes' }, [expect.stringMatching(/cut or dam/)]]);
  });

  test.each([
    ['a zip bomb', Buffer.alloc(2e6, ' '), /^docProps\/app.xml: .*limits\.block/],
    ['ill-formed XML', '<a>\n<b></a>', /^docProps\/app.xml: line 2/],
    ['an external entity', '<!DOCTYPE a [<!ENTITY e SYSTEM "x">]><a>&e;</a>', /entity/],
  ])('refuses %s and keeps the other parts', async (_, part, cause) => {
    const content = docx({ core, parts: { 'docProps/app.xml': part } });
    const { fields, errors } = await mine(content, 'a.docx', { limits: { block: 1e6 } });
    expect([fields, errors]).toEqual([{ title: 'Dunes' }, [expect.stringMatching(cause)]]);
  });

  test('names a file that is none', () => expect(mine('plain text')).rejects.toThrow(/not a zip/));

  test('a changed byte or a cut gives a result or a plain error', async () => {
    const path = join(scratch(), 'a.docx');
    const files = fc.constantFrom(plain, toZip64(plain), epub('<dc:title>A</dc:title>'));
    const property = fc.asyncProperty(files, fc.nat(), fc.nat(300), async (file, place, byte) => {
      const at = 4 + (place % (file.length - 4));
      const changed = byte > 255 ? file.subarray(0, at) : Buffer.from(file).fill(byte, at, at + 1);
      const result = await mineFile(miner, write(path, changed)).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(MetamineError);
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
