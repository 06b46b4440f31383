import { describe, expect, test } from 'vitest';
import { docx, pdf } from '../support/documents.js';
import { jpeg, tiff, xmp } from '../support/images.js';
import { mp3, sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { editSandbox, exiftool, messages, places, text } from './sandbox.js';

const IN_PORTO = xmp('', 'exif:GPSLatitude="41.1456" exif:GPSLongitude="-8.611"');

describe('the standard places', () => {
  test('of a photo', async () => {
    needs('perl');
    const { write, set, fields } = editSandbox();
    const path = write('a.jpg', jpeg({ exif: tiff({ Exif: { 0x829d: [[4, 1]] } }) }));
    const values = {
      ...{ people: ['Ann'], tag_paths: ['Birds/Heron'], label: 'Red', lens: 'Acme 50', iso: 400 },
      ...{ aperture: 2.8, focal_length: 50, exposure: 1 / 30, rating: -1 },
      ...{ location: 'Ribeira', city: 'Porto', region: 'Norte', country: 'Portugal' },
    };
    const result = await set(path, values);
    expect([places(result), messages(result)]).toEqual([['embedded'], '']);
    expect(await fields(path)).toMatchObject(values);
    expect(exiftool(path)).toMatchObject({
      ...{ 'XMP-iptcExt:PersonInImage': 'Ann', 'XMP-lr:HierarchicalSubject': 'Birds|Heron' },
      ...{ 'XMP-xmp:Label': 'Red', 'XMP-aux:Lens': 'Acme 50', 'XMP-exif:ISO': 400 },
      ...{ 'ExifIFD:FNumber': 2.8, 'XMP-exif:FocalLength': 50, 'XMP-xmp:Rating': -1 },
      ...{ 'XMP-iptcCore:Location': 'Ribeira', 'XMP-photoshop:City': 'Porto' },
      ...{ 'XMP-photoshop:State': 'Norte', 'XMP-photoshop:Country': 'Portugal' },
    });
  });

  test.each([
    ['mp3', { 'ID3v2_4:Band': 'Band', 'ID3v2_4:Composer': 'Bach', 'ID3v2_4:PartOfSet': 2 }],
    ['flac', { 'Vorbis:Albumartist': 'Band', 'Vorbis:Composer': 'Bach', 'Vorbis:Discnumber': 2 }],
    ['m4a', { 'ItemList:AlbumArtist': 'Band', 'ItemList:Composer': 'Bach' }],
  ])('of %s', async (extension, listed) => {
    needs('perl');
    const { write, set, fields } = editSandbox();
    const path = write(
      `a.${extension}`,
      extension === 'mp3' ? mp3([['TPE1', 'Ann']]) : sample(extension),
    );
    const values = {
      album_artist: ['Band'],
      composer: ['Bach'],
      disc: 2,
      publisher: 'Label',
      series: 'Suites',
    };
    const result = await set(path, values);
    expect([places(result), messages(result)]).toEqual([['embedded'], '']);
    expect(await fields(path)).toMatchObject(values);
    expect(exiftool(path)).toMatchObject(listed);
  });
});

test.each([
  ['a.jpg', jpeg({ exif: tiff({ Exif: { DateTimeOriginal: '2020:01:01 10:00:00' } }) })],
  ['a.mp3', mp3()],
  ['a.pdf', pdf()],
  ['a.docx', docx()],
])('a vague date stays out of the tags of %s', async (name, content) => {
  const { write, set, fields } = editSandbox();
  const path = write(name, content);
  const result = await set(path, ['date=circa 1952']);
  expect([places(result), messages(result)]).toEqual([['sidecar'], '']);
  expect(text(path.replace(name, `.${name}.meta`))).toContain('c. 1952');
  expect((await fields(path)).date).toBe('c. 1952');
});

test('the place follows the position, and is never written', async () => {
  needs('perl');
  const { write, set, unset, fields } = editSandbox();
  const path = write('IMG_20210615_101112.jpg', jpeg({ xmp: IN_PORTO }));
  expect(await fields(path)).toMatchObject({ city: 'Porto', date: '2021-06-15T10:11:12' });
  const moved = await set(path, ['latitude=35.66', 'longitude=139.7', 'date=2022-01-01T20:00:00Z']);
  expect(messages(moved)).toBe('');
  expect(await fields(path)).toMatchObject({ city: 'Tokyo', date: '2022-01-02T05:00:00+09:00' });
  expect(Object.keys(exiftool(path))).not.toContain('XMP-photoshop:City');
  await set(path, ['city=Edo']);
  expect(await fields(path)).toMatchObject({ city: 'Edo', country: 'Japan' });
  expect(messages(await unset(path, ['city', 'date']))).toBe('');
  expect(await fields(path)).toMatchObject({ city: 'Tokyo', date: '2021-06-15T10:11:12' });
});

test('a value that was embedded as a declared field follows an edit', async () => {
  needs('perl');
  const { write, set, unset, fields } = editSandbox({ fields: { city: 'text', iso: 'text' } });
  const own = xmp('', 'xmlns:metamine="urn:metamine:fields:1/" metamine:city="Ely"');
  const path = write('a.jpg', jpeg({ xmp: own }));
  expect((await fields(path)).city).toBe('Ely');
  expect(places(await set(path, ['city=Lisbon', 'iso=ISO 9001']))).toEqual(['embedded']);
  expect(exiftool(path)).toMatchObject({
    'XMP-photoshop:City': 'Lisbon',
    'XMP-metamine:City': 'Lisbon',
  });
  expect(await fields(path)).toMatchObject({ city: 'Lisbon', iso: 'ISO 9001' });
  expect(messages(await unset(path, ['city', 'iso']))).toBe('');
  expect(Object.keys(await fields(path))).toEqual(['width', 'height', 'orientation']);
});

test('one process writes a declared field as a text and as a list, in any order', async () => {
  needs('perl');
  const own = (body) => jpeg({ xmp: xmp(body, 'xmlns:metamine="urn:metamine:fields:1/"') });
  const [asText, asList] = ['text', 'multi'].map((crew) => editSandbox({ fields: { crew } }));
  const single = asText.write('a.jpg', own('<metamine:crew>Ann</metamine:crew>'));
  const several = asList.write(
    'a.jpg',
    own(
      '<metamine:crew><rdf:Bag><rdf:li>Ann</rdf:li><rdf:li>Bo</rdf:li></rdf:Bag></metamine:crew>',
    ),
  );
  const results = [
    await asText.set(single, ['crew=Eve']),
    await asList.set(several, ['crew=-Ann,+Eve']),
    await asText.unset(single, ['crew']),
    await asText.set(single, ['crew=Tom']),
  ];
  expect(results.map(places)).toEqual(Array(4).fill(['embedded']));
  expect([single, several].map((path) => exiftool(path)['XMP-metamine:Crew'])).toEqual([
    'Tom',
    ['Bo', 'Eve'],
  ]);
});

test('a date from the name cannot be unset, which a note says, but can be shifted', async () => {
  const { write, set, unset, fields } = editSandbox();
  const path = write('Screenshot_20210615-101112.jpg', jpeg());
  expect(await unset(path, ['date'])).toMatchObject({
    writes: [],
    errors: [],
    notes: [expect.stringContaining('filename')],
  });
  expect(messages(await set(path, ['date=+1h'], { to: 'sidecar' }))).toBe('');
  expect((await fields(path)).date).toBe('2021-06-15T11:11:12');
});
