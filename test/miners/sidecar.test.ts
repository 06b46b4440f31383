import { describe, expect, test } from 'vitest';
import sidecar from '../../miners/sidecar/index.js';
import { aliasBomb, contextOf, mineCompanions, SAVED_AS } from './companions.js';

const mine = (files, settings) => mineCompanions(sidecar, 'a.jpg', files, settings);
const meta = (text, settings) => mine({ '.a.jpg.meta': text }, settings);
const xmp = (title, tag = 'xmp') => `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:title="${title}" dc:subject="${tag}"/>
</rdf:RDF></x:xmpmeta>`;

describe('names', () => {
  test.each([
    ['.a.jpg.meta', { name: 'a.jpg' }],
    ['a.jpg.meta', { name: 'a.jpg' }],
    ['a.xmp', { stem: 'a' }],
    ['a.b.XMP', { name: 'a.b', stem: 'a.b' }],
    ['a.jpg.ext', { name: 'a.jpg' }],
    ['Mr. Fox.info.json', { stem: 'Mr. Fox' }],
    ...['a.jpg', 'package.json', '.meta', '..meta', '.xmp', 'meta', 'info.json'].map((n) => [n]),
  ])('%s describes %j', async (name, described = undefined) => {
    expect((await sidecar({}, contextOf())).describes(name)).toEqual(described);
  });

  test('each form yields to those before it, and tags add up', async () => {
    const files = Object.entries({
      '.a.jpg.meta': 'title: 0\ntags: hidden',
      'a.jpg.meta': 'title: 1\ntags: visible',
      'a.jpg.xmp': xmp('2'),
      'a.XMP': xmp('3', 'stem'),
      'a.jpg.ext': '<meta-data><title>4</title></meta-data>',
      'a.jpg.json': '{"title": "5"}',
      'a.jpg.supplemental-metadata.json': '{"title": "6"}',
      'a.info.json': '{"title": "7", "tags": ["video"]}',
    });
    for (const first of files.keys()) {
      const { fields } = await mine(Object.fromEntries(files.slice(first).reverse()));
      expect(fields.title).toBe(String(first));
    }
    const { fields } = await mine(Object.fromEntries(files));
    expect(fields.tags).toEqual(['hidden', 'visible', 'xmp', 'video']);
  });

  test('options choose the suffix and the form that wins', async () => {
    const files = {
      '.a.jpg.data': 'title: hidden\nclient: Acme',
      'a.jpg.data': 'title: visible',
      'a.jpg.meta': 'album: unread',
    };
    const { fields } = await mine(files, { options: { suffix: 'data', hidden: false } });
    expect(fields).toEqual({ title: 'visible', client: 'Acme' });
  });

  test.each([{ suffix: '../x' }, { suffix: '' }, { hidden: 'no' }, { sufix: 'x' }])(
    'refuses the options %j',
    (options) => {
      expect(() => sidecar(options, contextOf())).toThrow(`sidecar.${Object.keys(options)[0]}`);
    },
  );
});

describe('.meta', () => {
  test.each(SAVED_AS)('reads %s', async (_, save) => {
    const text = '---\nTITLE: Café €5\nauthor:joe\nKeywords: a, b\ndate: 2 June 2019\n';
    expect(await meta(save(text))).toMatchObject({
      fields: { title: 'Café €5', creator: ['joe'], tags: ['a', 'b'], date: '2019-06-02' },
      errors: [],
    });
  });

  test.each([
    ['title: 007\nversion: 1.10\nlanguage: no', { title: '007', version: '1.10', language: 'no' }],
    ['{\n\t"title":1.10,\n\t"tags":["a"],"x":null\n}', { title: '1.10', tags: ['a'] }],
    ['url:https://example.org/a\ntime:10:30', { url: 'https://example.org/a', time: '10:30' }],
    ['dc:title: x', { 'dc:title': 'x' }],
    ['  title:a\n  rating:4', { title: 'a', rating: 4 }],
    ['description: |\n  note:kept\n  two', { description: 'note:kept\ntwo' }],
    ['author: A\nartist: [B, A]', { creator: ['A', 'B'] }],
    ['comment: b\ndescription: a', { description: 'a', comment: 'b' }],
    ['author: {name: A}\nlens: {Size: 50}', { creator: ['A'], 'lens.size': '50' }],
    ['a: &x [p]\nb: *x', { a: ['p'], b: ['p'] }],
    ['--- !!perl/hash:Meta\ntitle: !!int 07\nrating: ~\n---\nb: c', { title: '07', b: 'c' }],
    ['constructor: a\ntoString: b', { constructor: 'a', tostring: 'b' }],
    ['title: a\ntitle: a', { title: 'a' }],
    ['# nothing\n', {}],
    ['', {}],
  ])('%j', async (text, fields) => {
    const result = await meta(text);
    expect(Object.entries(result.fields)).toEqual(Object.entries(fields));
    expect(result.errors).toEqual([]);
  });

  test('declared fields get their types, and keep a name that is also an alias', async () => {
    const fields = { count: 'number', people: 'multi', author: 'text' };
    const result = await meta('Count: 007\npeople: a, b\nauthor: c', { fields });
    expect(result.fields).toEqual({ count: 7, people: ['a', 'b'], author: 'c' });
  });

  test.each([
    ['date: 01/02/2024', /date: .* ambiguous/],
    ['rating: 9', /rating: .* out of range/],
    ['tags: [a, b', /Flow sequence.*put the value in quotes/],
    ['description: *new', /alias of nothing/],
    ['description: &a [*a]', /alias of nothing/],
    ['description: {a: b}', /holds a structure/],
    ['just words', /expected "key: value"/],
    ['Title: other', /repeats "title" of line 1/],
    ['x: {a: 1, a: 2}', /"a" is repeated/],
    ['__proto__: [a]', /cannot be the name/],
    [`x: ${'['.repeat(5000)}`, /200 levels/],
  ])('names the line of %.30j and keeps the other keys', async (line, cause) => {
    const { fields, errors } = await meta(`title: kept\n${line}\nalbum: kept\n`);
    expect(fields).toStrictEqual({ title: 'kept', album: 'kept' });
    expect(errors).toEqual([expect.stringMatching(/^\.a\.jpg\.meta: line 2: /)]);
    expect(errors[0]).toMatch(cause);
  });

  test('refuses an alias bomb once, and keeps the other keys', async () => {
    const { fields, raw, errors } = await meta(`${aliasBomb()}title: kept\n`);
    expect(errors).toEqual([expect.stringMatching(/line \d+: aliases expand past the limit/)]);
    expect(fields.title).toBe('kept');
    expect(JSON.stringify(raw).length).toBeLessThan(65_536);
  });

  test('nesting is refused just past the limit, also through aliases', async () => {
    const limits = { depth: 3 };
    expect((await meta('a: [[x]]', { limits })).errors).toEqual([]);
    for (const text of ['a: [[[x]]]', 'a: &a [[x]]\nb: [*a]']) {
      expect((await meta(text, { limits })).errors).toEqual([expect.stringMatching('3 levels')]);
    }
  });

  test('a sidecar that is too big or not decodable leaves the others', async () => {
    const files = {
      '.a.jpg.meta': `title: ${'x'.repeat(100)}`,
      'a.jpg.meta': Buffer.concat([Buffer.from('a: é\nb: '), Buffer.of(0xdf, 0xed)]),
      'a.jpg.json': '{"description": "kept"}',
    };
    expect(await mine(files, { limits: { block: 50 } })).toMatchObject({
      fields: { description: 'kept' },
      errors: [
        expect.stringMatching(/^\.a\.jpg\.meta: 107 bytes is over the limit/),
        expect.stringMatching(/^a\.jpg\.meta: line 2: is in an encoding/),
      ],
    });
  });

  test('reports at most ten faults', async () => {
    expect((await meta('a: *b\n'.repeat(500))).errors).toHaveLength(10);
  });
});

describe('XML', () => {
  test('reads both shapes of <meta-data>', async () => {
    const ext = `<meta-data><Title>007 &amp; co</Title><keyword>a</keyword><keyword>b, c</keyword>
      <meta name="author" content="A"/><meta name="rating" value="4"/><shelf>3</shelf></meta-data>`;
    const { fields, raw } = await mine({ 'a.jpg.ext': ext });
    expect(fields).toEqual({ title: '007 & co', tags: ['a', 'b, c'], creator: ['A'], rating: 4 });
    expect(raw).toMatchObject({ Title: '007 & co', shelf: '3' });
  });

  test.each([
    ['a.jpg.ext', '<meta-data>\n<a></b></meta-data>', /^a\.jpg\.ext: line 2: ill-formed/],
    ['a.jpg.ext', '<other/>', /not <meta-data>/],
    ['a.xmp', xmp('cut').slice(0, -12), /^a\.xmp: line \d: ill-formed/],
  ])('reports a broken %s', async (name, text, cause) => {
    expect((await mine({ [name]: text })).errors).toEqual([expect.stringMatching(cause)]);
  });
});

describe('JSON', () => {
  test('Takeout: the file name is no title, and 0, 0 is no place', async () => {
    const takeout = {
      title: 'a.jpg',
      description: 'Dunes',
      creationTime: { timestamp: '1600000000' },
      photoTakenTime: { timestamp: '1559490069' },
      geoData: { latitude: 0, longitude: 0 },
      people: [{ name: 'A' }],
    };
    const { fields, raw } = await mine({ 'a.jpg.json': JSON.stringify(takeout) });
    expect(fields).toEqual({ description: 'Dunes', date: '2019-06-02T15:41:09Z', people: ['A'] });
    expect(raw.people).toEqual(['A']);
    takeout.geoDataExif = { latitude: 0, longitude: -2.5 };
    const placed = await mine({ 'a.jpg.json': JSON.stringify(takeout) });
    expect(placed.fields).toMatchObject({ latitude: 0, longitude: -2.5 });
  });

  test('refuses deep nesting, but not brackets in text', async () => {
    const title = `"${'['.repeat(300)}`;
    expect((await mine({ 'a.info.json': JSON.stringify({ title }) })).fields).toEqual({ title });
    const { errors } = await mine({ 'a.info.json': `{"a": ${'['.repeat(300)}` });
    expect(errors).toEqual([expect.stringMatching('line 1: nested more than 200')]);
  });

  test('yt-dlp: fields, without the details of the download', async () => {
    const info = {
      ...{ title: 'Talk', uploader: 'A', upload_date: '20190602', duration: 61.5, album: null },
      ...{ webpage_url: 'https://example.org/v', url: 'https://example.org/signed' },
      ...{ categories: ['Music'], cookies: 'secret', formats: [{ url: 'secret' }] },
    };
    const { fields, raw } = await mine({ 'a.info.json': JSON.stringify(info) });
    expect(fields).toEqual({
      ...{ title: 'Talk', creator: ['A'], date: '2019-06-02', duration: 61.5 },
      ...{ url: 'https://example.org/v', genre: ['Music'] },
    });
    expect(JSON.stringify(raw)).not.toMatch(/secret|signed/);
  });

  test.each([
    ['{\n"title": "a"\n"b": 1}', 3],
    ['{\n"description": "long enough",\n"b": nope,\n"album": "long enough"\n}', 3],
    ['{\n"a": x}', 2],
    ['{\n"a": [1,\n', 2],
    ['[]', 1],
  ])('names the line of %j', async (text, line) => {
    const { errors } = await mine({ 'a.jpg.json': text });
    expect(errors).toEqual([expect.stringMatching(`^a.jpg.json: line ${line}: .*JSON`)]);
  });
});
