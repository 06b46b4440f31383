import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import sidecar from '../../miners/sidecar/index.js';
import { sandbox } from '../support/sandbox.js';
import { opfWith, takeout, xmpWith } from '../support/takeout.js';
import { mineCompanions } from './companions.js';

const mine = (name, files, settings) => mineCompanions(sidecar, name, files, settings);
const CLEARED = xmpWith(
  '<dc:description><rdf:Alt><rdf:li xml:lang="x-default"/></rdf:Alt></dc:description>',
);

test('Calibre: authors, whole subjects, stars, and a description without markup', async () => {
  const opf = opfWith(`<dc:title>Salt</dc:title><dc:creator opf:role="aut">Roe, Jo</dc:creator>
    <dc:creator opf:role="ill">Al</dc:creator><dc:identifier opf:scheme="uuid">1</dc:identifier>
    <dc:identifier>urn:isbn:9780000000002</dc:identifier><dc:subject>Salt, trade in</dc:subject>
    <dc:description>&lt;p&gt;A &amp;amp; B&lt;/p&gt;&lt;p&gt;C&lt;/p&gt;</dc:description>
    <dc:date>2001-02-03T00:00:00+00:00</dc:date><dc:publisher>Pier</dc:publisher>
    <meta name="calibre:series" content="Seas"/><meta name="calibre:rating" content="7"/>`);
  expect((await mine('a.epub', { 'metadata.opf': opf })).fields).toEqual({
    ...{ title: 'Salt', creator: ['Roe, Jo'], tags: ['Salt, trade in'], description: 'A & B\nC' },
    ...{ isbn: '9780000000002', publisher: 'Pier', series: 'Seas', rating: 3.5 },
    date: expect.stringMatching(/^2001-02-03/),
  });
});

test("Calibre's words for the unknown give no field", async () => {
  const opf = opfWith(`<dc:creator>Unknown</dc:creator><dc:language>und</dc:language>
    <dc:date>0101-01-01T00:00:00+00:00</dc:date><meta name="calibre:rating" content="0"/>`);
  const { fields, raw, errors } = await mine('a.epub', { 'a.opf': opf });
  expect([fields, raw.creator, errors]).toEqual([{}, 'Unknown', []]);
});

test.each([
  [
    `<movie><title>Tom & Jo</title><userrating>8</userrating><year>1990</year><track>0</track>
     <premiered>1990-05-06</premiered><genre>War / Drama</genre><tag>a, b</tag><director>D</director>
     <set><name>Toms</name></set><actor><name>A</name><role>Tom</role></actor></movie>
     https://example.org/movie?a=1&b=2`,
    {
      ...{ title: 'Tom & Jo', rating: 4, date: '1990-05-06', genre: ['War', 'Drama'] },
      ...{ tags: ['a, b'], creator: ['D'], series: 'Toms', people: ['A'] },
    },
  ],
  [
    `<episodedetails><title>One</title><showtitle>S</showtitle><episode>1</episode>
     <aired>2001-02-03</aired></episodedetails><episodedetails><title>Two</title></episodedetails>`,
    { title: 'One', series: 'S', track: 1, date: '2001-02-03' },
  ],
  ['<musicvideo><album>L</album><artist>A</artist></musicvideo>', { album: 'L', creator: ['A'] }],
])('Kodi: %.20s', async (nfo, fields) => {
  expect(await mine('a.mkv', { 'a.nfo': nfo })).toEqual({
    fields,
    raw: expect.anything(),
    errors: [],
  });
});

test.each([
  ['a.jpg', 'metadata.json', '{"title": "Ann\'s day", "access": "protected"}'],
  ['a.mp4', 'métadonnées(1).json', '{"albumData": {"title": "Ann\'s day"}}'],
  ['a.flac', 'album.nfo', "<album><title>Ann's day</title></album>"],
])('%s takes its album from %s, below its own', async (name, sidecarName, content) => {
  const { fields, inherited } = await mine(name, { [sidecarName]: content });
  expect([fields, inherited]).toEqual([{}, { album: "Ann's day" }]);
});

test("darktable's duplicates add their tags, and yield to the first version", async () => {
  const version = (name) => xmpWith(`<dc:title>${name}</dc:title><dc:subject>${name}</dc:subject>`);
  const files = {
    'a_02.nef.xmp': version('2'),
    'a_01.nef.xmp': version('1'),
    'a.nef.xmp': version('0'),
  };
  expect((await mine('a.nef', files)).fields).toEqual({ title: '0', tags: ['0', '1', '2'] });
});

test('a cleared caption hides those of lower sources, until one is set', async () => {
  const box = sandbox();
  const path = box.write('a.html', '<title>T</title><meta name="description" content="wrong">');
  box.write('a.html.xmp', CLEARED);
  box.write('a.html.json', takeout('also wrong', 'a.html'));
  await box.scan();
  expect((await box.records())['a.html'].fields.description).toBeUndefined();
  await box.ok('set', path, 'description=right');
  expect((await box.records())['a.html'].fields).toMatchObject({
    title: 'T',
    description: 'right',
  });
});

test.each([
  ['a.txt.meta', (title) => `title: ${title}\nrating: 4`],
  [
    'a.txt.xmp',
    (title) =>
      xmpWith(
        `<dc:title>${title}</dc:title><xmp:Rating xmlns:xmp="http://ns.adobe.com/xap/1.0/">4</xmp:Rating>`,
      ),
  ],
  [
    'a.opf',
    (title) => opfWith(`<dc:title>${title}</dc:title><meta name="calibre:rating" content="8"/>`),
  ],
])('%s follows the encoding, and without one loses only what it reports', async (name, content) => {
  const files = { [name]: iconv.encode(content('Мир'), 'windows-1251') };
  const { fields, errors } = await mine('a.txt', files);
  expect([fields, errors]).toEqual([{ rating: 4 }, [expect.stringContaining('set encoding')]]);
  expect(await mine('a.txt', files, { encoding: 'windows-1251' })).toMatchObject({
    fields: { title: 'Мир', rating: 4 },
    errors: [],
  });
});

test('a new encoding mines only the files that need it, and an edit follows it', async () => {
  const box = sandbox();
  const path = box.write('a.txt', 'text');
  box.write('a.txt.meta', iconv.encode('title: Dvořák\n', 'windows-1250'));
  box.write('b.html', '<title>é</title>');
  await box.scan();
  box.configure({ encoding: 'windows-1250' });
  expect(await box.scan()).toMatchObject({ mined: 1 });
  await box.ok('set', path, 'album=A', '--to', 'sidecar');
  box.configure({});
  await box.scan();
  expect((await box.records())['a.txt']).toMatchObject({ fields: { title: 'Dvořák' }, errors: [] });
  box.configure({ encoding: 'klingon' });
  expect((await box.run('scan', box.tree)).stderr).toContain('must be a code page');
});
