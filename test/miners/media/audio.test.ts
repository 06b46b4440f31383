import { deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import media from '../../../miners/media/index.js';
import {
  apeTag,
  be,
  bytes,
  chunk,
  flac,
  id3v1,
  id3v2,
  le,
  mp3,
  mp3Frames,
  syncsafe,
  utf8,
  zeros,
} from '../../support/media.js';
import { mineContent } from '../../support/mine.js';

const mine = (content, name = 'a.mp3') => mineContent(media, name, content);

describe('ID3', () => {
  test('gives every field, and custom keys under their own name', async () => {
    const { fields, raw } = await mine(
      mp3([
        ['TPE1', 'AC/DC\0Other'],
        ['TCON', '(17)(4)Own'],
        ['TDRC', '2019-06-02T17:41'],
        ['TRCK', '3/12'],
        ['TLAN', 'deu'],
        ['COMM', bytes(0, 'engiTunNORM\0 0000')],
        ['COMM', bytes(0, 'eng\0\x93Hi\x94')],
        ['POPM', bytes('player\0', 196)],
        ['WXXX', bytes(1, '\xff\xfe\0\0https://example.org/')],
        ['TXXX', 'KEYWORDS\0sand, trip'],
        ['TXXX', 'Client\x00007'],
        ['TXXX', '__proto__\0text'],
      ]),
    );
    expect(fields).toEqual({
      ...{ creator: ['AC/DC', 'Other'], genre: ['Rock', 'Disco', 'Own'], date: '2019-06-02T17:41' },
      ...{ track: 3, language: 'deu', description: '“Hi”', rating: 4, url: 'https://example.org/' },
      ...{ tags: ['sand', 'trip'], duration: 1.2 },
    });
    expect(Object.entries(raw)).toContainEqual(['Client', '007']);
    expect(Object.entries(raw)).toContainEqual(['__proto__', 'text']);
  });

  const text = bytes(0, 'Tÿtle');
  const unsynchronise = (all) => bytes(all.toString('latin1').replaceAll('\xff', '\xff\0'));
  const plainSize = (all) => bytes('PRIV', be(300), 0, 0, Buffer.alloc(300, 1), all);
  test.each([
    ['version 2.2', [['TT2', 'Tÿtle']], { version: 2 }],
    ['2.2 names in 2.3', [['TT2\0', 'Tÿtle']], { version: 3 }],
    ['big-endian UTF-16', [['TIT2', bytes(1, Buffer.from('\ufeffTÿtle', 'utf16le').swap16())]], {}],
    ['UTF-8 declared as Latin-1', [['TIT2', bytes(0, utf8('Tÿtle'))]], {}],
    [
      'an unsynchronised tag',
      [['TIT2', 'Tÿtle']],
      { version: 3, flags: 0x80, transform: unsynchronise },
    ],
    ['an unsynchronised frame', [['TIT2', bytes(syncsafe(6), unsynchronise(text)), 3]], {}],
    ['a compressed frame', [['TIT2', bytes(be(6), deflateSync(text)), 0x80]], { version: 3 }],
    [
      'an extended header',
      [['TIT2', text]],
      { flags: 0x40, transform: (all) => bytes(be(6), 1, 0, all) },
    ],
    ['a missing extended header', [['TIT2', text]], { flags: 0x40 }],
    ['plain sizes in 2.4', [['TIT2', text]], { transform: plainSize }],
  ])('reads %s', async (_, frames, options) => {
    expect(await mine(mp3(frames, options))).toMatchObject({
      fields: { title: 'Tÿtle', duration: 1.2 },
      errors: [],
    });
  });

  test('joins the date frames of version 2.3', async () => {
    const frames = Object.entries({ TYER: '2019', TDAT: '0206', TIME: '1741' });
    expect((await mine(mp3(frames, { version: 3 }))).fields.date).toBe('2019-06-02T17:41');
  });

  test('version 2 outranks APE, which outranks version 1', async () => {
    const ape = apeTag({ Title: 'APE', Artist: 'APE' });
    const lyrics = 'LYRICSBEGIN000011LYRICS200';
    const old = id3v1({ title: 'v1', artist: 'v1', year: '1999', track: 4, genre: 8 });
    const { fields } = await mine(bytes(mp3([['TIT2', 'v2']]), ape, lyrics, old));
    expect(fields).toEqual({
      title: 'v2',
      creator: ['APE'],
      date: '1999',
      track: 4,
      genre: ['Jazz'],
      duration: 1.2,
    });
  });

  test('a tag that is cut short gives its first frames', async () => {
    const { fields, errors } = await mine(
      mp3([
        ['TIT2', 'Kept'],
        ['APIC', zeros(900)],
      ]).subarray(0, 200),
    );
    expect(fields).toEqual({ title: 'Kept' });
    expect(errors[0]).toBe('truncated file: it ends inside its ID3v2 tag');
  });

  test('a compression bomb costs only its frame', async () => {
    const bomb = bytes(syncsafe(1), deflateSync(zeros(2 ** 20)));
    const { fields, errors } = await mine(
      mp3([
        ['TALB', bomb, 9],
        ['TIT2', 'Kept'],
      ]),
    );
    expect(fields.title).toBe('Kept');
    expect(errors).toEqual([expect.stringContaining('limits.value')]);
  });
});

const waveFormat = chunk('fmt ', le(1, 2), le(1, 2), le(1000), le(1000), le(1, 2), le(8, 2));
const xing = bytes(mp3Frames(1).subarray(0, 21), 'Xing', be(1), be(5000), zeros(63));
const adts = bytes(0xff, 0xf1, 0x6c, 0x40, 0x04, 0x1f, 0xfc, zeros(25));
const dsf = (tag) =>
  bytes(
    ['DSD ', le(28, 8), le(92 + tag.length, 8), le(92, 8)],
    [
      'fmt ',
      le(52, 8),
      le(1),
      le(0),
      le(2),
      le(2),
      le(2_822_400),
      le(1),
      le(5_644_800, 8),
      le(4096),
      le(0),
    ],
    ['data', le(12, 8), tag],
  );

test.each([
  ['a Xing header', 'mp3', bytes(xing, mp3Frames(3)), 120],
  [
    'frames behind junk',
    'mp3',
    bytes(id3v2([]), zeros(40_000), '\xff\xfb\x14junk', mp3Frames(100)),
    2.4,
  ],
  ['a varying bitrate', 'mp3', bytes(mp3Frames(4000), mp3Frames(4000, 64)), 192],
  ['ADTS frames', 'aac', bytes(Array(100).fill(adts)), 12.8],
  [
    'a streamed WAV',
    'wav',
    bytes('RIFF', le(0), 'WAVE', waveFormat, 'data', le(0xffffffff), zeros(3000)),
    3,
  ],
  ['Musepack 7', 'mpc', bytes('MP+\x07', le(1000), 0, 0, 1, zeros(40)), 24],
  ['Musepack 8', 'mpc', bytes('MPCKSH', 14, zeros(4), 8, 0x85, 0xee, 0, 0, 0x20, 0x10), 2],
  ['DSF', 'dsf', dsf(id3v2([['TIT2', 'a']])), 2],
])('the duration of %s', async (_, extension, content, seconds) => {
  const { fields, errors } = await mine(content, `a.${extension}`);
  expect(errors).toEqual([]);
  expect(fields.duration / seconds).toBeCloseTo(1, 1);
});

test('DSF gives its ID3 tag', async () => {
  const tag = id3v2([
    ['TIT2', 'Title'],
    ['TXXX', 'KEYWORDS\0sand'],
    ['COMM', bytes(0, 'eng\0Hi')],
  ]);
  expect((await mine(dsf(tag), 'a.dsf')).fields).toMatchObject({
    title: 'Title',
    tags: ['sand'],
    description: 'Hi',
  });
});

test('Vorbis comments match in any case and outrank a leading ID3 tag', async () => {
  const comments = [
    'title=Own',
    'Keywords=a, b',
    'KEYWORDS=c',
    'RATING=80',
    'URL=x=y',
    'CLIENT=Acme',
    'stray',
  ];
  const { fields, raw } = await mine(bytes(id3v2([['TIT2', 'ID3']]), flac(comments)), 'a.flac');
  expect(fields).toEqual({ title: 'Own', tags: ['a, b', 'c'], rating: 4, url: 'x=y', duration: 1 });
  expect(raw.CLIENT).toBe('Acme');
});

test('an endless run of chunks is refused, and what came before is kept', async () => {
  const { fields, errors } = await mine(
    chunk('RIFF', 'WAVE', waveFormat, chunk('data', zeros(1000)), 'JUNK\0\0\0\0'.repeat(150_000)),
    'a.wav',
  );
  expect(fields.duration).toBe(1);
  expect(errors).toEqual([expect.stringContaining('refused')]);
});
