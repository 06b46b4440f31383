import { appendFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import media from '../../../miners/media/index.js';
import {
  be,
  box,
  bytes,
  chunk,
  element,
  FILE_TYPE,
  le,
  movieBox,
  mp4Text,
  sample,
  utf8,
  zeros,
} from '../../support/media.js';
import { mineContent, mineFile } from '../../support/mine.js';
import { scratch, write } from '../../support/sandbox.js';

const mineMovie = (...parts) => mineContent(media, 'a.mp4', bytes(FILE_TYPE, parts));
const items = (...list) => box('udta', box('meta', zeros(4), box('ilst', list)));

/** A sparse file with a hole of `gap` bytes between two parts. */
function withGap(name, first, gap, last) {
  const path = write(join(scratch(), name), first);
  truncateSync(path, first.length + gap);
  appendFileSync(path, last);
  return path;
}

describe('MP4', () => {
  test('finds a movie box behind 5 GB of media, and steps over its sample tables', async () => {
    const gap = 5 * 2 ** 30;
    const movie = movieBox(
      { tables: box('stsz', zeros(2 ** 20)), created: 3_642_334_869 },
      items(box('©nam', mp4Text('End'))),
    );
    const path = withGap('a.mp4', bytes(FILE_TYPE, be(1), 'mdat', be(gap + 16, 8)), gap, movie);
    const { fields, errors } = await mineFile(media, path, { limits: { block: 8192 } });
    expect(errors).toEqual([]);
    expect(fields).toEqual({
      title: 'End',
      duration: 2,
      orientation: 'landscape',
      width: 1920,
      height: 1080,
      date: '2019-06-02T15:41:09Z',
    });
  });

  test.each(['+48.8500-002.3500+035.0/', '+4851-00221/', '+485100.0-0022100.0/'])(
    'reads QuickTime keys with the position %s',
    async (position) => {
      const values = Object.entries({
        make: 'Make',
        model: 'Model',
        creationdate: '2019-06-02T17:41:09+0200',
        'location.ISO6709': position,
      });
      const keys = values.map(([key]) => box('mdta', `com.apple.quicktime.${key}`));
      const list = values.map(([, value], index) => box(be(index + 1), mp4Text(value)));
      const meta = box('meta', box('keys', be(0), be(keys.length), keys), box('ilst', list));
      expect((await mineMovie(movieBox({ created: 3e9 }, meta))).fields).toMatchObject({
        ...{ make: 'Make', model: 'Model', date: '2019-06-02T17:41:09+02:00' },
        ...{ latitude: 48.85, longitude: -2.35 },
      });
    },
  );

  test('reads freeform items under their own name', async () => {
    const freeform = (name, text) =>
      box('----', box('mean', be(0), 'com.apple.iTunes'), box('name', be(0), name), mp4Text(text));
    const list = items(
      freeform('KEYWORDS', 'a,b'),
      freeform('Client', 'Acme'),
      box('rate', mp4Text('60')),
    );
    expect(await mineMovie(movieBox({}, list))).toMatchObject({
      fields: { tags: ['a', 'b'], rating: 3 },
      raw: { Client: 'Acme' },
    });
  });

  test('XMP fills what the tags leave open, and a broken packet costs nothing else', async () => {
    const packet = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" dc:title="XMP" dc:rights="Free"/></rdf:RDF>`;
    const xmp = (text) => box('uuid', Buffer.from('be7acfcb97a942e89c71999491e3afac', 'hex'), text);
    const movie = movieBox({}, items(box('©nam', mp4Text('Own'))));
    expect((await mineMovie(movie, xmp(packet))).fields).toMatchObject({
      title: 'Own',
      copyright: 'Free',
    });
    expect(await mineMovie(movie, xmp('<a><b></a>'))).toMatchObject({
      fields: { title: 'Own' },
      errors: [expect.stringMatching(/^XMP: /)],
    });
  });

  test.each([
    [3, true],
    [500, true],
    [500, false],
  ])('adds up %i fragments (start times: %s)', async (count, isTimed) => {
    const fragments = Array.from({ length: count }, (_, index) => {
      const start = isTimed ? box('tfdt', be(0), be(7000 + index * 2000)) : [];
      const track = box('traf', box('tfhd', be(0), be(1)), start, box('trun', be(0), be(50)));
      return [
        box('moof', box('mfhd', be(0), be(index)), track),
        box('mdat', zeros(isTimed ? index : 9)),
      ];
    });
    const defaults = box('mvex', box('trex', be(0), be(1), be(1), be(40), zeros(8)));
    expect((await mineMovie(movieBox({ ticks: 0 }, defaults), fragments)).fields.duration).toBe(
      count * 2,
    );
  });

  test('a movie box that is cut short gives its first part', async () => {
    const { fields, errors } = await mineMovie(
      movieBox({ tables: box('stsz', zeros(900)) }).subarray(0, -500),
    );
    expect(fields).toEqual({ duration: 2, width: 1920, height: 1080, orientation: 'landscape' });
    expect(errors).toEqual(['truncated file: it ends inside its "moov" box']);
  });

  test('camera filler stays in raw', async () => {
    const { fields, raw } = await mineMovie(
      movieBox({}, items(box('©cmt', mp4Text('SANYO DIGITAL CAMERA')))),
    );
    expect([fields.description, raw['©cmt']]).toEqual([undefined, 'SANYO DIGITAL CAMERA']);
  });

  test('an unfinished recording is named as such', async () => {
    expect((await mineMovie(be(0), 'mdat', zeros(99))).errors).toEqual([
      expect.stringContaining('no "moov" box'),
    ]);
  });
});

test('Matroska follows its seek head past the clusters, and tells track from album', async () => {
  const gap = 4 * 2 ** 30;
  const tag = (level, title) =>
    element(
      '7373',
      element('63c0', element('68ca', level)),
      element('67c8', element('45a3', 'TITLE'), element('4487', utf8(title))),
    );
  const seekHead = (position) =>
    element(
      '114d9b74',
      element('4dbb', element('53ab', be(0x1254c367)), element('53ac', be(position, 8))),
    );
  const info = element('1549a966', element('4489', be(0x447a0000)));
  const rest = bytes(info, be(0x1f43b675), 0xff);
  const head = bytes(
    element('1a45dfa3'),
    be(0x18538067),
    0xff,
    seekHead(seekHead(0).length + rest.length + gap),
    rest,
  );
  const path = withGap('a.mkv', head, gap, element('1254c367', tag(50, 'Album'), tag(30, 'Song')));
  expect(await mineFile(media, path)).toMatchObject({
    fields: { title: 'Song', album: 'Album', duration: 1 },
    errors: [],
  });
});

test('AVI counts the frames of its extensions and reads a camera date', async () => {
  const stream = chunk(
    'LIST',
    'strl',
    chunk('strh', 'vids', zeros(16), le(1), le(25), le(0), le(50), zeros(20)),
  );
  const main = chunk('avih', le(40_000), zeros(12), le(50), zeros(12), le(640), le(480), zeros(16));
  const extension = chunk('LIST', 'odml', chunk('dmlh', le(250)));
  const headers = chunk(
    'LIST',
    'hdrl',
    main,
    stream,
    extension,
    chunk('IDIT', 'Mon Mar 10 15:04:43 2003\n\0'),
  );
  const { fields } = await mineContent(media, 'a.avi', chunk('RIFF', 'AVI ', headers));
  expect(fields).toEqual({
    duration: 10,
    width: 640,
    height: 480,
    orientation: 'landscape',
    date: '2003-03-10T15:04:43',
  });
});

test('MOV gives make and model', async () => {
  expect((await mineContent(media, 'a.mov', sample('mov'))).fields).toMatchObject({
    make: 'Make',
    model: 'Model',
  });
});
