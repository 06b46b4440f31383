import { expect, test } from 'vitest';
import media from '../../../miners/media/index.js';
import { jpeg, tiff } from '../../support/images.js';
import {
  be,
  box,
  bytes,
  FILE_TYPE,
  flac,
  movieBox,
  mp3,
  mp4Text,
  zeros,
} from '../../support/media.js';
import { mineContent } from '../../support/mine.js';

const MUSIC = { album_artist: ['Band'], composer: ['Bach, J. S.'], disc: 2, publisher: 'Label' };
const legacy = (hex) => bytes(0, Buffer.from(hex, 'hex'));
/** 2022-01-01T04:30:00Z */
const created = 3_723_856_200;
const movie = (...parts) => bytes(FILE_TYPE, movieBox({ created }, box('udta', parts)));
const items = (...list) => box('meta', zeros(4), box('ilst', list));
const nikonText = (tag, text) => bytes(be(tag), be(2, 2), be(text.length, 2), text);

test.each([
  [
    'a.mp3',
    mp3([
      ['TPE2', 'Band'],
      ['TCOM', 'Bach, J. S.'],
      ['TPOS', '2/3'],
      ['TPUB', 'Label'],
    ]),
    MUSIC,
  ],
  [
    'a.flac',
    flac(['ALBUMARTIST=Band', 'COMPOSER=Bach, J. S.', 'DISCNUMBER=2', 'LABEL=Label']),
    MUSIC,
  ],
  [
    'a.flac',
    flac(['GENRE=Folk, World, & Country', 'TRACKNUMBER=B2', 'RATING=-1']),
    { genre: ['Folk, World, & Country'], track: 202, rating: -1 },
  ],
  [
    'a.mp3',
    mp3([
      ['TCON', 'CR'],
      ['TDRC', '2019-06-02T17'],
    ]),
    { genre: ['Cover'], date: '2019-06-02T17:00' },
  ],
  [
    'a.mp3',
    mp3([
      ['TIT2', legacy('c7e8ecedffff20e4eef0eee3e0')],
      ['TPE1', legacy('d5eef0')],
    ]),
    { title: 'Зимняя дорога', creator: ['Хор'] },
  ],
  ['a.mp4', movie(box('date', '2021-12-31T20:29:00-0800')), { date: '2021-12-31T20:29:00-08:00' }],
  [
    'a.mp4',
    movie(
      items(box('----', box('name', zeros(4), 'com.samsung.android.utc_offset'), mp4Text('-0800'))),
    ),
    { date: '2021-12-31T20:30:00-08:00' },
  ],
  [
    'a.mov',
    movie(
      box(
        'CNTH',
        box(
          'CNDA',
          jpeg({
            exif: tiff({ Make: 'Canon', Exif: { DateTimeOriginal: '2021:12:31 20:30:00' } }),
          }),
        ),
      ),
    ),
    { date: '2021-12-31T20:30:00', make: 'Canon', width: 1920 },
  ],
  [
    'a.mov',
    movie(
      box(
        'NCDT',
        box(
          'NCTG',
          nikonText(2, 'D1'),
          nikonText(0x12, '2021:12:31 20:30:00'),
          nikonText(0x19, '-08:00'),
        ),
      ),
    ),
    { date: '2021-12-31T20:30:00-08:00', model: 'D1' },
  ],
  [
    'a.mp4',
    movie(
      box(
        'meta',
        zeros(4),
        box('xml ', zeros(4), '<NonRealTimeMeta><CreationDate value="2021-12-31T20:30:00-08:00"/>'),
      ),
    ),
    { date: '2021-12-31T20:30:00-08:00' },
  ],
])('reads case %#', async (name, content, fields) => {
  expect(await mineContent(media, name, content)).toMatchObject({ fields, errors: [] });
});

test('a voice memo takes the time of its recording, and a song does not', async () => {
  const audio = (...parts) =>
    Buffer.from(
      movie(...parts)
        .toString('latin1')
        .replace('vide', 'soun'),
      'latin1',
    );
  const dateOf = async (content) => (await mineContent(media, 'a.m4a', content)).fields.date;
  expect(await dateOf(audio())).toBe('2022-01-01T04:30:00Z');
  expect(await dateOf(audio(items(box('©alb', mp4Text('Suites')))))).toBeUndefined();
});

test('text in a code page that cannot be told is reported', async () => {
  const { errors } = await mineContent(media, 'a.mp3', mp3([['TIT2', legacy('e4eeec')]]));
  expect(errors).toEqual([expect.stringMatching(/^ID3v2: TIT2 .*set encoding/)]);
});
