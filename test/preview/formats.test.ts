import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { defaultConfig } from '../../src/config/defaults.js';
import { setupOf } from '../../src/indexer/setup.js';
import { compound, uint32s } from '../support/compound.js';
import { docx, epub, odt, pdf, pdfStream, zip } from '../support/documents.js';
import { be, box, bytes, cr3, le, tiff } from '../support/images.js';
import { mp3, sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';
import { describePicture, quarters, recordOf } from './pictures.js';

// Vitest cannot follow the import by which the built-in miners are loaded.
const built = (path) => createRequire(import.meta.url)(join(PROJECT, 'dist/src', path));
const { loadMinerSet } = built('mine/miner-set.js');
const { makePreview } = built('preview/render/make.js');

const minerSet = await loadMinerSet(setupOf(defaultConfig(), '/nowhere'));
const fixture = (name) => readFileSync(join(PROJECT, 'test/fixtures/preview', name));

/** What the file's picture shows, or the kind of the outcome if there is none. */
async function shown(name, content, { size = 320, page = 1, folder = scratch() } = {}) {
  const { path, mime, ...record } = recordOf(write(join(folder, name), await content));
  const job = { path, mime, fileSize: record.size, mtime: Date.parse(record.mtime), size, page };
  const outcome = await makePreview(job, minerSet, () => undefined);
  return outcome.bytes ? describePicture(outcome.bytes) : outcome.kind;
}

const png = await quarters().png().toBuffer();
const jpeg = await quarters().jpeg().toBuffer();
const wrong = await quarters('yyyy').png().toBuffer();
const dib = fixture('24-bit.bmp').subarray(14);
const book = (metadata, rest, parts) =>
  epub('', {
    'book/package.opf': `<package><metadata>${metadata}</metadata>${rest}</package>`,
    ...parts,
  });
const withThumbnail = (name, content) =>
  docx({
    parts: {
      '_rels/.rels': `<Relationships><Relationship Type="a/metadata/thumbnail" Target="/${name}"/></Relationships>`,
      [name]: content,
    },
  });
const picture = (type, image) => ['APIC', bytes([0], 'image/png\0', [type, 0], image)];

test.each([
  ['a.png', png],
  ['a.gif', quarters().gif().toBuffer()],
  ['a.webp', quarters().webp().toBuffer()],
  ['a.avif', quarters().avif({ effort: 0 }).toBuffer()],
  ['a.tif', quarters().tiff().toBuffer()],

  ['16-bit.png', quarters().toColourspace('rgb16').png().toBuffer()],
  ['a.odt', odt('', { 'Thumbnails/thumbnail.png': png })],
  ['a.docx', withThumbnail('docProps/small.jpeg', jpeg)],
  ['a.pages', zip({ 'Index/Document.iwa': '', 'preview.jpg': jpeg })],
  ['a.cbz', zip({ '10.png': wrong, '9.png': png, '__MACOSX/1.png': 'x', '0.txt': 'x' })],
  [
    'third.epub',
    book(
      '',
      `<manifest><item href="back-cover.png" media-type="image/png"/>
        <item href="../a%20b.png" media-type="image/png" properties="cover-image"/></manifest>`,
      { 'a b.png': png, 'book/back-cover.png': wrong },
    ),
  ],
  [
    'second.epub',
    book(
      '<meta name="cover" content="x"/>',
      '<manifest><item id="x" href="a.png" media-type="image/png"/></manifest>',
      { 'book/a.png': png },
    ),
  ],
  [
    'page.epub',
    book(
      '',
      '<manifest><item id="x" href="t/1.html"/></manifest><spine><itemref idref="x"/></spine>',
      {
        'book/t/1.html': '<img alt="" src="../a.png"/>',
        'book/a.png': png,
      },
    ),
  ],
  ['a.mp3', mp3([picture(4, wrong), picture(3, png)])],
  ['a.m4a', fixture('cover.m4a')],
  [
    'a.wma',
    bytes(
      sample('wma').subarray(0, 16),
      le(8, 24 + 22 + 9 + png.length),
      Buffer.from('WM/Picture\0', 'utf16le'),
      Buffer.alloc(9),
      png,
    ),
  ],
])('%s is shown by its picture', async (name, content) => {
  expect(await shown(name, content)).toBe('96x64 rgby');
});

test.each([
  ...['24-bit.bmp', '16-bit.bmp', 'palette.bmp', 'icon.ico', 'packed.psd', '16-bit.psb'].map(
    (name) => [name, fixture(name)],
  ),
  ['metafile.docx', withThumbnail('docProps/thumbnail.wmf', bytes(Buffer.alloc(50), dib))],
  [
    'a.ppt',
    compound({
      'PowerPoint Document': Buffer.alloc(8),
      '\x05SummaryInformation': bytes(
        uint32s(0xfffe, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 48, 0, 1, 17, 16, 71, dib.length + 8, -1, 8),
        dib,
      ),
    }),
  ],
])('the bitmap of %s is decoded', async (name, content) => {
  expect(await shown(name, content)).toBe('24x16 rgby');
});

/** A camera's file: a thumbnail in the first directory, and a larger preview in one below. */
async function nef(orientation) {
  const small = await quarters('yyyy', 48).jpeg().toBuffer();
  const large = await quarters('rgby', 480).jpeg().toBuffer();
  const tags = { 0x112: orientation, 0x201: 8, SubIFD: { 0x201: 8 + small.length } };
  return tiff(tags, { gap: bytes(small, large) });
}

test.each([
  [1, '320x213 rgby'],
  [2, '320x213 gryb'],
  [3, '320x213 ybgr'],
  [4, '320x213 byrg'],
  [5, '213x320 rbgy'],
  [6, '213x320 bryg'],
  [7, '213x320 ygbr'],
  [8, '213x320 gyrb'],
])(
  'orientation %i turns a JPEG and the preview of a raw photo alike',
  async (orientation, upright) => {
    const photo = quarters('rgby', 480).withMetadata({ orientation }).jpeg().toBuffer();
    expect(await shown('a.jpg', photo)).toBe(upright);
    expect(await shown('a.nef', nef(orientation))).toBe(upright);
  },
);

test('a preview that no directory names is found, and one that is turned already is turned once', async () => {
  const canon = bytes(cr3({ tags: { 0x112: 6 } }), box('mdat', jpeg, Buffer.alloc(99)));
  expect(await shown('a.cr3', canon)).toBe('64x96 bryg');
  const turned = await quarters().withMetadata({ orientation: 6 }).jpeg().toBuffer();
  expect(await shown('a.orf', tiff({ 0x112: 6, 0x927c: turned }, { magic: 0x4f52 }))).toBe(
    '64x96 bryg',
  );
});

test("the sensor's data of a raw photo is not taken for its picture", async () => {
  const linear = tiff({ SubIFD: { 0x106: 34892, 0x111: 8 } }, { gap: jpeg });
  expect(await shown('a.dng', linear)).toBe('failed');
});

test('HEIC is shown by its thumbnail where that is large enough, and else decoded whole', async () => {
  const heic = fixture('thumbnail.heic');
  expect(await shown('a.heic', heic, { size: 400 })).toMatch(/^320x21\d rgby$/);
  expect(await shown('a.heic', heic, { size: 1600 })).toBe('960x640 rgby');
});

test('a PDF shows the page that is asked for', async () => {
  const objects = {
    11: '<< /Type /Page /Parent 2 0 R /MediaBox [0 0 30 20] /Contents 20 0 R >>',
    20: pdfStream('', '1 0 0 rg 0 0 30 20 re f'),
  };
  expect(await shown('a.pdf', pdf({ pages: 2, objects }), { page: 2 })).toBe('320x213 rrrr');
  expect(await shown('a.pdf', pdf(), { page: 2 })).toBe('failed');
});

test('an SVG keeps its transparency, and draws its own pictures but no other file', async () => {
  const folder = scratch();
  const other = write(join(folder, 'other.png'), png);
  const svg = (link) =>
    `<svg xmlns="http://www.w3.org/2000/svg" width="3" height="2"><image href="${link}" width="3" height="2"/></svg>`;
  expect(await shown('a.svg', svg(`data:image/png;base64,${png.toString('base64')}`))).toBe(
    '320x213 rgby',
  );
  for (const link of ['other.png', other, `file://${other}`])
    expect(await shown('a.svg', svg(link), { folder })).toBe('320x213 ----');
});

test('damage and a pixel bomb give no picture, and other types are passed over', async () => {
  const header = bytes('IHDR', be(4, 60_000), be(4, 60_000), png.subarray(24, 29));
  const bomb = bytes(png.subarray(0, 12), header, be(4, crc32(header)), png.subarray(33));
  expect(await shown('bomb.png', bomb)).toBe('failed');
  for (const name of ['thumbnail.heic', 'packed.psd', '24-bit.bmp', 'icon.ico'])
    expect(await shown(name, fixture(name).subarray(0, 100))).toBe('failed');
  expect(await shown('a.txt', 'words')).toBe('skipped');
});

test('a short video gives its first frame, with square pixels, whatever it is called', async () => {
  needs('ffmpeg');
  expect(await shown('-i $(x) %d.mp4', fixture('clip.mp4'))).toBe('96x64 rgby');
});

test('a playlist under the name of a video is not followed', async () => {
  needs('ffmpeg');
  const folder = scratch();
  const clip = write(join(folder, 'clip.mp4'), fixture('clip.mp4'));
  const list = `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nfile://${clip}\n#EXT-X-ENDLIST\n\0`;
  expect(await shown('list.avi', list, { folder })).toBe('failed');
});

test('the lack of ffmpeg is not held against a video', async () => {
  vi.stubEnv('PATH', scratch());
  expect(await shown('a.mp4', fixture('clip.mp4')).finally(vi.unstubAllEnvs)).toBe('skipped');
});

test('CMYK is shown in its colours', async () => {
  // Pure green cannot be printed.
  expect(await shown('a.jpg', quarters('rybr').toColourspace('cmyk').jpeg().toBuffer())).toBe(
    '96x64 rybr',
  );
});
