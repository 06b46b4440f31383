/** Files that other programs wrote, so that a builder of ours and a parser cannot share a misreading. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import exif from '../../miners/exif/index.js';
import office from '../../miners/office/index.js';
import pdf from '../../miners/pdf/index.js';
import { mineFile } from '../support/mine.js';
import { PROJECT } from '../support/sandbox.js';

const SIZE = { width: 96, height: 64, orientation: 'landscape' };
const CAPTION = { ...SIZE, description: 'Sand & wind', creator: ['Ann Reed'] };
const PHOTO = { ...CAPTION, copyright: 'CC0 1.0', date: '2019-06-02T17:41:09+02:00' };
const EXIF = { ...PHOTO, make: 'Make', model: 'Model', latitude: -24.75, longitude: 15.25 };
const XMP = { ...PHOTO, title: 'Dünen', tags: ['sand', '砂丘'], rating: 4 };
const IPTC = { ...PHOTO, title: 'Dünen', tags: ['sand', 'Wüste'] };
const ALL = { ...EXIF, ...XMP };

const IMAGES = [
  ['bare.jpg', 'image/jpeg', SIZE],
  ['exif.jpg', 'image/jpeg', EXIF],
  ['xmp.jpg', 'image/jpeg', XMP],
  ['iptc-latin1.jpg', 'image/jpeg', IPTC],
  ['iptc-utf8.jpg', 'image/jpeg', IPTC],
  ['all-progressive.jpg', 'image/jpeg', ALL],
  ['all.png', 'image/png', ALL],
  ['all-converted.png', 'image/png', ALL],
  ['text.png', 'image/png', { ...CAPTION, title: 'Dunes' }],
  ['all-little-endian.tif', 'image/tiff', ALL],
  ['iptc-big-endian.tif', 'image/tiff', IPTC],
  ['all-lossy.webp', 'image/webp', ALL],
  ['all-lossless.webp', 'image/webp', ALL],
  ['xmp.gif', 'image/gif', XMP],
  ['all.heic', 'image/heic', ALL],
  ['all.avif', 'image/avif', ALL],
];

const PDF = {
  title: 'Dünen',
  description: 'Sand & wind (dry)',
  creator: ['Ann Reed'],
  tags: ['sand', 'trip'],
  date: '2019-06-02T17:41:09+02:00',
  pages: 2,
};

const PDFS = [
  ['plain.pdf', 'application/pdf', PDF],
  ['object-streams.pdf', 'application/pdf', PDF],
  ['linearized.pdf', 'application/pdf', PDF],
  ['rc4-40.pdf', 'application/pdf', PDF],
  ['rc4-128.pdf', 'application/pdf', PDF],
  ['aes-128.pdf', 'application/pdf', PDF],
  ['aes-256.pdf', 'application/pdf', PDF],
  ['pdf-a.pdf', 'application/pdf', { ...PDF, title: 'Dunes' }],
  ['updated.pdf', 'application/pdf', { ...PDF, title: 'Later' }],
  ['password.pdf', 'application/pdf', { pages: 2 }, ['the PDF is password-protected']],
];

const BOOK = { title: 'Dünen', creator: ['Ann Reed'], language: 'de-DE' };
const DOCUMENT = { ...BOOK, description: 'Sand & wind' };
const ODF = { ...DOCUMENT, tags: ['sand', '砂丘'], date: '2019-06-02T17:41:09' };
// LibreOffice 7.4 joins the keywords with a space, which makes them look like one of two words.
const OOXML = { ...DOCUMENT, tags: ['sand 砂丘'], date: '2019-06-02T17:41:09Z' };
const OOXML_TYPE = 'application/vnd.openxmlformats-officedocument';
const ODF_TYPE = 'application/vnd.oasis.opendocument';

// LibreOffice saved a count of pages only in the ODT.
const DOCUMENTS = [
  ['sample.docx', `${OOXML_TYPE}.wordprocessingml.document`, OOXML],
  ['sample.xlsx', `${OOXML_TYPE}.spreadsheetml.sheet`, OOXML],
  ['sample.pptx', `${OOXML_TYPE}.presentationml.presentation`, OOXML],
  ['sample.odt', `${ODF_TYPE}.text`, { ...ODF, pages: 1 }],
  ['sample.ods', `${ODF_TYPE}.spreadsheet`, ODF],
  ['sample.odp', `${ODF_TYPE}.presentation`, ODF],
  ['sample.epub', 'application/epub+zip', BOOK],
];

const fixture = (...names) => join(PROJECT, 'test/fixtures', ...names);

describe.each([
  ['images', exif, IMAGES],
  ['pdf', pdf, PDFS],
  ['office', office, DOCUMENTS],
])('%s', (folder, miner, samples) => {
  test.each(samples)('%s', async (name, mime, fields, errors = []) => {
    const result = await mineFile(miner, fixture(folder, name));
    expect([result.mime, result.fields, result.errors ?? []]).toEqual([mime, fields, errors]);
  });

  test('every sample has its expected values', () => {
    const names = readdirSync(fixture(folder)).filter((name) => name !== 'make.sh');
    expect(samples.map(([name]) => name).sort()).toEqual(names.sort());
  });
});

test.each(DOCUMENTS.filter(([name]) => name !== 'sample.epub'))(
  '%s gives its custom property',
  async (name) => {
    expect((await mineFile(office, fixture('office', name))).raw.client).toBe('Acme');
  },
);
