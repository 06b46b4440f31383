import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defaultConfig } from '#built/src/config/defaults.js';
import { encodeEntry, minerCacheOf, storedRecordOf } from '#built/src/db/entry.js';
import { fingerprintOf } from '#built/src/fs/fingerprint.js';
import { isTypeInDoubt } from '#built/src/mine/mime/stored-type.js';
import { loadMinerSet } from '#built/src/mine/miner-set.js';
import { mineFile } from '#built/src/mine/mining.js';
import { compound } from '../support/compound.js';
import { PROJECT, scratch, write } from '../support/sandbox.js';

const fixture = (name) => readFileSync(join(PROJECT, 'test/fixtures', name));
const config = defaultConfig();
const miners = [...config.miners, { name: 'hash', options: {} }];
const minerSet = await loadMinerSet({ ...config, miners });

async function mine(path, previous) {
  const ran = [];
  const job = { path, fingerprint: fingerprintOf(statSync(path)), companions: [], previous };
  const { entry } = await mineFile(job, minerSet, (at) => ran.push(minerSet.miners[at].name));
  return { ran, record: { ...storedRecordOf(entry), indexed: 0 }, cache: minerCacheOf(entry) };
}

const OOXML = 'application/vnd.openxmlformats-officedocument';
const UNKNOWN = 'application/octet-stream';

test.each(
  [
    ['a.ts', 'export {};\n', 'text/plain'],
    ['a.mts', `G${'x'.repeat(186)}\n`.repeat(9), 'text/plain'],
    ['a.msg', 'string name\n', 'text/plain'],
    ['a.key', 'secret\n', 'text/plain'],
    ['a.dot', 'digraph {}\n', 'text/plain'],
    ['BMW', 'BMW is a maker of cars\n', 'text/plain'],
    ['METADATA', 'Name: a\nDate: 2019\nAuthor-email: a@example.org\n\n', 'text/plain'],
    ['notes', 'From here on\nDate: 2019\n', 'text/plain'],
    ['a.txt', 'From: a@example.org\nSubject: a\n\n', 'text/plain'],
    ['a.doc', '{\\rtf1 a}', 'application/rtf'],
    ['a.docx', fixture('formats/sample.doc'), 'application/msword'],
    ['a.docx', compound({ EncryptionInfo: Buffer.of(0) }), `${OOXML}.wordprocessingml.document`],
    ['Thumbs.db', compound({ Catalog: Buffer.of(0) }), 'application/x-ole-storage'],
    ['a.xlsm', fixture('office/sample.docx'), `${OOXML}.wordprocessingml.document`],
    ['a.ppsx', fixture('office/sample.pptx'), `${OOXML}.presentationml.slideshow`],
    ['a.ts', fixture('formats/sample.m2t'), 'video/mp2t'],
    ['a.mp4', fixture('media/sample.mp4'), 'video/mp4'],
    ['a.webm', fixture('media/sample.webm'), 'video/webm'],
  ].map(([name, content, mime]) => [name, mime, content]),
)('%s is %s', async (name, mime, content) => {
  expect((await mine(write(join(scratch(), name), content))).record.mime).toBe(mime);
});

/** The entry as release 0.1 made it, which had another type and none of the later miners. */
async function releasedEntry(name, content, mime) {
  const path = write(join(scratch(), name), content);
  const fresh = await mine(path);
  const isReleased = ([miner]) => !['ole', 'rtf', 'mail', 'exiftool'].includes(miner);
  const results = Object.fromEntries(Object.entries(fresh.cache.miners).filter(isReleased));
  const stored = { ...fresh.record, mime: mime ?? fresh.record.mime };
  return { path, fresh, stored, cache: { minerSet: 1, miners: results } };
}

test.each([
  ['a.mp4', 'video/mp4', 'formats/audio.mp4'],
  ['a.webm', 'video/webm', 'formats/audio.webm'],
  ['a.docm', `${OOXML}.wordprocessingml.document`, 'formats/sample.docm'],
  ['a.fodt', 'application/xml', 'formats/sample.fodt'],
  ['00001.MTS', UNKNOWN, 'formats/sample.mts'],
  ['a.bin', UNKNOWN, 'formats/sample.xls'],
  ['a.doc', 'application/msword', 'formats/sample.doc'],
  ['a.doc', 'application/msword', 'formats/sample.rtf'],
  ['Inbox', 'text/plain', 'formats/sample.mbox'],
])('%s, stored as %s, becomes what a first scan gives', async (name, mime, sample) => {
  const { path, fresh, stored, cache } = await releasedEntry(name, fixture(sample), mime);
  const upgraded = await mine(path, encodeEntry(stored, cache));
  expect(upgraded.record).toEqual(fresh.record);
  expect(upgraded.ran).not.toContain('hash');
  expect(isTypeInDoubt(path, upgraded.record, upgraded.cache)).toBe(false);
});

test.each(
  [
    ['a.txt', 'text'],
    ['a.py', 'pass'],
    ['a.json', '{}'],
    ['a.gz', fixture('formats/sample.ppt.gz')],
    ['a.jpg', fixture('images/bare.jpg')],
    ['a.docx', fixture('office/sample.docx')],
    ['a.mp4', fixture('media/sample.mp4')],
    ['a.mp3', fixture('media/sample.mp3')],
  ].map(([name, content]) => ({ name, content })),
)('the stored type of $name holds without a read', async ({ name, content }) => {
  const { path, stored, cache } = await releasedEntry(name, content);
  expect(isTypeInDoubt(path, stored, cache)).toBe(false);
});
