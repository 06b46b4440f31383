/** Random records and queries over a small vocabulary, so that they often meet. */
import fc from 'fast-check';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { pathKeys } from '../../src/model/record.js';
import { matches } from '../../src/query/evaluate/matches.js';
import { compareCounts, compareRanked, sortKeysOf } from '../../src/query/evaluate/order.js';
import { valuesOf } from '../../src/query/evaluate/subjects.js';
import { parseQuery } from '../../src/query/parse/parse.js';

const NOW = Date.parse('2024-03-10T12:00:00Z');
const LONG = 'x'.repeat(47);
const ODD_FIELD = 'k'.repeat(2500);

export const FIELDS = {
  ...COMMON_FIELDS,
  note: 'text',
  count: 'number',
  due: 'date',
  [ODD_FIELD]: 'text',
};
export const parse = (query, fields = FIELDS) =>
  parseQuery(query, { fields, now: NOW, pathsOf: (path) => [path] });

const of = fc.constantFrom;
const word = of(
  ...[
    'red',
    'Red',
    'fox',
    'foxes',
    'a',
    'café',
    'cafe\u0301',
    'Straße',
    '東京',
    '京都',
    '😀',
    '++',
  ],
  ...['7', '007', '-2.50', '2019', '2019-06-02', LONG, `${LONG}😀b`, `${LONG}y`, 'z'.repeat(2100)],
  ...['RedFox7', 'XMLFox', 'Müller', '1/250', '7%_\\a', '1910s'],
);
const text = fc
  .tuple(fc.array(word, { minLength: 1, maxLength: 3 }), of(' ', ' ', '-', '\n', '\x01', ''))
  .map(([words, gap]) => words.join(gap));
const DATES = [
  '2019',
  '2019-01',
  '2019-06',
  '2019-06-02',
  '2019-06-02T17:41',
  '2020-01-01',
  '1901',
  ...['c. 2019', '2010s', '1901-2019', '2019-06-01/2019-06-10', '2018-12/2019-01'],
];
const date = of(...DATES, '2019-06-02T17:41:09+02:00', '2019-12-31T23:59:59.5Z');
const NUMBERS = [-2.5, 0, 1, 4, 4.5, 7, 2019, 1e21];
const number = of(...NUMBERS);
const FOLDERS = [
  '/a',
  '/a/b',
  '/a b',
  '/a.b/red',
  '/é',
  '/RedFox/Müller',
  '/\udcff',
  '/\ufffd',
  `/${'d/'.repeat(160)}e`,
];
const time = of(-1500, 0, 999, NOW - 1, NOW, NOW + 1, NOW - 86_400_500, NOW - 86_400_000).map(
  (ms) => new Date(ms).toISOString(),
);
const optional = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });

/** A record without its id. */
export const randomRecord = fc
  .record({
    folder: of(...FOLDERS, ''),
    name: fc.tuple(
      of('red', 'Fox 7', '東京', 'IMG', 'redFox'),
      fc.nat(400),
      of('.jpg', '.JPG', '.tar.gz', ''),
    ),
    size: fc.oneof(of(0, 7, 1024), fc.nat(5000)),
    mtime: time,
    indexed: time,
    mime: of('image/jpeg', 'text/html', 'application/pdf'),
    fields: optional({
      title: text,
      tags: fc.uniqueArray(text, { minLength: 1, maxLength: 3 }),
      note: text,
      [ODD_FIELD]: word,
      date,
      due: date,
      rating: of(0, 4, 4.5),
      count: fc.oneof(number, of('7', 'red')),
      latitude: of(48.85, 48.9, 0, 89.99),
      longitude: of(2.35, 2.4, 179.99, -179.99),
    }),
    raw: optional({
      html: optional({ Author: text, 'og:title': fc.array(text, { maxLength: 2 }) }),
      exif: optional({ ISO: number, Deep: optional({ on: fc.boolean(), date, text }) }),
    }),
    errors: of([], [], [{ miner: 'pdf', message: 'red fox' }]),
  })
  .map(({ folder, name, ...rest }) => ({
    host: 'here',
    ...pathKeys(`${folder}/${name.join('')}`),
    ...rest,
    sources: {},
  }));

const RAW = ['html::author', 'html::og:title', 'exif::iso', 'exif::deep'];
const TEXTS = ['title', 'tags', 'note', 'name', 'path', 'errors', ODD_FIELD, ...RAW];
export const randomName = of(
  ...[...TEXTS, 'date', 'due', 'rating', 'count', 'year', 'month'],
  ...['size', 'mtime', 'indexed', 'id', 'ext', 'mime', 'type', 'host'],
);

/** The text of a sort by one to three keys. */
export const randomSort = fc
  .array(fc.tuple(of('', '-'), randomName), { minLength: 1, maxLength: 3 })
  .map((keys) => keys.map((key) => key.join('')).join());

const join = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const comparison = of(':', '=', '!=', '<', '<=', '>', '>=');
const value = join(
  fc
    .oneof(
      word,
      word,
      text,
      of('fo', 'caf', '京', 'true', 'x'.repeat(40), 'mueller', 'xml', 'fox7'),
    )
    .map((v) => `"${v.replaceAll('\\', '\\\\')}"`),
  of('', '', '*'),
);
const pattern = fc.oneof(
  of(
    '*ox',
    '*o*',
    'f?x',
    '?ed',
    'r*x7',
    '*xy',
    '*zzz',
    'xxx*y',
    '*.jpg',
    'red*.jp?',
    '*京',
    '東*😀',
    '???',
  ),
  fc
    .array(of('*', '*', '?', 'red', 'fox', 'e', 'x', '7', '-', '_', '%', '京', '😀'), {
      minLength: 2,
      maxLength: 4,
    })
    .map((pieces) => pieces.join('').replace(/^-+/, 'a')),
);
const condition = fc.oneof(
  value,
  pattern,
  { weight: 2, arbitrary: join(of(...TEXTS, 'ext', 'mime'), of(':', '='), pattern) },
  join(of('year', 'month'), comparison, of('2019', '2019-06', '2015', '2010s')),
  of('month:6', 'year:20*', 'date:2015 date<2020', 'date:2019-06-05', 'due:1905..1910', 'in:/a*'),
  join(of('exif::iso', 'html::author', 'note'), of(':1..7', '<=1/250', ':1/250', ':4.5..', ' > 4')),
  of('type:document', 'type:photo', 'type:jpg,html', 'type:raw', 'ext:jpg,gz'),
  { weight: 4, arbitrary: join(of(...TEXTS), of(':', ':', '='), value) },
  join(of('rating', 'count', 'size', 'id', 'note', 'exif::iso'), comparison, of(...NUMBERS, 8200)),
  join(of('date', 'due', 'tags', 'exif::deep'), comparison, date),
  join(of('mtime', 'indexed'), comparison, fc.oneof(time, of('-1d', '1970', '2024-03-10'))),
  join(of('has:'), randomName),
  of(...FOLDERS, '/', '/a/red1.jpg').map((folder) => `in:"${folder}"`),
  of('near:48.85,2.35,5km', 'near:48.85,2.35,0m', 'near:0,180,2km', 'near:90,0,9km'),
  of('type:image', 'type:pdf', 'mime:text/*', 'ext:jpg', 'ext:tar.gz', 'host:here', 'host:nas'),
  of('size>7 size<=1024', 'date>=2019-06 date<2020', 'count>1 count<7', 'path=/a/red1.jpg'),
);

/** The text of a valid query. */
export const randomQuery = fc
  .letrec((tie) => ({
    query: fc.oneof(
      { maxDepth: 3 },
      { weight: 3, arbitrary: condition },
      join(of('-('), tie('query'), of(')')),
      join(of('('), tie('query'), of(' ', ' OR '), tie('query'), of(')')),
    ),
  }))
  .query.filter((query) => query.length < 8000);

export function plainFind(records, query, sort?) {
  return records
    .filter((record) => matches(query, record))
    .map((record) => ({ record, path: record.path, keys: sortKeysOf(record, sort) }))
    .sort((a, b) => compareRanked(a, b, sort))
    .map(({ record }) => record);
}

export function plainValues(records, subject) {
  const counts = new Map();
  for (const value of records.flatMap((record) => valuesOf(record, subject))) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return Array.from(counts, ([value, count]) => ({ value, count })).sort(compareCounts);
}

export async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}
