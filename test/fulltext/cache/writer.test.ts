import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeTextCache, TextCacheDamaged } from '../../../src/fulltext/cache/file.js';
import { TextReader } from '../../../src/fulltext/cache/reader.js';
import { storedSectionOf } from '../../../src/fulltext/cache/stored-section.js';
import { phraseOf, WordIndex } from '../../../src/fulltext/cache/word-index.js';
import { TextWriter } from '../../../src/fulltext/cache/writer.js';
import { PROJECT, scratch, UNPRIVILEGED } from '../../support/sandbox.js';
import { entry, writeText } from '../../support/text-cache.js';

function open(folder = scratch(), identity = 'one') {
  const writer = TextWriter.follow(folder, identity);
  onTestFinished(() => writer.close());
  return { folder, writer };
}

function recordsWith(reader, word) {
  const index = new WordIndex(reader);
  const texts = index.sections(phraseOf([word])).map((section) => index.known.textOf(section));
  return [...new Set(texts.flatMap((text) => index.known.recordsOfText(text)))];
}

function tidy(writer) {
  while (writer.tidy());
}

const rowsIn = (writer) =>
  ['texts', 'keys', 'unused', 'sections', 'bodies', 'vocabulary'].map((table) =>
    writer.db.value(`SELECT count(*) FROM ${table}`),
  );

test('a text comes back as it was written, and its files are private', () => {
  const { folder, writer } = open();
  const sections = [
    { text: 'Grüße\n\0 😀', page: 1 },
    { text: 'inner', part: 'a.zip/b.txt' },
  ];
  writer.putFile(entry(7, '/caf\udce9', writeText(writer, 'key', sections)));
  expect([...writer.sectionsOf(7)]).toEqual(sections);
  expect(writer.fileAt('/caf\udce9')).toMatchObject({ id: 7, path: '/caf\udce9' });
  const modes = readdirSync(folder).map((name) => statSync(join(folder, name)).mode & 0o777);
  expect(modes).toEqual([0o600, 0o600, 0o600]);
});

test('a text that takes several transactions is seen whole, and a reader keeps its view', () => {
  const { folder, writer } = open();
  const text = writer.beginText();
  writer.addSection(text, storedSectionOf({ text: 'first' }));
  tidy(writer);
  const early = writer.transact(() => {
    writer.addSection(text, storedSectionOf({ text: 'second' }));
    writer.putFile(entry(1, '/a', writer.finishText(text, 'key', []).id));
    return TextReader.open(folder)!;
  });
  tidy(writer);
  expect(recordsWith(early, 'first')).toEqual([]);
  early.close();
  expect([recordsWith(writer, 'first'), recordsWith(writer, 'second')]).toEqual([[1], [1]]);
});

test('readers leave no snapshot and no open files behind, and notice a new cache', () => {
  const { folder, writer } = open();
  const cursor = () => {
    const reader = TextReader.open(folder)!;
    const { cursor } = reader;
    reader.close();
    return cursor;
  };
  const before = readdirSync('/dev/fd').length;
  for (let at = 1; at <= 50; at++) {
    writer.setCursor(at);
    expect(cursor()).toBe(at);
  }
  expect(readdirSync('/dev/fd').length).toBeLessThan(before + 10);
  writer.close();
  expect(statSync(join(folder, 'text.db-wal')).size).toBe(0);
  removeTextCache(folder);
  open(folder);
  expect(cursor()).toBe(0);
});

test('a transaction that throws leaves nothing', () => {
  const { writer } = open();
  const failing = () => {
    writer.putFile(entry(1, '/a', writeText(writer, 'key', 'lost')));
    throw new Error('no');
  };
  expect(() => writer.transact(failing)).toThrow('no');
  writer.transact(() => writer.setCursor(1));
  expect(rowsIn(writer)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('copies share a text, which goes from the disk with the last of them', () => {
  const { folder, writer } = open();
  const size = () => statSync(join(folder, 'text.db')).size;
  tidy(writer);
  const empty = size();
  const text = writeText(writer, 'key', ['xylophonic', randomBytes(1e6).toString('hex')]);
  expect(writeText(writer, 'key', 'read twice at once')).toBe(text);
  writer.putFile(entry(1, '/a', text));
  writer.putFile(entry(2, '/b', text));
  writer.removeFile(1);
  tidy(writer);
  expect(recordsWith(writer, 'xylophonic')).toEqual([2]);
  const full = size();
  // Another record takes the path.
  writer.putFile(entry(3, '/b'));
  tidy(writer);
  expect(rowsIn(writer)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(size() - empty).toBeLessThan((full - empty) / 20);
  for (const name of readdirSync(folder))
    expect(readFileSync(join(folder, name)).includes('ylophonic')).toBe(false);
});

test('what a crash left half written goes, in as many steps as it takes', () => {
  const { folder, writer } = open();
  const text = writer.beginText();
  writer.transact(() => {
    for (let at = 0; at < 2100; at++) writer.addSection(text, storedSectionOf({ text: `w${at}` }));
  });
  writer.close();
  const next = open(folder).writer;
  tidy(next);
  expect(rowsIn(next)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('for another index it forgets its files, whose texts can be taken up again', () => {
  const { folder, writer } = open();
  const text = writeText(writer, 'key', 'kept');
  writer.putFile(entry(1, '/a', text));
  writer.setCursor(9);
  writer.close();
  const next = open(folder, 'two').writer;
  expect([next.cursor, next.file(1), next.textWithKey('key')?.id]).toEqual([0, undefined, text]);
});

test('counts of a word are exact, also after removals', () => {
  const { writer } = open();
  const counts = [1, 2, 7, 40, 900, 5000];
  counts.forEach((count, at) => {
    const text = `${'all '.repeat(count)}${at < 2 ? 'few '.repeat(count) : ''}${'pad '.repeat(500 - 90 * at)}`;
    writer.putFile(entry(at + 1, `/${at}`, writeText(writer, `key${at}`, text)));
  });
  writeText(writer, 'unused', 'all gone '.repeat(5000));
  tidy(writer);
  const index = new WordIndex(writer);
  const [all, few] = [phraseOf(['all']), phraseOf(['few'])];
  expect(index.counts(all, index.sections(all), 6)).toEqual(counts);
  expect(index.counts(all, index.sections(all).slice(2, 4), 6)).toEqual([7, 40]);
  expect(index.counts(few, index.sections(few), 2)).toEqual([1, 2]);
});

test.each([
  ['garbage', () => randomBytes(50_000)],
  ['a cut', (bytes) => bytes.subarray(0, 40_000)],
  ['another format', (bytes) => bytes.fill(9, 63, 64)],
])('%s is reported as damage, and a new cache can take its place', (_, spoil) => {
  const { folder: sound, writer } = open();
  writer.close();
  const folder = scratch();
  writeFileSync(join(folder, 'text.db'), spoil(readFileSync(join(sound, 'text.db'))));
  expect(() => TextReader.open(folder)).toThrow(TextCacheDamaged);
  expect(() => TextWriter.follow(folder, 'one')).toThrow(TextCacheDamaged);
  removeTextCache(folder);
  expect(open(folder).writer.cursor).toBe(0);
});

test('it can be read in a folder that may not be written', () => {
  const { folder: written, writer } = open();
  writer.setCursor(5);
  writer.close();
  const folder = scratch();
  copyFileSync(join(written, 'text.db'), join(folder, 'text.db'));
  chmodSync(join(folder, 'text.db'), 0o400);
  chmodSync(folder, 0o500);
  onTestFinished(() => chmodSync(folder, 0o700));
  const script = `const { TextReader } = require(process.argv[1]);
    console.log(String(TextReader.open(process.argv[2]).cursor))`;
  const reader = join(PROJECT, 'dist/src/fulltext/cache/reader.js');
  const args = [UNPRIVILEGED, process.execPath, '-e', script, reader, folder];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toBe('5\n');
  expect(readdirSync(folder)).toEqual(['text.db']);
});

test('a connection that has read all sections still sees later copies, texts and removals', () => {
  const { writer } = open();
  const many = Array.from({ length: 5000 }, () => ({ text: 'common' }));
  const rare = writer.transact(() => {
    writer.putFile(entry(1, '/a', writeText(writer, 'many', many)));
    return writeText(writer, 'rare', [{ text: 'rare' }]);
  });
  writer.putFile(entry(2, '/b', rare));
  expect(recordsWith(writer, 'common')).toEqual([1]);
  const section = writer.sectionIds(rare)[0];
  expect(new WordIndex(writer).known.textOf(section)).toBe(rare);
  writer.putFile(entry(3, '/c', rare));
  writer.putFile(entry(4, '/d', writeText(writer, 'later', [{ text: 'rare too' }])));
  expect(recordsWith(writer, 'rare')).toEqual([2, 3, 4]);
  writer.removeFile(2);
  expect(recordsWith(writer, 'rare')).toEqual([3, 4]);
});
