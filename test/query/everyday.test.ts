/** What people type without having read the manual. */
import { expect, test } from 'vitest';
import { matches } from '../../src/query/evaluate/matches.js';
import { parseName, parseSort } from '../../src/query/parse/names.js';
import { otherWordingsOf } from '../../src/text/wordings.js';
import { FIELDS, parse, plainFind, plainValues } from '../support/queries.js';

const file = (name, mime, fields = {}, raw = {}) => ({
  ...{ id: 1, host: 'here', path: `/files/Summer2019/${name}`, size: 2048, mime, fields, raw },
  ...{ mtime: '2024-03-08T23:30:00.000Z', indexed: '2024-03-10T11:00:00.000Z' },
  ...{ sources: {}, errors: [] },
});

const FILES = {
  report: file('AnnualReport2019.pdf', 'application/pdf', {
    title: 'Mietvertrag Müller',
    date: '1914-1918',
    rating: 5,
  }),
  beach: file(
    'IMG_0042_beachHoliday.jpg',
    'image/jpeg',
    {
      ...{ date: '2019-06-02T17:41', rating: 4, lens: 'EF50mm f/1.8', iso: 160, aperture: 2.8 },
      ...{ exposure: 0.016667, focal_length: 50 },
    },
    { exif: { ISO: 160, ExposureTime: 0.004, FocalLength: 50 } },
  ),
  raw: file(
    'x.NEF',
    'image/x-nikon-nef',
    { date: '1950s', rating: -1, exposure: 0.002 },
    { exif: { ISO: 1600, ExposureTime: '1/500' } },
  ),
  logo: file('logo.svg', 'image/svg+xml', { title: 'Why not', date: 'c. 1952', rating: 4 }),
  song: file('song.mp3', 'audio/mpeg', { title: 'Tom & Jerry: M*A*S*H', disc: 'A', date: '2019' }),
  book: file('b.epub', 'application/epub+zip', { title: 'الكتاب', isbn: '978-3-16-148410-0' }),
};

const namesOf = (records) =>
  records.map((record) => Object.keys(FILES).find((name) => FILES[name] === record)).join(' ');

const cases = (finds: string, ...queries) => queries.map((query) => [query, finds]);

test.each([
  ...cases('report', 'rating > 4', 'rating> 4', 'rating >4', 'rating == 5', 'rating => 5'),
  ...cases('report', 'rating: > 4', ['rating', '>=', '5'], ['rating >= 5 annual'], 'title: müller'),
  ...cases('report', 'title : müller', 'rating: 4.5 .. 5', 'size > 1 KB ext = pdf', 'rating:5/5'),
  ...cases('raw', 'rating:-1', 'rating = -1', 'rating:rejected', 'exif::ISO > 200'),
  ...cases('song', 'tom & jerry', 'Tom - Jerry', 'tom && jerry', 'nothing || jerry'),

  ...cases('report book', 'type:document', 'type:Documents', 'ext:pdf,epub', 'ext:pdf, epub'),
  ...cases('report book', 'ext:{pdf,epub}', 'ext:*.pdf|*.epub', 'type:pdf,book'),
  ...cases('beach raw', 'type:photo', 'type:jpg,nef'),
  ...cases('beach raw logo', 'type:image', 'type:pictures'),
  ...cases('beach', 'type:jpg', 'type:.JPG', 'type:jpeg', 'ext:jp?', 'ext:j*g'),
  ...cases('raw', 'type:raw'),
  ...cases('song', 'type:music', 'type:mp3'),

  ...cases('report', 'report', 'annual', 'annualreport', 'AnnualReport2019', 'name:2019'),
  ...cases('report', 'report2019', '"annual report"', 'rep*', 'mueller', 'muller'),
  ...cases('beach', 'beach', 'path:holiday', '50mm', 'lens:50', 'path:summer name:img'),
  ...cases('book', 'كتاب', 'الكتاب', 'isbn:9783161484100', 'isbn:978-3-16-148410-0'),
  ...cases('', 'name:3', 'name:mp', '"report annual"', 'epor'),

  ...cases(
    'report',
    '*vertrag*',
    '*vertrag',
    'm?ller',
    'mi*ag',
    'title=*müller',
    '*port',
    '?üller',
  ),
  ...cases('beach', 'IMG*.jpg', 'name=*.jpg', 'name:img*day*', 'IMG_00??', '*img*beach*'),
  ...cases('beach', 'path=/files/*/IMG*', 'in:/files/Sum* *.jpg', 'img_*_beach'),
  ...cases('beach', '/files/Summer2019 beach'),
  ...cases('', '/other beach'),
  ...cases('logo', 'why?', 'title=why?not'),
  ...cases('song', 'M*A*S*H', 'M**A'),
  ...cases('', '"*vertrag*"', 'title="*müller"', 'm?llers', 'mu?', 's*3', 'IMG_0042?', 'in:/f*/x'),

  ...cases('beach', 'exif::ISO:100..200', 'exif::ExposureTime:1/250', 'exif::FocalLength:50mm'),
  ...cases('beach raw', 'exif::ExposureTime<=1/250', 'exif::ExposureTime:1/500..1/250'),
  ...cases('raw', 'exif::ExposureTime<1/250', 'exposure<1/250', 'exposure:1/500s'),
  ...cases('beach', 'exposure:1/60', 'aperture:f/2.8', 'aperture<f4', 'aperture:f/2..f/4'),
  ...cases('beach', 'focal_length:50mm', 'focal_length = 50 mm', 'iso:100..200'),
  ...cases('song', 'disc:A'),

  ...cases('report', 'date:1916', 'date:1910s', 'date:1914-1918', 'year:1918', 'date=1910s'),
  ...cases('raw logo', 'date:1950s', 'date:1952', 'date:c. 1952', 'date:1950..1959'),
  ...cases('raw', 'date:1955-03'),
  ...cases('', 'date=1916', 'date:1919', 'date<1916', 'date:1960s', 'month:7'),
  ...cases('beach song', 'year:2019', 'year >= 2000', 'year:20*', 'date.year=2019'),
  ...cases('beach', 'month:2019-06', 'month:6', 'month:june', 'has:month'),
])('%j finds "%s"', (query, finds) => {
  const tree = parse(query);
  expect(namesOf(Object.values(FILES).filter((record) => matches(tree, record)))).toBe(finds);
});

test.each([
  ['-rating,date', 'report logo beach raw song book'],
  ['-rating, -date', 'report beach logo raw song book'],
  ['year,name:desc', 'report raw logo song beach book'],
  ['-exif::ISO,ext', 'raw beach book song report logo'],
  ['exif::ExposureTime', 'raw beach report book logo song'],
])('sorting by %s gives %s', (keys, order) => {
  expect(namesOf(plainFind(Object.values(FILES), parse(''), parseSort(keys, FIELDS)))).toBe(order);
});

test('a file counts for one year, and for a month only if its date has one', () => {
  const counted = (name) =>
    plainValues(Object.values(FILES), parseName(name, FIELDS).subject).map(Object.values).join(' ');
  expect(counted('year')).toBe('2019,2 1914-1918,1 1950s,1 1952,1');
  expect(counted('month')).toBe('2019-06,1');
});

test('a pattern with many stars takes no backtracking', () => {
  const record = file('a', 'text/plain', { title: 'a'.repeat(5000) });
  expect(matches(parse(`${'*a'.repeat(200)}b`), record)).toBe(false);
});

test.each([
  ['XMLParser', ['xml parser']],
  ['ÉtéÀParis', ['ete a paris']],
  ['iPhone12', ['i phone12', 'iphone 12', 'i phone 12']],
  ['S01E02', ['s 01e 02', 's01 e02', 's 01 e 02']],
  ['PDFs song.mp3', []],
  ['3fa9c1d2 d41d8cd98f00b204e9800998ecf8427e', []],
])('the other wordings of %s are %j', (text, wordings) => {
  expect(otherWordingsOf(text).map((words) => words.join(' '))).toEqual(wordings);
});
