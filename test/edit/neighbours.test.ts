import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { listTags } from '#built/miners/lib/exiftool/process.js';
import { setFields } from '#built/src/api/fields.js';
import { pdf } from '../support/documents.js';
import { iptc, jpeg, photoshopResource, segment, tiff, xmp } from '../support/images.js';
import { bytes, flac, mp3, sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { editSandbox, messages, places, text } from './sandbox.js';

beforeEach(() => needs('perl'));

const tagsOf = async (path) => Object.fromEntries(await listTags(path, 60));
const oldValues = ({ writes }) =>
  Object.fromEntries(writes.flatMap((write) => write.alsoChanged ?? []).map((c) => [c.tag, c.old]));

const CAPTURED = '2011:01:13 14:33:39';
const photo = (more) =>
  jpeg({
    ...more,
    exif: tiff({
      0x132: '2015:01:01 00:00:00',
      Exif: {
        ...{ DateTimeOriginal: CAPTURED, CreateDate: CAPTURED },
        ...{ OffsetTimeOriginal: '+01:00', 0x9291: '25' },
      },
      GPS: {
        ...{ GPSLatitudeRef: 'N', GPSLatitude: [48, 51, 0].map((part) => [part, 1]) },
        ...{ GPSLongitudeRef: 'E', GPSLongitude: [2, 21, 0].map((part) => [part, 1]) },
        ...{ 6: [[35, 1]], 0x1d: '2011:01:13' },
      },
    }),
  });

/** A JPEG with the IPTC `block`, and the digest of `digested`. */
function withDigest(block, digested, packet) {
  const digest = createHash('md5').update(digested).digest();
  const resources = [photoshopResource(0x404, block), photoshopResource(0x425, digest)];
  return jpeg({ xmp: packet, segments: [segment(0xed, 'Photoshop 3.0\0', ...resources)] });
}

test('each file of a batch gets the items of a declared list once', async () => {
  const { write, options } = editSandbox({ fields: { crew: 'multi' } });
  const paths = ['1.jpg', '2.jpg', '3.jpg'].map((name) => write(name, jpeg()));
  await setFields(paths, ['crew=Tom,Li'], options);
  for (const path of paths)
    expect((await tagsOf(path))['XMP-metamine:Crew']).toEqual(['Tom', 'Li']);
});

test("tags and their paths leave darktable's notes, and a path goes with its keyword", async () => {
  const { write, set, fields } = editSandbox();
  const bag = (name, ...items) =>
    `<${name}><rdf:Bag>${items.map((item) => `<rdf:li>${item}</rdf:li>`).join('')}</rdf:Bag></${name}>`;
  const lists =
    bag('dc:subject', 'darktable', 'changed', 'Heron', 'AC/DC') +
    bag('lr:hierarchicalSubject', 'darktable|changed', 'Birds|Heron', 'Bands|AC/DC');
  const packet = xmp(lists, 'xmlns:lr="http://ns.adobe.com/lightroom/1.0/"');
  const path = write('a.jpg', jpeg({ xmp: packet }));
  expect(oldValues(await set(path, ['tag_paths=+Places/Oslo', 'tags=+x']))).toEqual({});
  expect(oldValues(await set(path, ['tags=-Heron']))).toHaveProperty('XMP-lr:HierarchicalSubject');
  expect((await fields(path)).tags).toEqual(['AC/DC', 'x']);
  expect(await tagsOf(path)).toMatchObject({
    'XMP-dc:Subject': ['AC/DC', 'x', 'darktable', 'changed'],
    'XMP-lr:HierarchicalSubject': ['darktable|changed', 'Bands|AC/DC', 'Places|Oslo'],
  });
});

test('an image takes the fields for people, cameras, places and books', async () => {
  const { write, set, unset, fields } = editSandbox();
  const path = write('a.jpg', jpeg({ exif: tiff({ Make: 'Acme' }), iptc: iptc({ Caption: 'C' }) }));
  const before = await fields(path);
  const values = {
    ...{ people: ['Zoë', 'Li'], label: 'Red', lens: '50 mm', iso: 200, aperture: 2.8 },
    ...{ focal_length: 50, exposure: 0.004, location: 'Port', city: 'Nice', region: 'Sud' },
    ...{ country: 'France', composer: ['A', 'B'], disc: 2, publisher: 'P', series: 'S' },
  };
  expect(await set(path, values)).toMatchObject({ notes: [], writes: [{ scribe: 'embedded' }] });
  expect(await fields(path)).toEqual({ ...before, ...values });
  await unset(path, Object.keys(values));
  expect(await fields(path)).toEqual(before);
});

describe('dates and positions', () => {
  test.each(['1952', '2011-01-13'])('the date %s leaves the capture time', async (date) => {
    const { write, set, fields } = editSandbox();
    const path = write('a.jpg', photo());
    const exif = async () =>
      new Map([...(await listTags(path, 60))].filter(([tag]) => tag.startsWith('ExifIFD')));
    const before = await exif();
    expect(await set(path, { date })).toMatchObject({ notes: [], errors: [] });
    expect([await exif(), (await fields(path)).date]).toEqual([before, date]);
  });

  test('a time without an offset names the offset that it removes', async () => {
    const { write, set } = editSandbox();
    const path = write('a.jpg', photo());
    const result = await set(path, { date: '2012-01-01T00:00:00' });
    expect(oldValues(result)).toMatchObject({ 'ExifIFD:OffsetTimeOriginal': '+01:00' });
    expect((await tagsOf(path))['ExifIFD:CreateDate']).toEqual([CAPTURED]);
  });

  test("a shift moves the times of the camera's clock, and keeps offset and sub-seconds", async () => {
    const { write, set } = editSandbox();
    const path = write(
      'a.jpg',
      photo({ iptc: iptc({ DateCreated: '20110113', TimeCreated: '143339' }) }),
    );
    expect(oldValues(await set(path, ['date=+10h']))).toMatchObject({
      'ExifIFD:CreateDate': CAPTURED,
    });
    expect(await tagsOf(path)).toMatchObject({
      'ExifIFD:DateTimeOriginal': ['2011:01:14 00:33:39'],
      'ExifIFD:CreateDate': ['2011:01:14 00:33:39'],
      'ExifIFD:OffsetTimeOriginal': ['+01:00'],
      'ExifIFD:SubSecTimeOriginal': ['25'],
      'IPTC:DateCreated': ['2011:01:14'],
      'IPTC:TimeCreated': ['00:33:39+01:00'],
      'IFD0:ModifyDate': ['2015:01:01 00:00:00'],
      'GPS:GPSDateStamp': ['2011:01:13'],
    });
  });

  test('removing half a position removes all that the receiver noted', async () => {
    const { write, unset } = editSandbox();
    const path = write('a.jpg', photo());
    const result = await unset(path, 'latitude');
    expect(messages(result)).toBe('');
    expect(oldValues(result)).toEqual({
      'GPS:GPSAltitude': '35',
      'GPS:GPSDateStamp': '2011:01:13',
    });
    expect(Object.keys(await tagsOf(path)).filter((tag) => /GPS/.test(tag))).toEqual([]);
  });
});

describe('a rejected photo', () => {
  test('has no stars left in EXIF, and can be rated and unrated again', async () => {
    const { write, set, unset, fields } = editSandbox();
    const path = write('a.jpg', jpeg({ exif: tiff({ Make: 'Acme', Rating: 4 }) }));
    expect(oldValues(await set(path, ['rating=-1']))).toEqual({ 'IFD0:Rating': '4' });
    expect((await tagsOf(path))['XMP-xmp:Rating']).toEqual(['-1']);
    write('a.jpg.xmp', xmp('<xmp:Rating>-1</xmp:Rating>'));
    await set(path, ['rating=2']);
    expect(text(`${path}.xmp`)).toContain('Rating>2<');
    await set(path, ['rating=-1']);
    expect(messages(await unset(path, 'rating'))).toBe('');
    expect(await fields(path)).not.toHaveProperty('rating');
  });

  test.each(['xattr', 'sidecar', 'xmp', 'attribute', 'index'])('is marked in %s', async (to) => {
    const { write, set, unset, fields } = editSandbox();
    const path = write('a.txt', 'text');
    await set(path, ['rating=3'], { to });
    expect(messages(await set(path, ['rating=-1'], { to }))).toBe('');
    expect(await fields(path)).toEqual({ rating: -1 });
    expect(messages(await unset(path, 'rating'))).toBe('');
    expect(await fields(path)).toEqual({});
  });
});

describe('IPTC with a digest', () => {
  const block = iptc({ Caption: 'newer', Keywords: 'new' });
  const packet = xmp(
    `<dc:description><rdf:Alt><rdf:li xml:lang="x-default">old</rdf:li></rdf:Alt></dc:description>
    <dc:subject><rdf:Bag><rdf:li>old</rdf:li></rdf:Bag></dc:subject>`,
  );

  test.each([
    ['newer', 'other bytes', ['new', 'x']],
    ['old', block, ['old', 'x']],
  ])('the caption "%s" is read before and after a tag is added', async (caption, content, tags) => {
    const { write, set, fields } = editSandbox();
    const path = write('a.jpg', withDigest(block, content, packet));
    expect((await fields(path)).description).toBe(caption);
    expect(places(await set(path, ['tags=+x', 'title=T']))).toEqual(['embedded']);
    expect(await fields(path)).toMatchObject({ description: caption, tags, title: 'T' });
    const held = await tagsOf(path);
    const isCurrent = held['Photoshop:IPTCDigest'][0] === held['File:CurrentIPTCDigest'][0];
    expect([isCurrent, held['XMP-dc:Description']]).toEqual([caption === 'old', ['old']]);
    expect(held['IPTC:ObjectName']).toEqual(isCurrent ? undefined : ['T']);
  });
});

test.each(['a', 'ab'])(
  'the IPTC digest of a TIFF file still fits under the title %s',
  async (title) => {
    const { write, set } = editSandbox();
    const block = iptc({ ObjectName: 'Old' });
    const Photoshop = photoshopResource(0x425, createHash('md5').update(block).digest());
    const strip = { ImageWidth: 1, ImageHeight: 1, 0x106: 1, 0x111: 8, 0x117: 2 };
    const path = write('a.tif', tiff({ ...strip, IPTC: block, Photoshop }, { gap: '\x01\x02' }));
    expect(oldValues(await set(path, { title }))).toHaveProperty(['Photoshop:IPTCDigest']);
    const held = await tagsOf(path);
    expect(held['Photoshop:IPTCDigest']).toEqual(held['File:CurrentIPTCDigest']);
  },
);

describe('XMP sidecars', () => {
  const raw = tiff({ ImageWidth: 1, ImageHeight: 1 });
  const PHOTOSHOP = 'xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/"';

  test.each([`${PHOTOSHOP} photoshop:SidecarForExtension="NEF"`, ''])(
    "rating a JPEG leaves its raw file's sidecar, with the attributes %j",
    async (attributes) => {
      const { write, set, fields, names } = editSandbox();
      const packet = xmp('<xmp:Rating>5</xmp:Rating>', attributes);
      const [path, twin, sidecar] = [
        write('a.jpg', jpeg()),
        write('a.nef', raw),
        write('a.xmp', packet),
      ];
      expect(messages(await set(path, ['rating=1']))).toBe('');
      expect([(await fields(path)).rating, (await fields(twin)).rating]).toEqual([1, 5]);
      expect(names().includes('a.jpg.xmp')).toBe(attributes === '');
      expect(text(sidecar)).toBe(String(packet));
    },
  );

  test.each([
    ['name', ['a.nef.xmp', 'a.txt.xmp']],
    ['stem', ['a.txt.xmp', 'a.xmp']],
  ])('new ones are named by %s, unless another file has that', async (naming, made) => {
    const { write, set, fields, names } = editSandbox({ scribes: { xmp: { naming } } });
    const [first, second] = [write('a.nef', raw), write('a.txt', 'text')];
    await set(first, ['rating=4']);
    expect(messages(await set(second, ['title=T'], { to: 'xmp' }))).toBe('');
    expect(names().filter((name) => name.endsWith('.xmp'))).toEqual(made);
    expect([(await fields(first)).rating, await fields(second)]).toEqual([4, { title: 'T' }]);
  });

  test.each([
    ['a.txt', 'xmp'],
    ['a.nef', 'xmp'],
    ['a.nef', 'embedded'],
  ])('unset of %s from %s leaves the YAML sidecar', async (name, to) => {
    const { write, unset, fields } = editSandbox();
    const path = write(name, name === 'a.nef' ? raw : 'text');
    const yaml = write(`${name}.meta`, 'rating: 2\n');
    const packet = write(
      `${name}.xmp`,
      xmp('<xmp:Rating>5</xmp:Rating><xmp:Label>Red</xmp:Label>'),
    );
    const result = await unset(path, ['rating', 'label'], { to });
    expect([messages(result), result.notes]).toEqual([
      '',
      [expect.stringContaining(`lives in ${name}.meta`)],
    ]);
    expect([text(yaml), (await fields(path)).rating]).toEqual(['rating: 2\n', 2]);
    expect(text(packet)).not.toMatch(/Rating|Label/);
  });
});

describe('PDF', () => {
  test('a signed one is changed only on request', async () => {
    const { write, set } = editSandbox();
    const signed = pdf({ objects: { 5: '<< /Type /Sig /ByteRange [0 1 2 3] /Contents <00> >>' } });
    const path = write('a.pdf', signed);
    const result = await set(path, ['title=T']);
    expect([places(result), result.notes[0]]).toEqual([['xattr'], expect.stringMatching(/signed/)]);
    expect(readFileSync(path)).toEqual(signed);
    expect(places(await set(path, ['tags=a'], { to: 'embedded' }))).toEqual(['embedded']);
  });

  test('Info and XMP of a PDF/A file agree, and it gets no property that is not allowed', async () => {
    const { write, set } = editSandbox();
    const part = '<pdfaid:part xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">1</pdfaid:part>';
    const path = write('a.pdf', pdf({ xmp: String(xmp(part)) }));
    await set(path, ['tags=a,b', 'creator=Ann;Bo']);
    expect(await tagsOf(path)).toMatchObject({
      ...{ 'PDF:Keywords': ['a', 'b'], 'XMP-pdf:Keywords': ['a, b'] },
      ...{ 'PDF:Author': ['Ann; Bo'], 'XMP-dc:Creator': ['Ann; Bo'] },
    });
    expect(places(await set(path, ['rating=3']))).toEqual(['xattr']);
  });
});

describe('audio', () => {
  test.each(['mp3', 'flac', 'm4a'])(
    '%s takes -1 and the fields for albums and books',
    async (kind) => {
      const { write, set, unset, fields } = editSandbox();
      const path = write(`a.${kind}`, sample(kind));
      const values = { rating: -1, album_artist: ['Band'], composer: ['A', 'B'], disc: 2 };
      Object.assign(values, { publisher: 'P', series: 'S', isbn: '9780306406157' });
      expect(await set(path, values)).toMatchObject({
        notes: [],
        writes: [{ scribe: 'embedded' }],
      });
      expect(await fields(path)).toMatchObject(values);
      expect(messages(await unset(path, Object.keys(values)))).toBe('');
    },
  );

  const GENRE = 'Folk, World, & Country';
  const tagged = (version) =>
    mp3(
      [
        ...Object.entries({ TPE1: 'Ann', TPE2: 'Band', TCON: GENRE, TRCK: '3/12' }),
        ['POPM', bytes('MusicBee\0', 64)],
        ['TXXX', bytes(0, 'FMPS_Rating', 0, '0.4')],
      ],
      { version },
    );
  const comments = ['ARTIST=Ann', 'ALBUMARTIST=Band', `GENRE=${GENRE}`, 'TRACKNUMBER=3/12'];

  test.each([
    ['v3.mp3', tagged(3), 'MusicBee 64 0'],
    ['v4.mp3', tagged(4), 'MusicBee 64 0'],
    ['a.flac', flac([...comments, 'RATING:me@a.test=0.6', 'FMPS_RATING=0.4']), '0.6'],
  ])('%s keeps what the edit does not name', async (name, content, othersRating) => {
    const { write, set, unset, fields } = editSandbox();
    const path = write(name, content);
    const values = async () => Object.values(await tagsOf(path)).flat();
    const result = await set(path, ['genre=+Jazz', 'rating=5', 'track=4']);
    expect([places(result), oldValues(result)]).toEqual([['embedded'], {}]);
    expect(await fields(path)).toMatchObject({
      rating: 5,
      genre: expect.arrayContaining(['Jazz']),
    });
    expect(messages(await unset(path, 'creator'))).toBe('');
    const kept = [
      expect.stringContaining(GENRE),
      '4/12',
      'Band',
      othersRating,
      expect.stringMatching(/\b0\.4$/),
    ];
    expect(await values()).toEqual(expect.arrayContaining(kept));
    expect(await values()).not.toContain('Ann');
    expect(Object.values(oldValues(await unset(path, 'rating'))).flat()).toContain(othersRating);
    expect(await fields(path)).not.toHaveProperty('rating');
  });
});

test('the command prints the old values, and says once that xattrs are the only copy', async () => {
  const { write, run } = editSandbox();
  const paths = [write('a.jpg', photo()), write('a.txt', 'a'), write('b.txt', 'b')];
  const { stdout, stderr } = await run('set', ...paths, 'title=T', 'date=2012-01-01T00:00:00');
  expect(stdout).toContain('  also removed ExifIFD:OffsetTimeOriginal: was "+01:00"\n');
  expect(stderr.match(/no other copy/g)).toHaveLength(1);
});

test('a Perl without Digest::MD5 and mro embeds edits, and keeps the IPTC digest right', async () => {
  const { write, start, tree } = editSandbox();
  for (const name of ['Digest/MD5.pm', 'mro.pm']) write(`perl/${name}`, 'die;');
  const block = iptc({ ObjectName: 'Old' });
  const paths = [write('a.jpg', withDigest(block, block)), write('a.pdf', pdf())];
  const env = { PERL5LIB: `${tree}/perl` };
  const { stdout } = await start(['set', ...paths, 'title=New'], { env }).done;
  expect(stdout.match(/-> embedded/g)).toHaveLength(2);
  const held = await tagsOf(paths[0]);
  expect(held['Photoshop:IPTCDigest']).toEqual(held['File:CurrentIPTCDigest']);
  expect(held['IPTC:ObjectName']).toEqual(['New']);
});
