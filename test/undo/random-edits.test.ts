import { copyFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { expect, test } from 'vitest';
import { checkRandomEdits } from '#built/bench/edits/random-edits.js';
import { TagDumps } from '#built/bench/edits/tag-dumps.js';
import { jpeg, xmp, xmpTitle } from '../support/images.js';
import { needs } from '../support/needs.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';

const SAMPLES = {
  images:
    'all-progressive.jpg iptc-latin1.jpg all.png all-little-endian.tif all-lossy.webp all.heic all.avif xmp.gif',
  media:
    'sample.mp3 sample.flac sample.ogg sample.opus sample.m4a sample.mp4 sample.mov sample.3gp',
  office: 'sample.docx sample.xlsx sample.pptx sample.odt sample.ods sample.odp sample.epub',
  pdf: 'plain.pdf pdf-a.pdf',
};

test('random edits change only what they name or list, and undo takes all of them back', async () => {
  needs('perl');
  const folder = scratch();
  const names = Object.entries(SAMPLES).flatMap(([kind, list]) =>
    list.split(' ').map((name) => join(kind, name)),
  );
  for (const name of names)
    copyFileSync(join(PROJECT, 'test/fixtures', name), join(folder, basename(name)));
  write(join(folder, 'note.md'), '---\ntitle: Note # mine\n---\nText\n');
  write(join(folder, 'plain.txt'), 'text');
  write(join(folder, 'alone.xmp'), xmpTitle('Alone'));
  write(join(folder, 'raw.mrw'), 'raw');
  const { faults, compared, writes } = await checkRandomEdits({
    folder,
    scratch: scratch(),
    seed: 1,
    rounds: 3,
  });
  expect(faults).toEqual([]);
  const kinds = [...names, 'a.md', 'a.xmp'].map(extname);
  expect(compared.map(extname)).toEqual(expect.arrayContaining(kinds));
  expect(Object.keys(writes)).toEqual(expect.arrayContaining(['embedded', 'xattr', 'sidecar']));
}, 600_000);

test('that check sees a tag that is lost without a word', async () => {
  needs('perl');
  const dumps = new TagDumps(scratch());
  const contents = [
    jpeg({ xmp: xmp('<xmp:Label>Red</xmp:Label>') }),
    jpeg({ xmp: xmpTitle('New') }),
  ];
  const found = await dumps
    .unexplained('a.jpg', contents, ['title'], [])
    .finally(() => dumps.close());
  expect(found).toEqual(['XMP-xmp:Label was ["Red"], now []']);
});
