import { expect, test } from 'vitest';
import miner from '../../../miners/exif/index.js';
import { bytes, iptc, jpeg, le, segment, tiff, xmp } from '../../support/images.js';
import { mineContent } from '../../support/mine.js';

const mine = (blocks) => mineContent(miner, 'a.jpg', jpeg(blocks));
const bag = (key, ...items) =>
  `<${key}><rdf:Bag>${items.map((item) => `<rdf:li>${item}</rdf:li>`).join('')}</rdf:Bag></${key}>`;
const face = (name, type) => `<rdf:Description mwg-rs:Name="${name}" mwg-rs:Type="${type}"/>`;
const regions = (...list) =>
  `<mwg-rs:Regions rdf:parseType="Resource">${bag('mwg-rs:RegionList', ...list)}</mwg-rs:Regions>`;
const camera = (tags) => ({ exif: tiff({ Exif: tags }) });

test.each([
  [
    {
      xmp: xmp(
        bag('Iptc4xmpExt:PersonInImage', 'Reed, Ann') +
          regions(face('Ben', 'Face'), face('Rex', 'Pet')),
      ),
    },
    { people: ['Reed, Ann', 'Ben'] },
  ],
  [
    {
      xmp: xmp(
        bag('dc:subject', 'Heron', 'darktable', 'jpg') +
          bag('lr:hierarchicalSubject', 'Birds|Heron', 'darktable|jpg'),
      ),
    },
    { tags: ['Heron'], tag_paths: ['Birds/Heron'] },
  ],
  [{ xmp: xmp('', 'xmp:Label="Red" xmp:Rating="-1"') }, { label: 'Red', rating: -1 }],
  [
    { xmp: xmp('', 'digiKam:ColorLabel="4" digiKam:PickLabel="1"') },
    { label: 'Green', rating: -1 },
  ],
  [{ exif: tiff({ Rating: 0xffff }) }, { rating: -1 }],
  [
    {
      xmp: xmp(
        bag('Iptc4xmpExt:LocationShown', '<rdf:Description Iptc4xmpExt:City="Porto"/>'),
        'photoshop:Country="Portugal"',
      ),
    },
    { city: 'Porto', country: 'Portugal' },
  ],
  [
    { xmp: xmp('', 'exif:FNumber="28/10" exif:FocalLength="500/10"') },
    { aperture: 2.8, focal_length: 50 },
  ],
  [
    camera({
      0x829a: [[10, 2500]],
      0x829d: [[28, 10]],
      0x8827: 400,
      0x920a: [[50, 1]],
      0xa434: 'Acme 50',
    }),
    { exposure: 1 / 250, aperture: 2.8, iso: 400, focal_length: 50, lens: 'Acme 50' },
  ],
  [
    camera({ 0x829d: [[0, 1]], 0x9202: [[4, 1]], 0x9201: [[7, 1]] }),
    { aperture: 4, exposure: 1 / 128 },
  ],
  [camera({ 0x8827: 0xffff, 0x8832: 102_400 }), { iso: 102_400 }],
  [
    camera({
      0xa432: [
        [18, 1],
        [55, 1],
        [35, 10],
        [56, 10],
      ],
    }),
    { lens: '18-55mm f/3.5-5.6' },
  ],
  [
    camera({
      0x927c: bytes(
        'Nikon\0\x02\x10\0\0',
        tiff({
          0x84: [
            [50, 1],
            [50, 1],
            [14, 10],
            [14, 10],
          ],
        }),
      ),
    }),
    { lens: '50mm f/1.4' },
  ],
  [
    camera({
      0x927c: bytes(
        '\x01\xf1',
        Buffer.alloc(20),
        ...[9, 8, 7, 3, 16, 2020].map((part) => le(2, part)),
      ),
    }),
    { date: '2020-03-16T07:08:09' },
  ],
  [
    { segments: [segment(0xec, '[picture info]\r\nTimeDate=900000000\r\n')] },
    { date: '1998-07-09T16:00:00' },
  ],
  [{ exif: tiff({ 0x112: 6 }) }, { width: 30, height: 20, orientation: 'portrait' }],
  [{ width: 20 }, { orientation: 'square' }],
  [
    { iptc: iptc({ Caption: Buffer.from('c7e8ecedffff20e4eef0eee3e0', 'hex') }) },
    { description: 'Зимняя дорога' },
  ],
])('reads case %#', async (blocks, fields) => {
  expect(await mine(blocks)).toMatchObject({ fields, errors: [] });
});

test('a damaged maker note is no error', async () => {
  expect(
    (await mine(camera({ 0x927c: bytes('Nikon\0\x02\x10\0\0II*\0\xff\xff\0\0') }))).errors,
  ).toEqual([]);
});

test('IPTC text in an unknown code page is reported, unless XMP has the field', async () => {
  const block = iptc({ Caption: Buffer.from('e4eeec', 'hex') });
  expect((await mine({ iptc: block })).errors).toEqual([
    expect.stringMatching(/^IPTC: Caption .*encoding/),
  ]);
  expect((await mine({ iptc: block, xmp: xmp('', 'dc:description="дом"') })).errors).toEqual([]);
});
