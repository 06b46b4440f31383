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
