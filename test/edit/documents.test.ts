import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { docx, epub, odt, zip } from '../support/documents.js';
import { sample } from '../support/media.js';
import { needs } from '../support/needs.js';
import { editSandbox, exiftool, getfattr, messages, places } from './sandbox.js';

const office = (extension) =>
  readFileSync(new URL(`../fixtures/office/sample.${extension}`, import.meta.url));
const membersOf = (content) =>
  Object.entries(unzipSync(content)).map(([name, data]) => [name, Buffer.from(data).toString()]);
const partOf = (path, name) => Object.fromEntries(membersOf(readFileSync(path)))[name];

const VALUES = {
  title: '-Été "東京" <&> $& _x0041_',
  description: 'one\ntwo',
  creator: ['Verne, Jules', 'AC/DC'],
  tags: ['café noir', '007'],
  date: '2019-06-02T17:41:09+02:00',
  language: 'fr',
};

test.each([
  ['docx', /core\.xml$/, {}],
  ['xlsx', /core\.xml$/, {}],
  ['odt', /^meta\.xml$/, { copyright: '©', publisher: 'P' }],
  ['epub', /\.opf$/, { copyright: '©', publisher: 'P', series: 'S & T' }],
])('%s holds its edits, and only its properties change', async (extension, part, more) => {
  const { write, set, unset, fields } = editSandbox();
  const path = write(`a.${extension}`, office(extension));
  const before = await fields(path);
  const values = { ...VALUES, ...more };
  const result = await set(path, values);
  expect(result).toMatchObject({ notes: [], errors: [], writes: [{ scribe: 'embedded' }] });
  expect(await fields(path)).toEqual({ ...before, ...values });
  expect(messages(await unset(path, ['description', 'creator', 'tags', 'date']))).toBe('');
  expect(Object.keys(await fields(path))).not.toContain('creator');
  const others = (content) => membersOf(content).map((one) => (part.test(one[0]) ? one[0] : one));
  expect(others(readFileSync(path))).toEqual(others(office(extension)));
});

test('a document without properties gets them, and its lists name the new part', async () => {
  const { write, set, fields } = editSandbox();
  const path = write(
    'a.docx',
    zip({ '[Content_Types].xml': '<Types/>', 'word/document.xml': '<a/>' }),
  );
  const { writes } = await set(path, ['title=T']);
  expect([await fields(path), writes[0].alsoChanged.length]).toEqual([{ title: 'T' }, 2]);
  expect(partOf(path, '[Content_Types].xml')).toContain('PartName="/docProps/core.xml"');
  expect(partOf(path, '_rels/.rels')).toContain('Target="docProps/core.xml"');
});

test("a book's author keeps its role, and one that goes takes its own along", async () => {
  const { write, set, unset, fields } = editSandbox();
  const author = (name) =>
    `<dc:creator id="${name}">${name}</dc:creator><!-- <a> --><meta refines="#${name}" property="role">${name}'s</meta>`;
  const path = write('a.epub', epub(`<dc:title>T</dc:title>${author('Ann')}${author('Bo')}`));
  const { writes } = await set(path, { creator: ['Cy', 'Bo'] });
  expect((await fields(path)).creator).toEqual(['Cy', 'Bo']);
  expect(writes[0].alsoChanged).toEqual([
    { tag: 'meta[role]', old: ["Ann's", "Bo's"], new: "Bo's" },
  ]);
  expect(partOf(path, 'book/package.opf')).toContain('<dc:creator id="Bo">');
  expect(messages(await unset(path, 'title'))).toContain('requires a title');
});

test.each([
  ['a.docx', docx({ parts: { '_xmlsignatures/sig1.xml': '<SignatureValue/>' } })],
  ['a.odt', odt('', { 'META-INF/documentsignatures.xml': '<SignatureValue/>' })],
])('the signed %s gets a sidecar', async (name, content) => {
  needs('perl');
  const { write, set, fields, names } = editSandbox();
  const path = write(name, content);
  expect((await set(path, ['title=T'])).notes).toEqual([expect.stringContaining('signed')]);
  expect([names(), await fields(path)]).toEqual([[name, `${name}.xmp`], { title: 'T' }]);
  expect(readFileSync(path)).toEqual(content);
});

test('values that an earlier edit left in xattrs follow the embedded ones', async () => {
  const { write, set, fields } = editSandbox();
  const path = write('a.docx', docx());
  await set(path, ['title=Old', 'tags=a,b'], { to: 'xattr' });
  expect(places(await set(path, ['title=New', 'tags=+c,-a']))).toEqual(['embedded', 'xattr']);
  expect(await fields(path)).toEqual({ title: 'New', tags: ['b', 'c'] });
  expect(getfattr(path, 'user.dublincore.title')).toBe('New');
});

describe('video', () => {
  const values = {
    ...{ ...VALUES, rating: -1, latitude: -33.8568, longitude: 151.2153, location: 'Port' },
    ...{ people: ['Zoë'], composer: ['A', 'B'], album_artist: ['C'], publisher: 'P', series: 'S' },
  };

  test.each([
    ['mp4', 'ItemList:Title'],
    ['mov', 'Keys:Title'],
  ])('%s holds its edits, and gives them up again', async (extension, title) => {
    needs('perl');
    const { write, set, unset, fields } = editSandbox({ miners: { place: false } });
    const path = write(`a.${extension}`, sample(extension));
    const result = await set(path, values);
    expect(result).toMatchObject({ notes: [], errors: [], writes: [{ scribe: 'embedded' }] });
    expect(await fields(path)).toMatchObject(values);
    expect(exiftool(path)).toMatchObject({ [title]: values.title, 'XMP-dc:Subject': values.tags });
    expect(messages(await unset(path, Object.keys(values)))).toBe('');
    expect(Object.keys(await fields(path)).filter((field) => field in values)).toEqual([]);
  });

  test('one over the limit gets a sidecar, unless it is asked for', async () => {
    needs('perl');
    const { write, set, names } = editSandbox({ scribes: { embedded: { videoLimit: 100 } } });
    const path = write('a.mp4', sample('mp4'));
    expect(places(await set(path, ['title=New']))).toEqual(['sidecar']);
    expect([names(), readFileSync(path)]).toEqual([['a.mp4', 'a.mp4.xmp'], sample('mp4')]);
    expect(places(await set(path, ['tags=a'], { to: 'embedded' }))).toEqual(['embedded']);
  });
});
