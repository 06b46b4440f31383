import { expect, test } from 'vitest';
import { pickForMusic, pickWithoutJunk } from '../../../miners/lib/junk.js';
import { plainText } from '../../../miners/lib/markup.js';

const picked = (field, value, pick = pickWithoutJunk) => pick({ value }, { [field]: ['value'] });

test.each([
  ['title', 'PowerPoint Presentation'],
  ['title', 'Présentation PowerPoint'],
  ['title', 'Folie 1'],
  ['title', 'Untitled Document'],
  ['creator', 'Microsoft Office User'],
  ['creator', 'Utilisateur de Microsoft Office'],
  ['description', 'DSC00042'],
  ['copyright', 'KODAK DC240 ZOOM DIGITAL CAMERA'],
  ['date', '1601-01-01T00:00:00Z'],
  ['date', '0101-01-01T00:00:00+00:00'],
  ['date', '1970-01-01T01:00:00+01:00'],
  ['date', '1904:01:01 00:00:00'],
  ['url', '/news/1'],
  ['url', 'index.html'],
  ['lens', '----'],
  ['lens', '0.0 mm f/0.0'],
  ['language', 'x-unknown'],
])('%s: %s is junk', (field, value) => expect(picked(field, value)).toEqual({}));

test.each([
  ['title', 'A PowerPoint Presentation on Owls'],
  ['title', 'Slide 12'],
  ['description', '1984'],
  ['date', '1601'],
  ['date', '1970-01-01'],
  ['url', 'example.org/news'],
])('%s: %s is meant', (field, value) => expect(picked(field, value)).toEqual({ [field]: value }));

test('junk gives way to the next key, and to the other items of a list', () => {
  const raw = { a: 'Slide 1', b: 'Owls', by: ['Windows User', 'Ann'] };
  const fields = pickWithoutJunk(raw, { title: ['a', 'b'], creator: ['by'] });
  expect(fields).toEqual({ title: 'Owls', creator: ['Ann'] });
});

test('a song may be untitled', () => {
  expect(picked('title', 'Untitled', pickForMusic)).toEqual({ title: 'Untitled' });
});

test.each([
  ['<p>One <b>owl</b>.</p><p>Two&nbsp;&amp;amp; three</p>', 'One owl. Two & three'],
  ['&lt;p&gt;K&amp;ouml;ln&lt;/p&gt;', 'Köln'],
  ['The <div> element, if a < b & c > d', 'The <div> element, if a < b & c > d'],
])('the description %s reads %s', (written, text) => expect(plainText(written)).toBe(text));
