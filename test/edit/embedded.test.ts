import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { pdf } from '../support/documents.js';
import { gif, iptc, jpeg, png, tiff, webp, xmp, xmpTitle } from '../support/images.js';
import { apeTag, bytes, id3v1, mp3, mp3Frames, sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { editSandbox, exiftool, messages, places, text } from './sandbox.js';

const COMMON = {
  title: '-Été "東京" $(id) <&> @x \\n',
  description: 'one\n-execute\n{ready}',
  creator: ['Verne, Jules', 'AC/DC'],
  tags: ['café noir', '007'],
  date: '2019-06-02T17:41:09+02:00',
  rating: 4,
  copyright: '© 2019',
  language: 'fr',
};
const IMAGE = { ...COMMON, latitude: -33.8568, longitude: 151.2153, make: 'Acme', model: 'One' };
const AUDIO = {
  ...COMMON,
  album: 'Ålbum',
  genre: ['Rock', 'Yé-yé'],
  track: 3,
  url: 'http://a.test/b',
};
const strip = { ImageWidth: 1, ImageHeight: 1, 0x106: 1, 0x111: 8, 0x117: 2 };

test.each([
  ['a.jpg', jpeg(), IMAGE],
  [
    'exif.jpg',
    jpeg({ exif: tiff({ Make: 'Old', Exif: { DateTimeOriginal: '2001:01:01 01:01:01' } }) }),
    IMAGE,
  ],
  ['a.png', png(), IMAGE],
  ['a.gif', gif(), IMAGE],
  ['a.webp', webp({ lossy: true }), IMAGE],
  ['a.tif', tiff(strip, { gap: '\x01\x02' }), IMAGE],
  ['a.pdf', pdf({ info: { Title: 'Old' } }), COMMON],
  ['a.mp3', sample('mp3'), AUDIO],
  ['bare.mp3', mp3Frames(50), AUDIO],
  ['v3.mp3', mp3([['TIT2', 'Old']], { version: 3 }), { ...AUDIO, date: '2019-06-02T17:41' }],
  ['a.flac', sample('flac'), AUDIO],
  ['a.ogg', sample('ogg'), AUDIO],
  ['a.opus', sample('opus'), AUDIO],
  ['a.m4a', sample('m4a'), AUDIO],
  ['a.md', '# Text\n', AUDIO],
])('%s takes every field, and gives each up again', async (name, content, values) => {
  if (!name.endsWith('.md')) needs('perl');
  const { write, set, unset, fields, names } = editSandbox({ miners: { place: false } });
  const path = write(name, content);
  const before = await fields(path);
  const lists = { creator: [], tags: [], genre: [] };
  const result = await set(path, values);
  expect(result).toMatchObject({ notes: [], errors: [], writes: [{ scribe: 'embedded' }] });
  expect(await fields(path)).toEqual({ ...before, ...values });
  if (!name.endsWith('.md')) expect(Object.values(exiftool(path))).toContain(values.title);
  expect(await unset(path, Object.keys({ ...lists, ...values }))).toMatchObject({ errors: [] });
  const left = Object.keys(await fields(path));
  expect(left).toEqual(Object.keys(before).filter((field) => !(field in values)));
  expect(names()).toEqual([name]);
});

describe('images', () => {
  beforeEach(() => needs('perl'));

  const layered = () =>
    jpeg({
      exif: tiff({ ImageDescription: 'Old', Artist: 'Old', Make: 'Acme' }),
      iptc: iptc({
        ObjectName: 'Old',
        Keywords: ['a', 'b'],
        Caption: 'Old',
        Headline: Buffer.from('Café', 'latin1'),
      }),
    });

  const repeating = (second) =>
    jpeg({
      xmp: xmp(
        `<xmp:Rating>3</xmp:Rating><xmp:Label>Red</xmp:Label><xmp:Label>${second}</xmp:Label>`,
      ),
    });

  test('a packet that repeats a property is edited', async () => {
    const { write, unset } = editSandbox();
    const path = write('a.jpg', repeating('Red'));
    expect(await unset(path, ['rating'])).toMatchObject({ errors: [] });
    expect(exiftool(path)).toMatchObject({ 'XMP-xmp:Label': 'Red' });
    expect(exiftool(path)).not.toHaveProperty('XMP-xmp:Rating');
  });

  test('a packet that gives a property two values is left as it is', async () => {
    const { write, unset } = editSandbox();
    const path = write('a.jpg', repeating('Blue'));
    expect(messages(await unset(path, ['rating']))).toContain('would alter XMP-xmp:Label');
    expect(readFileSync(path)).toEqual(repeating('Blue'));
  });

  test('copies in EXIF, IPTC and XMP agree, and other IPTC text survives the move to UTF-8', async () => {
    const { write, set } = editSandbox();
    const path = write('a.jpg', layered());
    const title = '東京'.repeat(20);
    await set(path, [`title=${title}`, 'description=Été', 'tags=+c,-a', 'creator==Zoë']);
    expect(exiftool(path)).toMatchObject({
      ...{ 'XMP-dc:Title': title, 'IPTC:ObjectName': title },
      ...{
        'XMP-dc:Description': 'Été',
        'IPTC:Caption-Abstract': 'Été',
        'IFD0:ImageDescription': 'Été',
      },
      ...{ 'XMP-dc:Subject': ['b', 'c'], 'IPTC:Keywords': ['b', 'c'] },
      ...{ 'XMP-dc:Creator': 'Zoë', 'IFD0:Artist': 'Zoë' },
      ...{ 'IPTC:Headline': 'Café', 'IFD0:Make': 'Acme' },
    });
  });

  test.each([
    '2019',
    '2019-06',
    '2019-06-02',
    '2019-06-02T17:41',
    '2019-06-02T17:41:09',
    '2019-06-02T17:41:09Z',
    '2019-06-02T17:41:09.25-05:00',
  ])('the date %s keeps its precision', async (date) => {
    const { write, set, fields } = editSandbox();
    const exif = tiff({
      Exif: { DateTimeOriginal: '2001:01:01 01:01:01', OffsetTimeOriginal: '+01:00' },
    });
    const photo = jpeg({
      exif,
      iptc: iptc({ DateCreated: '20010101', TimeCreated: '010101+0100' }),
    });
    for (const path of [
      write('a.jpg', photo),
      write('a.pdf', pdf({ info: { CreationDate: 'D:2001' } })),
    ]) {
      expect(await set(path, { date })).toMatchObject({ notes: [], errors: [] });
      expect((await fields(path)).date).toBe(date);
    }
  });

  test("a PDF's three lists of keywords agree", async () => {
    const { write, set, fields } = editSandbox();
    const info = '<< /Keywords (a, b) /AAPL:Keywords [(a) (b)] >>';
    const path = write('a.pdf', pdf({ objects: { 3: info } }));
    expect(await set(path, ['tags=-a,b,+red fox'])).toMatchObject({ notes: [], errors: [] });
    expect((await fields(path)).tags).toEqual(['red fox']);
    expect(exiftool(path)).toMatchObject({
      'PDF:AppleKeywords': 'red fox',
      'XMP-dc:Subject': 'red fox',
    });
  });

  test('a title in another language stays, until the field is removed', async () => {
    const { write, set, unset } = editSandbox();
    const items = '<rdf:li xml:lang="x-default">Dunes</rdf:li><rdf:li xml:lang="de">Dünen</rdf:li>';
    const path = write(
      'a.jpg',
      jpeg({ xmp: xmp(`<dc:title><rdf:Alt>${items}</rdf:Alt></dc:title>`) }),
    );
    await set(path, { title: 'Sand' });
    expect(exiftool(path)).toMatchObject({ 'XMP-dc:Title': 'Sand', 'XMP-dc:Title-de': 'Dünen' });
    expect(messages(await unset(path, 'title'))).toBe('');
    expect(text(path)).not.toContain('Dünen');
  });

  test('a value that the image cannot hold passes on alone', async () => {
    const { write, set, show } = editSandbox();
    const path = write('a.jpg', jpeg());
    const result = await set(path, {
      title: 'default',
      description: 'Dunes',
      url: 'http://a.test/',
    });
    expect(result.notes).toEqual(['not embedded: title would read back as nothing']);
    expect((await show(path)).sources).toMatchObject({
      title: ['xattr'],
      description: ['exif'],
      url: ['xattr'],
    });
  });

  test('a raw photo gets an XMP sidecar, and its own keywords cannot go', async () => {
    const { write, set, fields } = editSandbox();
    const content = tiff({ ...strip, IPTC: iptc({ Keywords: 'own' }) }, { gap: '\x01\x02' });
    const path = write('a.nef', content);
    expect(places(await set(path, ['title=Été', 'tags=new']))).toEqual(['sidecar']);
    expect(exiftool(`${path}.xmp`)).toMatchObject({
      'XMP-dc:Title': 'Été',
      'XMP-dc:Subject': 'new',
    });
    expect((await fields(path)).tags).toEqual(['new', 'own']);
    expect(messages(await set(path, ['tags=-own']))).toMatch(/"own" lives in the exif source/);
    expect(readFileSync(path)).toEqual(content);
  });

  test.each([
    ['cut.jpg', jpeg({ xmp: xmpTitle('Old') }).subarray(0, 200), /truncated|cut/],
    ['locked.pdf', pdf({ revision: 4, password: 'secret' }), /password/],
    ['raw.tif', tiff({ ...strip, 0x106: 32803 }, { gap: '\x01\x02' }), /camera raw/],
    ['toml.md', '+++\ntitle = "a"\n+++\n', /not YAML/],
    ['broken.md', '---\ntitle: [a\n---\n', /line 2/],
  ])('%s is refused with a cause, and left as it is', async (name, content, cause) => {
    const { write, set, names } = editSandbox();
    const path = write(name, content);
    expect(messages(await set(path, { title: 'New' }, { to: 'embedded' }))).toMatch(cause);
    expect(places(await set(path, { title: 'New' }))).toEqual(['xattr']);
    expect(readFileSync(path)).toEqual(Buffer.from(content));
    expect(names()).toEqual([name]);
  });
});

test('an MP3 keeps its other frames and its audio byte for byte, and its copies agree', async () => {
  needs('perl');
  const { write, set } = editSandbox();
  const others = [
    ['TMCL', 'piano\0Ann'],
    ['TYER', '1999'],
    ['WXXX', bytes(0, 'shop\0http://a.test/')],
  ];
  const trailer = bytes(apeTag({ Title: 'Old' }), id3v1({ title: 'Old', artist: 'Ann' }));
  const path = write('a.mp3', bytes(mp3([['TIT2', 'Old'], ...others]), trailer));
  expect(places(await set(path, { title: 'New', url: 'http://b.test/' }))).toEqual(['embedded']);
  const written = readFileSync(path);
  for (const part of [...others.map(([, body]) => body), mp3Frames(50)])
    expect(written.includes(part)).toBe(true);
  expect(exiftool(path)).toMatchObject({
    'ID3v2_4:Title': 'New',
    'APE:Title': 'New',
    'ID3v1:Title': 'New',
    'ID3v1:Artist': 'Ann',
  });
});

test('front matter keeps its comments and line ends, and the body its bytes', async () => {
  const { write, set, unset } = editSandbox();
  const body = '\r\n# Text\n---\nmixed\r\n';
  const path = write(
    'a.md',
    `\ufeff---\r\n# why\r\nauthor: Ann # me\r\ndraft:   true\r\n---\r\n${body}`,
  );
  await set(path, ['creator=Bo', 'title=007']);
  const keys = '# why\r\nauthor: [Ann, Bo] # me\r\ndraft:   true\r\ntitle: "007"\r\n';
  expect(text(path)).toBe(`\ufeff---\r\n${keys}---\r\n${body}`);
  const plain = write('b.md', 'Text');
  await set(plain, ['title=A']);
  expect(text(plain)).toBe('---\ntitle: A\n---\nText');
  await unset(plain, 'title');
  expect(text(plain)).toBe('Text');
});
