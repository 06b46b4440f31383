import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import miner from '../../../miners/exif/index.js';
import * as image from '../../support/images.js';
import { mineContent, mineFile } from '../../support/mine.js';
import { scratch, write } from '../../support/sandbox.js';

const { be, bytes, chunk, jpeg, le, png, segment, tiff } = image;
const mine = (name, content, settings?) => mineContent(miner, name, content, settings);

const GPS = {
  ...{
    GPSLatitudeRef: 'S',
    GPSLatitude: [
      [33, 1],
      [51, 1],
      [36, 1],
    ],
  },
  ...{
    GPSLongitudeRef: 'E',
    GPSLongitude: [
      [151, 1],
      [1260, 100],
      [0, 0],
    ],
  },
};
const Exif = { DateTimeOriginal: '2019:06:02 17:41:09', OffsetTimeOriginal: '+02:00' };
const tags = { Make: 'Acme', Exif, GPS };
const exif = tiff(tags);
const xmp = image.xmpTitle('Dunes');
const size = { ImageWidth: 30, ImageHeight: 20 };
const flat = { ...tags, XMP: xmp, ...size };
const previewFirst = { ...flat, SubfileType: 1, ImageWidth: 160, ImageHeight: 120 };
const sensor = { SubfileType: 0, ImageWidth: 38, ImageHeight: 28 };
const sized = { ...Exif, ExifImageWidth: 30, ExifImageHeight: 20 };

const FILES = Object.entries({
  'a.jpg': jpeg({ exif, xmp }),
  'a.png': png({ exif, xmp }),
  'a.webp': image.webp({ exif, xmp }),
  'labelled.webp': image.webp({ exif: bytes('Exif\0\0', exif), xmp }),
  'a.heic': image.heif({ exif, xmp }),
  'a.avif': image.heif({ exif, xmp, brand: 'avif', width: 64, height: 64, crop: [30, 20] }),
  'little.tif': tiff(flat),
  'motorola.tif': tiff(flat, { bigEndian: true }),
  'big.tif': tiff(flat, { big: true }),
  'big-motorola.tif': tiff(flat, { big: true, bigEndian: true }),
  'a.nef': tiff({ ...previewFirst, SubIFD: { SubfileType: 0, ...size } }),
  'a.dng': tiff({
    ...previewFirst,
    SubIFD: {
      ...sensor,
      DefaultCropSize: [
        [30, 1],
        [20, 1],
      ],
    },
  }),
  'a.arw': tiff({ ...tags, XMP: xmp, SubfileType: 1, Exif: sized }),
  'a.cr2': tiff({ ...flat, ImageWidth: 15, Exif: sized }, { gap: 'CR\x02\0\0\0\0\0' }),
  'a.orf': tiff(flat, { magic: 0x4f52 }),
  'a.rw2': tiff({ 4: 2, 5: 4, 6: 22, 7: 34, 0x2e: jpeg({ exif, xmp, width: 3 }) }, { magic: 0x55 }),
  'a.cr3': image.cr3({ tags: { ...tags, ...size }, xmp }),
  'a.raf': image.raf({ exif, xmp }),
  'misnamed.txt': jpeg({ exif, xmp }),
});

test.each(FILES)('reads EXIF, XMP and the size of %s', async (name, content) => {
  const { fields, errors } = await mine(name, content);
  expect(errors).toEqual([]);
  expect(fields).toEqual({
    ...{ title: 'Dunes', make: 'Acme', date: '2019-06-02T17:41:09+02:00' },
    ...{ latitude: -33.86, longitude: 151.21, width: 30, height: 20, orientation: 'landscape' },
  });
});

test.each([
  ['a.jpg', jpeg()],
  ['a.png', png()],
  ['a.gif', image.gif()],
  ['lossless.webp', image.webp()],
  ['lossy.webp', image.webp({ lossy: true })],
  ['a.heic', image.heif()],
  ['blank.jpg', jpeg({ xmp: Buffer.alloc(50) })],
])('gives only the size of a bare %s', async (name, content) => {
  const { fields, raw, errors } = await mine(name, content);
  expect({ fields, raw, errors }).toEqual({
    fields: { width: 30, height: 20, orientation: 'landscape' },
    raw: {},
    errors: [],
  });
});

test('reads a GIF and a lone packet, and leaves other files', async () => {
  const { fields } = await mine('a.gif', image.gif({ xmp, comment: 'Caf\xe9' }));
  expect(fields).toMatchObject({ title: 'Dunes', description: 'Café' });
  expect((await mine('a.xmp', xmp)).fields).toEqual({ title: 'Dunes' });
  expect(await mine('a.txt', 'words')).toBeUndefined();
});

test('reads a comment behind a long frame of a GIF', async () => {
  const plain = image.gif({ comment: 'Late' });
  const pixelsAt = plain.indexOf(0x44) - 1;
  const pixels = Buffer.alloc(256 * 4000, 255);
  const long = bytes(plain.subarray(0, pixelsAt), pixels, plain.subarray(pixelsAt));
  expect(await mine('a.gif', long)).toMatchObject({ fields: { description: 'Late' }, errors: [] });
});

test.each(['mif2', 'avci'])('reads a HEIF image whose only brand is %s', async (brand) => {
  const content = image.heif({ brand, xmp });
  content.write(brand, content.indexOf('mif1'));
  expect((await mine('a', content)).fields).toMatchObject({ title: 'Dunes' });
});

test('reads a directory at the end of a TIFF larger than the block limit', async () => {
  const end = 200 * 2 ** 20;
  const path = write(join(scratch(), 'a.tif'), bytes('II*\0', le(4, end)));
  truncateSync(path, end);
  appendFileSync(path, tiff(size).subarray(8));
  expect(await mineFile(miner, path)).toMatchObject({ fields: { width: 30 }, errors: [] });
});

describe('JPEG', () => {
  const label = 'http://ns.adobe.com/xmp/extension/\0';
  const extension = (guid, at, data, total = xmp.length) =>
    segment(0xe1, label, guid.repeat(32), be(4, total), be(4, at), data);

  test('joins the extended XMP that the main packet names', async () => {
    const segments = [
      extension('B', 0, image.xmpTitle('Stale')),
      extension('A', 90, xmp.subarray(90)),
      extension('A', 0, xmp.subarray(0, 90)),
    ];
    const main = image.xmp('', `xmpNote:HasExtendedXMP="${'A'.repeat(32)}"`);
    expect((await mine('a.jpg', jpeg({ xmp: main, segments }))).fields.title).toBe('Dunes');
  });

  test('reads past a picture in extended XMP', async () => {
    const packet = image.xmp(
      '',
      `GImage:Data="${'QUJD'.repeat(999)}" dc:title="${'x'.repeat(999)}"`,
    );
    const segments = [];
    for (let at = 0; at < packet.length; at += 300) {
      segments.push(extension('A', at, packet.subarray(at, at + 300), packet.length));
    }
    expect((await mine('a.jpg', jpeg({ segments }))).raw).toEqual({ 'dc:title': 'x'.repeat(999) });
  });

  test('joins split blocks, beyond the head and after stray bytes', async () => {
    const resource = image.photoshopResource(0x404, image.iptc({ ObjectName: 'Far' }));
    const halves = (marker, label, block) =>
      [block.subarray(0, 15), block.subarray(15)].map((half) => segment(marker, label, half));
    const segments = [
      ...[segment(0xe2, Buffer.alloc(65_530)), bytes([0, 0, 0xff, 0xff])],
      ...[...halves(0xed, 'Photoshop 3.0\0', resource), ...halves(0xe1, 'Exif\0\0', exif)],
    ];
    expect(await mine('a.jpg', jpeg({ segments }))).toMatchObject({
      fields: { title: 'Far', make: 'Acme', width: 30 },
      errors: [],
    });
  });
});

describe('PNG', () => {
  test('reads each kind of text after the pixels', async () => {
    const chunks = [
      chunk('tEXt', 'Title\0Caf\xe9'),
      chunk('zTXt', 'Author\0\0', deflateSync('007')),
      chunk('iTXt', 'Description\0\x01\0ja\0x\0', deflateSync('砂丘')),
      chunk('tEXt', 'Creation Time\0Sun, 2 Jun 2019 17:41:09 +0200'),
      chunk('tEXt', '__proto__\0kept'),
    ];
    const { fields, raw } = await mine('a.png', png({ chunks, width: 300, height: 300 }));
    expect(fields).toMatchObject({ title: 'Café', creator: ['007'], description: '砂丘' });
    expect(fields.date).toBe('2019-06-02T17:41:09+02:00');
    expect(raw['text:__proto__']).toBe('kept');
  });

  test('reads raw profiles', async () => {
    const profile = (kind, block) => {
      const text = `\n${kind}\n   ${block.length}\n${block.toString('hex').replace(/.{72}/g, '$&\n')}\n`;
      return chunk('zTXt', `Raw profile type ${kind}\0\0`, deflateSync(text));
    };
    const chunks = [
      profile('exif', bytes('Exif\0\0', exif)),
      profile('iptc', image.iptc({ Keywords: ['sand'] })),
      profile('8bim', image.photoshopResource(0x404, image.iptc({ Caption: 'Wind' }))),
      profile('xmp', xmp),
    ];
    const { fields } = await mine('a.png', png({ chunks }));
    expect(fields).toMatchObject({
      make: 'Acme',
      tags: ['sand'],
      description: 'Wind',
      title: 'Dunes',
    });
  });

  test('refuses text that unpacks past the limit', async () => {
    const bomb = chunk('zTXt', 'Comment\0\0', deflateSync(Buffer.alloc(2 ** 20, 'a')));
    const content = png({ xmp, chunks: [bomb, bomb] });
    const { fields, errors } = await mine('a.png', content, { limits: { block: 50_000 } });
    expect(fields.title).toBe('Dunes');
    expect(errors).toEqual([expect.stringContaining('limits.block')]);
  });
});

describe('damage', () => {
  test.each(['jpg', 'png', 'gif', 'webp', 'tif', 'heic', 'cr3', 'raf', 'xmp'])(
    'text in a .%s is named as such',
    async (extension) => {
      const { errors } = await mine(`a.${extension}`, 'These are only some words.');
      expect(errors).toEqual([expect.stringMatching(/is missing|does not start with a tag/)]);
    },
  );

  test.each(FILES)('half of %s is reported', async (name, content) => {
    const { errors } = await mine(name, content.subarray(0, content.length >> 1));
    expect(errors.join()).toContain('truncated');
  });

  test('a bad tag or packet costs only itself', async () => {
    const ImageDescription = { type: 2, count: 9999, data: bytes('far too short') };
    const content = jpeg({ exif: tiff({ ImageDescription, ...tags }), xmp: xmp.subarray(0, 200) });
    const { fields, errors } = await mine('a.jpg', content);
    expect(fields).toMatchObject({ make: 'Acme', latitude: -33.86, width: 30 });
    expect(errors).toEqual([
      expect.stringMatching(/^EXIF: /),
      expect.stringMatching(/^XMP: line 4/),
    ]);
  });

  test('changed bytes give a result and plain causes', async () => {
    const folder = scratch();
    const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 8, 127, 255)), {
      size: 'medium',
    });
    const files = fc.constantFrom(...FILES, ['a.gif', image.gif({ xmp })]);
    const property = fc.asyncProperty(files, changes, async ([name, content], edits) => {
      const changed = Buffer.from(content);
      for (const [at, byte] of edits) changed[4 + (at % (changed.length - 4))] = byte;
      const result = await mineFile(miner, write(join(folder, name), changed));
      for (const error of result?.errors ?? [])
        expect(error).not.toMatch(/out of range|undefined|NaN/);
    });
    await fc.assert(property, { seed: 1, numRuns: 1500 });
  });
});
