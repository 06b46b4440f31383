import { renameSync } from 'node:fs';
import { expect, test } from 'vitest';
import { library } from '../api/library.js';
import { jpeg, tiff, xmp } from '../support/images.js';

const FILES = {
  'a.jpg': jpeg({ exif: tiff({ 0x112: 6, Exif: { 0x8827: 400 } }) }),
  'b.txt': 'text',
  'b.txt.meta': 'iso: ISO 9001\nlocation: [shelf 3, box 2]\ncomposer: Ann, Ben\ndisc: 1/2\n',
};

test('a stored value that does not fit a later field stays as it was written', async () => {
  const box = library(FILES);
  await box.scan();
  const { fields, errors } = (await box.records())['b.txt'];
  expect(errors).toEqual([]);
  expect(fields).toEqual({
    iso: 'ISO 9001',
    location: ['shelf 3', 'box 2'],
    composer: ['Ann, Ben'],
    disc: 1,
  });
});

test('a declared name keeps its type, its separators and the key of its name', async () => {
  const box = library(FILES);
  await box.scan();
  expect((await box.fields())['a.jpg']).toMatchObject({ orientation: 'portrait', iso: 400 });
  box.config.fields = { orientation: 'number', iso: 'text', composer: 'multi', disc: 'text' };
  await box.scan();
  expect(await box.records()).toMatchObject({
    'a.jpg': { fields: { orientation: 6, iso: '400' }, errors: [] },
    'b.txt': { fields: { iso: 'ISO 9001', composer: ['Ann', 'Ben'], disc: '1/2' }, errors: [] },
  });
});

test('the date of a name follows a rename', async () => {
  const box = library({ 'IMG-20210615-WA0001.jpg': jpeg() });
  await box.scan();
  renameSync(box.at('IMG-20210615-WA0001.jpg'), box.at('2019-01-02.jpg'));
  await box.scan();
  expect((await box.fields())['2019-01-02.jpg'].date).toBe('2019-01-02');
});

test('a declared field takes the keys that it names, also from an earlier scan', async () => {
  const box = library({
    'a.jpg': jpeg({ exif: tiff({ Make: 'Acme' }), xmp: xmp('', 'Iptc4xmpCore:Location="Row 4"') }),
  });
  await box.scan();
  const withKeys = async (...from) => {
    box.config.fields = { shelf: { type: 'text', from } };
    await box.scan();
    return (await box.fields())['a.jpg'].shelf;
  };
  expect(await withKeys('exif::XMP:Location')).toBe('Row 4');
  expect(await withKeys('exif::Model', 'make', 'exif::Iptc4xmpCore:Location')).toBe('Acme');
  expect(await withKeys('pdf::Make')).toBeUndefined();
});
