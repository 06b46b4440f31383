import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { matches } from '../../src/query/evaluate/matches.js';
import { wordsOf } from '../../src/text/words.js';
import { parse } from '../support/queries.js';

const record = {
  ...{
    id: 7,
    host: 'NAS',
    path: '/my photos/Été/IMG_0042.tar.gz',
    size: 1536,
    mime: 'image/svg+xml',
  },
  ...{ mtime: '2024-03-08T23:30:00.000Z', indexed: '2024-03-10T11:00:00.000Z', sources: {} },
  fields: {
    title: 'Do not disturb the "red" fox at 17:41',
    creator: ['Søren O’Brien', 'Verne, Jules'],
    tags: ['C++', 'cafe\u0301', '東京タワー', '🦊'],
    url: 'https://example.org/Fox_(animal)?a=1',
    date: '2019-06-02T23:41:09-07:00',
    ...{ rating: 4, duration: 90, latitude: 10, longitude: 179.99, note: '007', count: -2.5 },
  },
  raw: { html: { 'og:title': 'Moon', Link: 'http://a.b/c' }, exif: { ISO: 800, FNumber: 2.8 } },
  errors: [{ miner: 'pdf', message: 'timed out' }],
};

afterEach(() => vi.unstubAllEnvs());

test.each([
  ...['', 'FOX red', '"red fox"', "title:'red fox'", 'title:“red fox”', 'title:"red fo"*', '0042'],
  ...[
    'TAG:café',
    'tags=CAFÉ',
    'author:soren',
    `author="soren o'brien"`,
    'tags=c++',
    'tags:京タ',
    '🦊',
  ],
  ...['https://example.org/Fox_(animal)', '(url=https://example.org/Fox_(animal)?a=1)', '17:41'],
  ...[
    'do not disturb',
    'cat or fox',
    'fox AND NOT(cat)',
    'not tags:cat',
    '--fox',
    'cat dog OR fox',
  ],
  ...['date:2019-06-02', 'date<=2019', 'date:2019-06-02T23:41', 'date:"2 June 2019"', 'date<-1y'],
  ...[
    'size=1.5KB',
    'size:1k..2k',
    'size:..1536',
    'rating:>=4',
    'rating!=5',
    'count<-2',
    'duration=1:30',
  ],
  ...['mtime>-2d', 'mtime:-7d', 'mtime:2024-03-09T00:30+01:00', 'indexed>-61min', 'note=007'],
  ...[
    'type:image',
    'type:svg',
    'mime:image/*',
    'ext:.GZ',
    'ext:tar.gz',
    'host:nas',
    'errors:timed',
  ],
  ...['in:"/my photos"', 'path:ete', 'has:author', 'has:exif::iso', 'exif::ISO', 'title:*', 'id:7'],
  ...['html::og:title:moon', 'html::og:title=Moon', 'HTML::link:http://a.b/c', 'exif::iso>400'],
  ...['exif::fnumber:2.8', 'exif::iso:800', 'near:10,-179.99,3km', 'fields.note:007'],
  String.raw`title="do not disturb the \"red\" fox at 17:41"`,
])('%s matches', (query) => expect(matches(parse(query), record)).toBe(true));

test.each([
  ...[
    'fo',
    '"fox red"',
    '"brien verne"',
    'title=fox',
    'tags=c',
    'tags:京都',
    '2019',
    'fox -red',
    '"or"',
  ],
  ...['cat (dog OR fox)', 'date:2019-06-03', 'date>2019', 'date<2019-06', 'rating>4', 'rating<4'],
  ...['size>1.5KB', 'mtime>-1d', 'note=7', 'note:7', 'type:text', 'ext:tar', 'in:/my', 'has:album'],
  ...['html::og:title:sun', 'html::og:moon', 'exif::iso>800', 'near:10,-179.99,2km', 'constructor'],
])('%s does not match', (query) => expect(matches(parse(query), record)).toBe(false));

test('a date for mtime is local, and one for a field is as written', () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  expect(matches(parse('mtime:2024-03-09 mtime:yesterday date:2019-06-02'), record)).toBe(true);
  vi.stubEnv('TZ', 'America/Chicago');
  expect(matches(parse('mtime:2024-03-08 date:2019-06-02'), record)).toBe(true);
});

test.each([
  [['title:red fox', 'rating>3'], true],
  [['title:fox red', 'rating>3'], false],
  [['-title:fox red', 'rating>3'], true],
  [['tags:café fox'], true],
  [['creator=Verne, Jules'], true],
  [['in:/my photos', 'fox'], true],
  [['date:2 June 2019'], true],
  [['rating>3 fox', 'type:image disturb'], true],
  [['(', 'cat', 'OR', 'fox', ')'], true],
])('the shell arguments %j give %s', (args, expected) => {
  expect(matches(parse(args), record)).toBe(expected);
});

test.each([
  ['fox titel:red', 'did you mean "title"? (at character 5)\n  fox titel:red\n      ^^^^^^^^^'],
  ['has:latitud', 'did you mean "latitude"?'],
  ['taken:2008', 'did you mean "date"?'],
  ['constructor:x', 'unknown field "constructor"'],
  ['__proto__=x', 'unknown field "__proto__"'],
  ['sensitivity:100', 'metamine show --raw FILE'],
  ['a "b', 'quote is never closed (at character 3)'],
  ['(a b', 'bracket is never closed (at character 1)'],
  ['a) b', 'closes nothing (at character 2)'],
  ['a OR', 'missing after "OR"'],
  ['OR a', 'missing before "OR"'],
  ['()', 'missing before ")"'],
  ['title: tags:fox', 'a value must follow title:'],
  ['rating >', 'a value must follow rating>'],
  ['ratng >= 4', 'did you mean "rating"?'],
  ['>= 4', 'a field must come before >='],
  ['rating:5..3', 'write 3..5'],
  ['date:2020..2019', 'ends before it begins'],
  ['type:documnet', 'did you mean "document"?'],
  ['month:13', 'not a month'],
  ['month>6', 'not a month'],
  ['exposure<1/0', 'not a number'],
  ['size:1?', 'takes no * or ?'],
  ['rating>good', '"good" is not a number'],
  ['size>10XB', 'a size such as 10MB'],
  ['date:2019-13', 'month that does not exist'],
  ['mtime>-7m', 'the units are'],
  ['near:91,0', 'latitude, longitude, radius'],
  ['ext>3', 'ext is text'],
  ['x'.repeat(8193), 'the limit is 8192'],
  [`${'('.repeat(33)}a${')'.repeat(33)}`, 'the limit is 32 levels'],
  [`${'-'.repeat(8000)}a`, 'the limit is 32 levels'],
])('refuses case %#', (query, message) => {
  expect(() => parse(query)).toThrow(message);
});

test('any text is either a query or refused as one', () => {
  const piece = fc.constantFrom(
    ...'()"\'\\:=<>!*-., 1é',
    '::',
    'OR',
    'not',
    'date',
    'in',
    'has',
    'size',
    'title',
  );
  const text = fc.array(piece, { maxLength: 9 }).map((pieces) => pieces.join(''));
  const property = fc.property(fc.oneof(text, fc.array(text, { maxLength: 3 })), (query) => {
    try {
      matches(parse(query), record);
    } catch (error) {
      expect(error).toMatchObject({ code: 'QUERY', message: expect.stringMatching(/\^$/) });
    }
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});

test.each([
  ['Crème BRÛLÉE', 'creme brulee'],
  ['Straße İstanbul Łódź', 'strasse istanbul lodz'],
  ['ΟΔΌΣ Ёж', 'οδοσ еж'],
  ['ＡＢＣ ｶﾞｽ ﬁn', 'abc ガ ス fin'],
  ['iPhone用 한국'.normalize('NFD'), 'iphone 用 한 국'],
  ['हिन्दी שָׁלוֹם', 'हिन्दी שלום'],
  ['co\u00adop a\0b \udcff', 'coop a b'],
])('the words of %s', (text, words) => expect(wordsOf(text).join(' ')).toBe(words));
