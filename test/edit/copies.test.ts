import { linkSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { iptc, jpeg, png, tiff, xmp } from '../support/images.js';
import { bytes, flac, id3v2, mp3, mp3Frames } from '../support/media.js';
import { needs } from '../support/needs.js';
import { editSandbox, exiftool, places } from './sandbox.js';

const CLEAN = { notes: [], errors: [] };

test.each([
  ['tags=+c', ['a', 'b', 'c', 'hidden']],
  ['tags=-hidden', ['a', 'b']],
  ['tags=+a,-hidden', ['a', 'b']],
  ['tags==a,b', ['a', 'b']],
  ['tags==a,c', ['a', 'c']],
])('%s with a keyword that only IPTC holds', async (edit, keywords) => {
  needs('perl');
  const { write, set } = editSandbox();
  const subject =
    '<dc:subject><rdf:Bag><rdf:li>a</rdf:li><rdf:li>b</rdf:li></rdf:Bag></dc:subject>';
  const path = write(
    'a.jpg',
    jpeg({ xmp: xmp(subject), iptc: iptc({ Keywords: ['a', 'hidden'] }) }),
  );
  expect(await set(path, [edit])).toMatchObject(CLEAN);
  expect(exiftool(path)['IPTC:Keywords']).toEqual(keywords);
});

test.each([
  ['a.jpg', jpeg({ exif: tiff({ Make: 'Acme' }) })],
  ['a.png', png()],
])('%s holds declared fields', async (name, content) => {
  needs('perl');
  const declared = { client: 'text', people: 'multi', shelf_no: 'number' };
  const { write, set, unset, fields } = editSandbox({ fields: declared });
  const path = write(name, content);
  const before = await fields(path);
  for (const people of [['Zoë', 'Li'], ['Li']]) {
    const values = { client: `Été ${people.length}`, people, shelf_no: 7 };
    const result = await set(path, values);
    expect([places(result), result]).toMatchObject([['embedded'], CLEAN]);
    expect(await fields(path)).toEqual({ ...before, ...values });
  }
  expect(exiftool(path)['XMP-metamine:Client']).toBe('Été 1');
  expect(await unset(path, Object.keys(declared))).toMatchObject(CLEAN);
  expect(await fields(path)).toEqual(before);
});

test('a declared field stays in the standard property that holds it', async () => {
  needs('perl');
  const { write, set } = editSandbox({ fields: { city: 'text' } });
  const path = write(
    'a.jpg',
    jpeg({
      iptc: iptc({ ObjectName: 'T' }),
      xmp: xmp(
        '<photoshop:City xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/">Oslo</photoshop:City>',
      ),
    }),
  );
  expect(await set(path, { city: 'Nice' })).toMatchObject(CLEAN);
  expect(exiftool(path)['XMP-photoshop:City']).toBe('Nice');
});

test('a comment under the name that ffmpeg gives it does not stay behind', async () => {
  needs('perl');
  const { write, set, fields } = editSandbox();
  for (const path of [
    write('a.mp3', mp3([['TXXX', 'comment\0stale']])),
    write('a.flac', flac(['DESCRIPTION=stale'])),
  ]) {
    expect((await fields(path)).description).toBe('stale');
    expect(await set(path, { description: 'New' })).toMatchObject(CLEAN);
    expect(readFileSync(path).toString('latin1')).not.toMatch(/stale|FILLER/);
  }
});

test('stacked ID3v2 tags are all edited', async () => {
  needs('perl');
  const { write, unset, fields } = editSandbox();
  const second = id3v2(
    [
      ['TIT2', 'Older'],
      ['TALB', 'Kept'],
    ],
    { version: 3 },
  );
  const path = write('a.mp3', bytes(id3v2([['TIT2', 'Old']]), second, mp3Frames(50)));
  const { title, ...rest } = await fields(path);
  expect([title, rest.album]).toEqual(['Old', 'Kept']);
  expect(await unset(path, 'title')).toMatchObject(CLEAN);
  expect(await fields(path)).toEqual(rest);
});

test("the records of a hard link's other names are current", async () => {
  const { write, ok, tree } = editSandbox();
  const path = write('one/a.txt', 'text');
  linkSync(path, `${tree}/b.txt`);
  await ok('scan', tree);
  await ok('set', path, 'tags=both');
  expect(await ok('find', 'tags:both')).toContain(`${tree}/b.txt`);
});
