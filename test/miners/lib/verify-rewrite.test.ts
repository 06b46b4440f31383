import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inMemory } from '../../../miners/lib/binary/bytes.js';
import { listTags } from '../../../miners/lib/exiftool/process.js';
import { checkListings } from '../../../miners/lib/exiftool/verify-rewrite.js';
import { audioDigest } from '../../../miners/media/scribe-digest.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { jpeg, tiff } from '../../support/images.js';
import { sample } from '../../support/media.js';
import { needs } from '../../support/needs.js';
import { scratch, write } from '../../support/sandbox.js';

function flipped(content, at) {
  const copy = Buffer.from(content);
  copy[at < 0 ? copy.length + at : at] ^= 1;
  return copy;
}

const photo = jpeg({ exif: tiff({ 0x131: 'Darkroom' }) });
const song = sample('m4a');

test.each([
  ['a pixel', photo, flipped(photo, -3), /ImageDataHash/],
  ['a sample', song, flipped(song, song.indexOf('mdat') + 6), /ImageDataHash/],
  ['a tag that is no field', photo, flipped(photo, photo.indexOf('Darkroom')), /IFD0:Software/],
])('a change of %s is noticed', async (_, before, after, cause) => {
  needs('perl');
  const list = (content) => listTags(write(join(scratch(), 'draft'), content), 60);
  const listings = [await list(before), await list(after)];
  expect(() => checkListings(...listings, () => undefined)).toThrow(cause);
});

test.each(['mp3', 'flac', 'ogg', 'opus'])('the digest of %s covers audio but not tags', (kind) => {
  const digest = (content) => audioDigest(inMemory(content), DEFAULT_LIMITS);
  const content = sample(kind);
  expect(digest(flipped(content, content.indexOf('Artist')))).toBe(digest(content));
  expect(digest(flipped(content, -1))).not.toBe(digest(content));
});

test("a Pixel's maker note is compared by its bytes, not by ExifTool's guesses", () => {
  const listing = (sum, guess) =>
    new Map([
      ['XMP-GCamera:HDRPlusMakerNote', [`9 bytes, sum ${sum}`]],
      [`Google:HDRPlusMakerNote_9-${guess}`, ['1']],
    ]);
  const check = (after) => () => checkListings(listing(1, 1), after, () => undefined);
  expect(check(listing(1, 2))).not.toThrow();
  expect(check(listing(2, 1))).toThrow(/XMP-GCamera:HDRPlusMakerNote/);
});
