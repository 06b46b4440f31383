import { join } from 'node:path';
import fc from 'fast-check';
import taglib from 'node-taglib-sharp';
import { describe, expect, test } from 'vitest';
import media from '../../../miners/media/index.js';
import { sample } from '../../support/media.js';
import { mineContent, mineFile } from '../../support/mine.js';
import { scratch, write } from '../../support/sandbox.js';

const AUDIO = 'mp3 flac ogg opus m4a wma wav aiff wv'.split(' ');
const VIDEO = 'mp4 mov 3gp mkv webm ogv wmv avi live.webm fragmented.mp4'.split(' ');

describe.each([...AUDIO, ...VIDEO])('%s', (extension) => {
  const content = sample(extension);

  test('gives tags, duration and size', async () => {
    const { fields, errors } = await mineContent(media, `a.${extension}`, content);
    expect(errors).toEqual([]);
    expect(fields).toMatchObject({ title: 'Dünen', creator: ['Artist'], description: 'Comment' });
    expect(Math.abs(fields.duration - 1)).toBeLessThan(0.25);
    expect([fields.width, fields.height]).toEqual(
      VIDEO.includes(extension) ? [32, 16] : [undefined, undefined],
    );
  });

  test('is read under the name of another format', async () => {
    const { fields } = await mineContent(media, 'a.flac', content);
    expect(fields.title).toBe('Dünen');
  });

  test('never throws or leaks an internal message when cut and overwritten', async () => {
    const path = join(scratch(), `a.${extension}`);
    const place = fc.nat(Math.min(content.length, 1200) - 1);
    const edits = fc.array(fc.tuple(place, fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), {
      maxLength: 12,
      size: 'max',
    });
    await fc.assert(
      fc.asyncProperty(
        edits,
        fc.integer({ min: 1, max: content.length * 2 }),
        async (changes, length) => {
          const damaged = Buffer.from(content);
          for (const [at, byte] of changes) damaged[at] = byte;
          const result = await mineFile(media, write(path, damaged.subarray(0, length)));
          expect(result?.errors.join() ?? '').not.toMatch(/out of range|bounds|undefined|NaN/);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

test.each(['mov', '3gp'])('%s gives its position', async (extension) => {
  const { fields } = await mineContent(media, `a.${extension}`, sample(extension));
  expect(fields.latitude).toBeCloseTo(48.85, 4);
  expect(fields.longitude).toBeCloseTo(-2.35, 4);
});

test.each('mp3 flac ogg opus m4a mp4 wma wav aiff'.split(' '))(
  'what TagLib writes into %s reads back',
  async (extension) => {
    const path = write(join(scratch(), `a.${extension}`), sample(extension));
    const file = taglib.File.createFromPath(path);
    const cover = taglib.ByteVector.fromSize(200_000, 0x41);
    Object.assign(file.tag, {
      ...{ title: '007', performers: ['Björk'], album: '砂丘', genres: ['Rock'] },
      ...{ comment: 'One, two', copyright: '© Nobody', year: 2019, track: 7 },
      // Large enough to span Ogg pages and to push what follows out of the first block.
      pictures: [taglib.Picture.fromFullData(cover, 3, 'image/png', '')],
    });
    // An `Author` attribute names a further author, and ffmpeg has put the old artist there.
    if (extension === 'wma') file.tag.removeDescriptors('Author');
    file.save();
    file.dispose();
    const { fields, raw, errors } = await mineFile(media, path);
    expect(errors).toEqual([]);
    expect(fields).toMatchObject({
      ...{ title: '007', creator: ['Björk'], album: '砂丘', genre: ['Rock'] },
      ...{ description: 'One, two', copyright: '© Nobody', date: '2019', track: 7 },
    });
    expect(JSON.stringify(raw).length).toBeLessThan(1000);
  },
);

test('content of no known format is named as such', async () => {
  const { fields, errors } = await mineContent(media, 'a.mp3', 'plain words');
  expect(fields).toEqual({});
  expect(errors).toEqual(['it holds no audio or video of a known format']);
});
