/** The samples of test/fixtures/formats, which other programs wrote: whole, misnamed and damaged. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gunzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import exif from '../../miners/exif/index.js';
import exiftool from '../../miners/exiftool/index.js';
import mail from '../../miners/mail/index.js';
import media from '../../miners/media/index.js';
import office from '../../miners/office/index.js';
import ole from '../../miners/ole/index.js';
import rtf from '../../miners/rtf/index.js';
import { MetamineError } from '../../src/model/errors.js';
import { xmpTitle } from '../support/images.js';
import { mineContent } from '../support/mine.js';
import { needs } from '../support/needs.js';
import { PROJECT } from '../support/sandbox.js';

const FOLDER = join(PROJECT, 'test/fixtures/formats');
const sample = (name) =>
  name === 'sample.ppt'
    ? gunzipSync(readFileSync(join(FOLDER, `${name}.gz`)))
    : readFileSync(join(FOLDER, name));

const TAGS = ['sand', '砂丘'];
const DOCUMENT = { title: 'Dünen', description: 'Sand & wind', creator: ['Ann Reed'] };
const OLE = { ...DOCUMENT, tags: TAGS, date: '2019-06-02T17:41:09Z' };
const SIZE = { width: 96, height: 64 };
const PHOTO = { ...SIZE, title: 'Dünen', tags: TAGS, make: 'Make', date: '2019-06-02T17:41:09' };
const SECOND = { duration: expect.closeTo(1, 0) };
const MAIL = {
  title: 'Dünen, 砂丘',
  creator: ['Reed, Ann <ann@example.org>'],
  recipient: ['Jörg Wüst <joerg@example.org>', 'bo@example.org', 'cy@example.org'],
  tags: ['sand', 'trip'],
  date: '2019-06-02T17:41:09+02:00',
};
const OOXML = 'application/vnd.openxmlformats-officedocument';
const ODF = 'application/vnd.oasis.opendocument';

const SAMPLES = [
  ['sample.doc', ole, 'application/msword', OLE],
  ['sample.xls', ole, 'application/vnd.ms-excel', OLE],
  ['sample.ppt', ole, 'application/vnd.ms-powerpoint', OLE],
  ['sample.rtf', rtf, 'application/rtf', { ...OLE, date: '2019-06-02T17:41:00' }],
  ['sample.eml', mail, 'message/rfc822', MAIL],
  ['sample.mbox', mail, 'application/mbox', MAIL],
  ['sample.docm', office, 'application/vnd.ms-word.document.macroEnabled.12', DOCUMENT],
  ['sample.dotx', office, `${OOXML}.wordprocessingml.template`, DOCUMENT],
  ['sample.ott', office, `${ODF}.text-template`, DOCUMENT],
  ['sample.fodt', office, `${ODF}.text-flat-xml`, DOCUMENT],
  ['sample.psd', exif, 'image/vnd.adobe.photoshop', PHOTO],
  ['sample.jxl', exif, 'image/jxl', { ...PHOTO, width: 602, height: 30 }],
  ['bare.jxl', exif, 'image/jxl', SIZE],
  ['sample.bmp', exif, 'image/bmp', SIZE],
  ['bare.bmp', exif, 'image/bmp', SIZE],
  ['sample.ico', exif, 'image/vnd.microsoft.icon', { width: 24, height: 16 }],
  ['sample.mts', media, 'video/mp2t', { ...SIZE, ...SECOND }],
  ['sample.m2t', media, 'video/mp2t', { ...SIZE, ...SECOND }],
  ['sample.mpg', media, 'video/mpeg', { ...SIZE, ...SECOND }],
  ['audio.mp4', media, 'audio/mp4', SECOND],
  ['audio.3gp', media, 'audio/3gpp', SECOND],
  ['audio.webm', media, 'audio/webm', SECOND],
  ['audio.mkv', media, 'audio/x-matroska', SECOND],
  ['sample.jp2', exiftool, 'image/jp2', PHOTO],
  ['sample.flv', exiftool, 'video/x-flv', { ...SIZE, ...SECOND, title: 'Dünen' }],
  ['sample.eps', exiftool, 'application/postscript', { title: 'Dunes', creator: ['Ann Reed'] }],
];

/** Their content does not tell them from their relatives. */
const KNOWN_BY_NAME = ['sample.docm', 'sample.dotx', 'sample.fodt', 'bare.jxl', 'sample.ico'];

test('every sample has its expected values', () => {
  const names = readdirSync(FOLDER).map((name) => name.replace(/\.gz$/, ''));
  expect(['make.sh', ...SAMPLES.map(([name]) => name)].sort()).toEqual(names.sort());
});

describe.each(SAMPLES)('%s', (name, miner, mime, fields) => {
  test('gives its type and fields, also without an extension', async () => {
    if (miner === exiftool) needs('perl');
    for (const asName of KNOWN_BY_NAME.includes(name) ? [name] : [name, 'nameless']) {
      const result = await mineContent(miner, asName, sample(name));
      expect(result).toMatchObject({ mime, fields });
      expect(result.errors ?? []).toEqual([]);
    }
  });

  test('when damaged gives a result or a named fault', async () => {
    if (miner === exiftool) needs('perl');
    const whole = sample(name);
    for (let step = 1; step < 16; step += 3) {
      const at = Math.floor((Math.min(whole.length, 10_000) * step ** 2) / 16 ** 2) + 1;
      const spoilt = Buffer.from(whole).fill(0xff, at, Math.min(at + 24, whole.length));
      for (const content of [whole.subarray(0, at), spoilt]) {
        const outcome = await mineContent(miner, name, content).catch((error) => error);
        expect(outcome instanceof Error && !(outcome instanceof MetamineError) && outcome).toBe(
          false,
        );
      }
    }
  });
});

test.each(['sample.doc', 'sample.xls', 'sample.ppt', 'sample.rtf'])(
  '%s gives its custom property',
  async (name) => {
    const miner = name === 'sample.rtf' ? rtf : ole;
    expect((await mineContent(miner, name, sample(name))).raw.client).toBe('Acme');
  },
);

test('a long transport stream is measured from its two ends', async () => {
  const whole = sample('sample.m2t');
  const stuffing = Buffer.alloc(188, 0xff).fill(Buffer.of(0x47, 0x1f, 0xff, 0x10), 0, 4);
  const middle = 188 * 24;
  const parts = [
    whole.subarray(0, middle),
    Buffer.alloc(188 * 120_000, stuffing),
    whole.subarray(middle),
  ];
  const { fields } = await mineContent(media, 'long.ts', Buffer.concat(parts));
  expect(fields).toMatchObject({ ...SIZE, duration: expect.closeTo(1, 1) });
});

test('the metadata of JPEG XL may be compressed', async () => {
  const box = (type, ...parts) => {
    const whole = Buffer.concat([Buffer.from(`....${type}`), ...parts]);
    whole.writeUInt32BE(whole.length);
    return whole;
  };
  const picture = sample('bare.jxl');
  const content = Buffer.concat([
    box('JXL ', Buffer.from('0d0a870a', 'hex')),
    box('jxlp', Buffer.alloc(4), picture.subarray(0, 3)),
    box('brob', Buffer.from('xml '), brotliCompressSync(xmpTitle('Dunes'))),
    box('jxlp', Buffer.from('80000001', 'hex'), picture.subarray(3)),
  ]);
  const { fields } = await mineContent(exif, 'a.jxl', content);
  expect(fields).toMatchObject({ ...SIZE, title: 'Dunes' });
});

test('iWork gives the properties in its document', async () => {
  const property = (name, text) => `<sf:${name}><sf:string sfa:string="${text}"/></sf:${name}>`;
  const metadata = property('title', 'Sand &amp; wind') + property('authors', 'Ann Reed');
  const index = `<sl:document><sf:metadata>${metadata}</sf:metadata></sl:document>`;
  const content = zipSync({ 'index.xml': Buffer.from(index) });
  expect(await mineContent(office, 'a.pages', content)).toMatchObject({
    mime: 'application/vnd.apple.pages',
    fields: { title: 'Sand & wind', creator: ['Ann Reed'] },
  });
  const modern = zipSync({ 'Index/Document.iwa': Buffer.of(0) });
  expect(await mineContent(office, 'a.key', modern)).toEqual({
    mime: 'application/vnd.apple.keynote',
    errors: [],
  });
});

test("an AVCHD camera's position and exposure are read across packets", async () => {
  const entries = '09 7f00003282 b153202020 b200180001 b3002d0001 b40000030001 b545202020';
  const data = Buffer.concat([
    Buffer.alloc(160, 0xff),
    Buffer.from('17ee8c60f84d11d98cd60800200c9a664d44504d', 'hex'),
    Buffer.from(`${entries} b6000f0001 b7000f0001 b80000030001`.replaceAll(' ', ''), 'hex'),
  ]);
  const packet = (payload) =>
    Buffer.concat([Buffer.from('0000000047101110', 'hex'), payload, Buffer.alloc(184, 0xff)], 192);
  const packets = [packet(data.subarray(0, 184)), packet(data.subarray(184))];
  const content = Buffer.concat([...packets, sample('sample.mts')]);
  const { fields } = await mineContent(media, 'a.mts', content);
  expect(fields).toMatchObject({ latitude: -24.75, longitude: 15.25, exposure: 0.02 });
});
