import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import xattr from '../../miners/xattr/index.js';
import { setXattr } from '../../src/fs/xattr.js';
import { mineFile } from '../support/mine.js';
import { scratch, write } from '../support/sandbox.js';

function mine(attributes, settings) {
  const path = write(join(scratch(), 'a.txt'), 'text');
  const fd = openSync(path, 'r');
  for (const [name, value] of Object.entries(attributes)) {
    setXattr(fd, `user.${name}`, Buffer.from(value));
  }
  closeSync(fd);
  return mineFile(xattr, path, settings);
}

test.each([
  [
    { 'xdg.tags': '007, b', tags: 'b,c', 'dublincore.subject': 'd' },
    { tags: ['007', 'b', 'c', 'd'] },
  ],
  [{ 'xdg.comment': 'a', 'dublincore.description': 'b' }, { description: 'a' }],
  [{ 'xdg.origin.url': 'a', 'xdg.referrer.url': 'b' }, { url: 'a' }],
  [{ 'xdg.referrer.url': 'b' }, { url: 'b' }],
  [
    { 'dublincore.source': 'a', 'dublincore.rights': 'b' },
    { url: 'a', copyright: 'b' },
  ],
  [
    { 'dublincore.date': '2 June 2019', 'dublincore.creator': 'A' },
    { date: '2019-06-02', creator: ['A'] },
  ],
  [{ 'baloo.rating': '7' }, { rating: 3.5 }],
  [{ 'baloo.rating': '', rating: '4' }, { rating: 4 }],
  [
    { Title: 'a\0', author: 'A', count: '3', other: 'x' },
    { title: 'a', creator: ['A'], count: 3 },
  ],
  [{ title: Buffer.from('Café', 'latin1') }, { title: 'Café' }],
  [{}, undefined],
])('%j', async (attributes, fields) => {
  expect((await mine(attributes, { fields: { count: 'number' } })).fields).toEqual(fields);
});

test('raw holds every text and no binary value', async () => {
  const { raw } = await mine({
    other: '日本',
    title: Buffer.of(1, 0, 2),
    sum: Buffer.of(255, 254),
  });
  expect(raw).toEqual({ 'user.other': '日本' });
});

test('a value that does not fit is reported and leaves the others', async () => {
  expect(await mine({ 'baloo.rating': '11', date: 'soon', title: 'kept' })).toMatchObject({
    fields: { title: 'kept' },
    errors: [
      expect.stringMatching(/^user.date: "soon" is not a date/),
      'user.baloo.rating: "11" is not a number from 0 to 10',
    ],
  });
});

/** A binary property list of one array of texts in UTF-16. */
function propertyList(texts) {
  const array = Buffer.of(0xa0 + texts.length, ...texts.map((_, at) => at + 1));
  const strings = texts.map((text) =>
    Buffer.concat([Buffer.of(0x60 + text.length), Buffer.from(text, 'utf16le').swap16()]),
  );
  const parts = [Buffer.from('bplist00'), array, ...strings];
  const ends = parts.map((_, at) => Buffer.concat(parts.slice(0, at + 1)).length);
  const trailer = Buffer.alloc(32);
  Object.assign(trailer, { 6: 1, 7: 1, 15: texts.length + 1, 31: ends.pop() });
  return Buffer.concat([...parts, Buffer.from(ends), trailer]);
}

const FINDER_TAGS = propertyList(['Grün\n2', 'Roe, Jo']);

test.each([
  ['com.apple.metadata:_kMDItemUserTags', FINDER_TAGS],
  ['DosStream.com.apple.metadata\uf022_kMDItemUserTags:$DATA', [...FINDER_TAGS, 0]],
  [
    'com.apple.metadata:_kMDItemUserTags',
    '<plist><array><string>Gr&#252;n\n2</string><string>Roe, Jo</string></array></plist>',
  ],
])('reads Finder tags from %s', async (name, value) => {
  const { fields } = await mine({ [name]: value, 'xdg.tags': 'a' });
  expect(fields).toEqual({ tags: ['a', 'Grün', 'Roe, Jo'] });
});

test('reports Finder tags that are cut short', async () => {
  const { errors } = await mine({
    'com.apple.metadata:_kMDItemUserTags': FINDER_TAGS.subarray(0, 20),
  });
  expect(errors).toEqual([expect.stringContaining('the property list is damaged')]);
});
