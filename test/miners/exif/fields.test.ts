import { expect, test } from 'vitest';
import miner from '../../../miners/exif/index.js';
import { bytes, iptc, jpeg, photoshopResource, tiff, xmp, xmpTitle } from '../../support/images.js';
import { mineContent } from '../../support/mine.js';

const mine = (blocks) => mineContent(miner, 'a.jpg', jpeg(blocks));
const fieldsOf = async (blocks) => (await mine(blocks)).fields;
const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows = (text) => ({ type: 1, data: utf16(`${text}\0`) });

test('XMP outranks IPTC, which outranks EXIF, field by field', async () => {
  const fields = await fieldsOf({
    xmp: xmpTitle('XMP'),
    iptc: iptc({ ObjectName: 'IPTC', Caption: 'IPTC' }),
    exif: tiff({ XPTitle: windows('EXIF'), ImageDescription: 'EXIF', Artist: 'EXIF' }),
  });
  expect(fields).toMatchObject({ title: 'XMP', description: 'IPTC', creator: ['EXIF'] });
});

test('a headline is the title only where there is no other', async () => {
  const headline = xmp('', 'photoshop:Headline="News"');
  expect((await fieldsOf({ xmp: headline })).title).toBe('News');
  expect((await fieldsOf({ xmp: headline, iptc: iptc({ ObjectName: 'Own' }) })).title).toBe('Own');
});

const taken = (DateTimeOriginal, more = {}) => tiff({ Exif: { DateTimeOriginal, ...more } });
const created = (date) => xmp('', `photoshop:DateCreated="${date}"`);

test.each([
  [{ exif: taken('2019:06:02 17:41:09'), xmp: created('2001-01-01') }, '2019-06-02T17:41:09'],
  [
    { exif: taken('2019:06:02 17:41:09'), xmp: created('2019-06-02T17:41:09-04:00') },
    '2019-06-02T17:41:09-04:00',
  ],
  [{ exif: taken('2019:06:02 17:41:09', { OffsetTimeOriginal: '   :  ' }) }, '2019-06-02T17:41:09'],
  [{ exif: tiff({ DateTimeOriginal: '2019:06:02 17:41:09' }) }, '2019-06-02T17:41:09'],
  [{ exif: taken('0000:00:00 00:00:00'), xmp: created('2001-05') }, '2001-05'],
  [
    { exif: taken('    :  :     :  :  ', { CreateDate: '2003:04:05 06:07:08' }) },
    '2003-04-05T06:07:08',
  ],
  [
    { iptc: iptc({ DateCreated: '20190602', TimeCreated: '174109+0200' }) },
    '2019-06-02T17:41:09+02:00',
  ],
])('picks date %#', async (blocks, date) => expect((await fieldsOf(blocks)).date).toBe(date));

test('filler, zero dates and a position of 0, 0 stay in raw', async () => {
  const zero = [
    [0, 1],
    [0, 1],
    [0, 1],
  ];
  const { fields, raw } = await mine({
    xmp: xmp('<dc:description>ACME DIGITAL CAMERA</dc:description>'),
    exif: tiff({
      ImageDescription: 'OLYMPUS DIGITAL CAMERA    ',
      Exif: { DateTimeOriginal: '0000:00:00 00:00:00' },
      GPS: { GPSLatitude: zero, GPSLongitude: zero },
    }),
  });
  expect(fields).toEqual({ width: 30, height: 20, orientation: 'landscape' });
  expect(raw).toEqual({
    ...{ ImageDescription: 'OLYMPUS DIGITAL CAMERA', 'dc:description': 'ACME DIGITAL CAMERA' },
    ...{ DateTimeOriginal: '0000:00:00 00:00:00', GPSLatitude: [0, 0, 0], GPSLongitude: [0, 0, 0] },
  });
});

test.each([
  [{ ImageDescription: 'My digital camera' }, 'My digital camera'],
  [{ ImageDescription: 'Café' }, 'Café'],
  [{ ImageDescription: { type: 2, data: bytes('Caf\xe9 \x80\0junk') } }, 'Café €'],
  [{ ImageDescription: { type: 129, data: Buffer.from('砂丘\0') } }, '砂丘'],
  [{ ImageDescription: 'SONY DSC', Exif: { UserComment: bytes('ASCII\0\0\0Mine') } }, 'Mine'],
  [{ Exif: { UserComment: bytes('UNICODE\0', utf16('砂丘')) } }, '砂丘'],
  [{ Exif: { UserComment: bytes('UNICODE\0', utf16('Café').swap16()) } }, 'Café'],
  [{ Exif: { UserComment: bytes('JIS\0\0\0\0\0\x1b$BF|\x1b(B') } }, '日'],
  [{ Exif: { UserComment: bytes(Buffer.alloc(8), '\x01\x02\x03') } }, undefined],
])('decodes EXIF text %#', async (tags, description) => {
  expect((await fieldsOf({ exif: tiff(tags) })).description).toBe(description);
});

test('reads what Windows writes, in a big-endian file too', async () => {
  const tags = {
    XPTitle: windows('砂'),
    XPAuthor: windows('A; B'),
    XPKeywords: windows('007;x'),
    Rating: 4,
  };
  const fields = await fieldsOf({ exif: tiff(tags, { bigEndian: true }) });
  expect(fields).toMatchObject({ title: '砂', creator: ['A', 'B'], tags: ['007', 'x'], rating: 4 });
});

test.each([
  [{ CharacterSet: '\x1b%G', Keywords: ['Výlet', '007', 'a, b'] }, ['Výlet', '007', 'a, b']],
  [{ Keywords: 'Výlet' }, ['Výlet']],
  [{ Keywords: bytes('Caf\xe9') }, ['Café']],
  [{ CharacterSet: '\x1b-L', Keywords: bytes('\xb4\xd0') }, ['Да']],
  [{ Keywords: Buffer.from('Дада').subarray(0, 7) }, ['Дад']],
])('decodes IPTC text %#', async (datasets, tags) => {
  expect((await fieldsOf({ iptc: iptc(datasets) })).tags).toEqual(tags);
});

test('finds IPTC in both places of a TIFF', async () => {
  const Photoshop = photoshopResource(0x404, iptc({ Caption: 'Wind' }));
  const content = tiff({ IPTC: iptc({ Byline: 'Verne, J.' }), Photoshop });
  const { fields } = await mineContent(miner, 'a.tif', content);
  expect(fields).toEqual({ creator: ['Verne, J.'], description: 'Wind' });
});
