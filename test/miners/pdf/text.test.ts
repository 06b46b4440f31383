import { closeSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inMemory } from '../../../miners/lib/binary/bytes.js';
import { PdfiumFile } from '../../../miners/pdf/pdfium-file.js';
import { loadPdfium } from '../../../miners/pdf/pdfium.js';
import { renderPage } from '../../../miners/pdf/render.js';
import { writePdfText } from '../../../miners/pdf/text.js';
import { mendWords } from '../../../miners/pdf/words.js';
import { SourceFile } from '../../../src/mine/source-file.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { pdf, pdfStream } from '../../support/documents.js';
import { scratch } from '../../support/sandbox.js';

const FONT = '/Type /Font /Subtype /Type1 /BaseFont /Helvetica';
const lines = (...texts) =>
  `BT /F 8 Tf 10 TL 10 190 Td ${texts.map((text) => `(${text}) '`).join(' ')} ET`;

/** Page `n` is object 9 + n, and draws `contents[n - 1]`. */
function document(contents, { page = '', catalog = '', font = '', objects } = {}) {
  const pages = contents.flatMap((content, at) => [
    [
      10 + at,
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 300 200] /Contents ${30 + at} 0 R
        /Resources << /Font << /F << ${FONT} ${font} >> >> >> ${page} >>`,
    ],
    [30 + at, pdfStream('', content)],
  ]);
  const root = `<< /Type /Catalog /Pages 2 0 R ${catalog} >>`;
  return pdf({
    pages: contents.length,
    objects: { 1: root, ...Object.fromEntries(pages), ...objects },
  });
}

async function read(content, onPage = () => undefined) {
  const found = { pages: {}, members: {}, problems: [] };
  let current;
  await writePdfText(Buffer.isBuffer(content) ? inMemory(content) : content, {
    page: (number) => (found.pages[(current = number)] = ''),
    write: (text) => (found.pages[current] += text),
    member: async (name, bytes) => (found.members[name] = bytes.toString()),
    problem: (message) => found.problems.push(message),
    drain: async () => onPage(current),
  });
  return found;
}

test('text comes by page, and a hyphen at the end of a line is marked for the sink', async () => {
  const { pages, problems } = await read(
    document([lines('one', 'two'), '', lines('a hy-', 'phen')]),
  );
  expect(pages).toEqual({ 1: 'one\ntwo\n', 2: '', 3: 'a hy\ufffephen\n' });
  expect(problems).toEqual([]);
});

test('comments, form values, bookmarks and attachments count; passwords and button states do not', async () => {
  const widget = (entries) => `<< /Subtype /Widget /Rect [0 0 9 9] ${entries} >>`;
  const file = (name, stream) => `<< /Type /Filespec /F (${name}) /EF << /F ${stream} 0 R >> >>`;
  const found = await read(
    document([lines('Heading')], {
      page: `/Annots [51 0 R 52 0 R 53 0 R << /Subtype /Text /Contents (a comment) >>
        << /Subtype /FileAttachment /FS ${file('pinned.txt', 60)} >>]`,
      catalog: `/AcroForm << /Fields [50 0 R 52 0 R 53 0 R] >> /Outlines << /First 55 0 R >>
        /Names << /EmbeddedFiles << /Names [(a) ${file('bill.xml', 61)}] >> >>`,
      objects: {
        50: '<< /FT /Tx /T (name) /V (Ann Reed) /Kids [51 0 R] >>',
        51: widget('/Parent 50 0 R'),
        52: widget('/FT /Tx /T (pin) /Ff 8192 /V (secret)'),
        53: widget('/FT /Btn /T (box) /V /Yes'),
        55: '<< /Title (Heading) /Dest [10 0 R /Fit] /Next 56 0 R >>',
        56: '<< /Title (in a loop) /Dest [10 0 R /Fit] /Next 55 0 R >>',
        60: pdfStream('', 'first'),
        61: pdfStream('', 'second'),
      },
    }),
  );
  expect(found).toEqual({
    pages: { 1: 'Heading\nAnn Reed\na comment\nin a loop\n' },
    members: { 'pinned.txt': 'first', 'bill.xml': 'second' },
    problems: [],
  });
});

test('a dynamic XFA form gives what was filled in, and not its scripts', async () => {
  const xml = '<script>run()</script><xfa:data><name>Reed &amp; Son</name></xfa:data>';
  const catalog = '/NeedsRendering true /AcroForm << /Fields [] /XFA 50 0 R >>';
  const { pages } = await read(document([''], { catalog, objects: { 50: pdfStream('', xml) } }));
  expect(pages[1].trim()).toBe('Reed & Son');
});

test.each([
  ['שלום עולם', ['םלוע םולש']],
  ['السلام عليكم', ['مكيلع م', 'لا', 'سلا']],
  ['נכתב בתוכנת Libre Office לפני שנה', ['הנש ינפל Libre Office תנכותב בתכנ']],
  ['it says שלום עולם in red', ['it says םלוע םולש in red']],
])('%s is read in logical order', async (logical, [before, ligature = [], after = '']) => {
  // The glyphs from left to right. Each gets a code of its own, which the font maps to its letters.
  const glyphs = [...before].concat(ligature, [...after]);
  const hex = (text) => `<${Buffer.from(text, 'utf16le').swap16().toString('hex')}>`;
  const codes = glyphs.map((glyph, at) => (glyph === ' ' ? '20' : (0x41 + at).toString(16)));
  const pairs = glyphs.map((glyph, at) => `<${codes[at]}> ${hex(glyph)}`);
  const map = pdfStream('', `${pairs.length} beginbfchar ${pairs.join(' ')} endbfchar`);
  const content = `BT /F 8 Tf 10 100 Td <${codes.join('')}> Tj ET`;
  const { pages } = await read(
    document([content], { font: '/ToUnicode 50 0 R', objects: { 50: map } }),
  );
  expect(pages[1]).toBe(`${logical}\n`);
});

test.each([
  ['an o\ufb03ce', 'an office'],
  ['e\x1bect, \x1cnd, o\x0ece, sta\x0b', 'effect, find, office, staff'],
  ['f¨ur caf´e, na¨ıve, Erd˝os', 'für café, naïve, Erdős'],
  ['it´s `quoted`', 'it´s `quoted`'],
  ['a\x08b\0c', 'a b c'],
])('%j is mended to %j', (printed, words) => expect(mendWords(printed)).toBe(words));

test.each([2, 3, 4, 6])(
  'encryption of revision %i opens only with the empty password',
  async (revision) => {
    expect((await read(pdf({ revision }))).pages).toEqual({ 1: '' });
    await expect(read(pdf({ revision, password: 'x' }))).rejects.toThrow('password-protected');
  },
);

test('a file that is no PDF is refused with its cause', async () => {
  await expect(read(Buffer.from('%PDF-1.7\n1 0 obj <<'))).rejects.toThrow('truncated or damaged');
});

test('a page that is missing costs only itself', async () => {
  const found = await read(document([lines('one'), '', lines('three')], { objects: { 11: '7' } }));
  expect(found.pages).toEqual({ 1: 'one\n', 3: 'three\n' });
  expect(found.problems).toEqual(['page 2: it is missing or damaged']);
});

test('a crash of PDFium costs one page, and the rest is read by a new instance', async () => {
  const found = await read(document([lines('one'), lines('two'), lines('three')]), async (page) => {
    const { api } = await loadPdfium();
    // A pointer far outside its memory makes it trap.
    if (page === 1) api.FPDFText_LoadPage = () => api.FPDFText_CountChars(0x7ffffff0);
  });
  expect(found.pages).toEqual({ 1: 'one\n', 3: 'three\n' });
  expect(found.problems).toEqual([expect.stringMatching(/^page 2: .*out of bounds/)]);
});

test('a read that fails is not taken for damage', async () => {
  const fail = () => {
    throw Object.assign(new Error('EIO: i/o error'), { code: 'EIO' });
  };
  await expect(read({ size: 1000, read: fail })).rejects.toMatchObject({ code: 'EIO' });
});

test('a PDF of 3 GB is read by range', async () => {
  const gap = 3e9;
  const [, header, rest] = /^(.*\n)([^]*)$/.exec(document([lines('far')]).toString('latin1'));
  const moved = rest
    .replace(/^\d{10}(?= 00000 n)/gm, (offset) => String(Number(offset) + gap))
    .replace(/\d+(?=\n%%EOF)/, (offset) => String(Number(offset) + gap));
  const path = join(scratch(), 'sparse.pdf');
  const fd = openSync(path, 'w');
  writeSync(fd, header);
  writeSync(fd, moved, header.length + gap, 'latin1');
  closeSync(fd);
  const file = new SourceFile(path, statSync(path).size, DEFAULT_LIMITS);
  let total = 0;
  const counted = {
    size: file.size,
    read: (at, length) => ((total += length), file.read(at, length)),
  };
  expect((await read(counted)).pages).toEqual({ 1: 'far\n' });
  file.close();
  expect(total).toBeLessThan(2 ** 22);
});

test('a page is drawn turned, at a size or at a resolution', async () => {
  const file = new PdfiumFile(
    inMemory(document(['1 0 0 rg 0 0 50 50 re f'], { page: '/Rotate 90' })),
  );
  const { image, pixels } = await renderPage(file, 1, { size: 30 });
  expect(pixels).toEqual({ width: 20, height: 30 });
  expect([...image.subarray(0, 4), ...image.subarray(-4)]).toEqual([
    255, 0, 0, 255, 255, 255, 255, 255,
  ]);
  expect((await renderPage(file, 1, { size: 5000, dpi: 144 })).pixels).toEqual({
    width: 400,
    height: 600,
  });
  file.close();
});
