import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { TextReader } from '../../../src/fulltext/cache/reader.js';
import { TextWriter } from '../../../src/fulltext/cache/writer.js';
import { Lookups } from '../../../src/fulltext/search/lookups.js';
import { verifyCache } from '../../../src/fulltext/verify.js';
import { PROJECT, scratch } from '../../support/sandbox.js';
import { entry, writeText } from '../../support/text-cache.js';

const FIXTURE = join(PROJECT, 'test/fixtures/text-v1');

/** What the cache was written from. Each is the text of the record with its number, counted from 1. */
const TEXTS = JSON.parse(readFileSync(join(FIXTURE, 'texts.json'), 'utf8'));

function releasedCache() {
  const folder = scratch();
  writeFileSync(join(folder, 'text.db'), gunzipSync(readFileSync(join(FIXTURE, 'text.db.gz'))));
  return folder;
}

function closedAtEnd(cache) {
  onTestFinished(() => cache.close());
  return cache;
}

function recordsWith(cache, phrase) {
  const lookups = new Lookups(cache);
  const { known } = lookups.index;
  const sections = lookups.find(phrase.split(' ')).flatMap((found) => found.sections);
  return [...new Set(sections.flatMap((id) => known.recordsOfText(known.textOf(id))))];
}

test('a cache of format 1 opens, answers and takes changes', () => {
  const folder = releasedCache();
  const reader = closedAtEnd(TextReader.open(folder));
  verifyCache(reader);
  const sectionsOf = (id) =>
    reader.sectionIds(reader.file(id).text).map((own) => reader.sectionAsWritten(own));
  expect([1, 2].map(sectionsOf)).toEqual(TEXTS);
  const phrases = ['keeper wrote', 'far fetched', 'mueller', '東 京', 'light*'];
  expect(phrases.map((phrase) => recordsWith(reader, phrase))).toEqual([[1], [1], [2], [2], [1]]);
  reader.close();

  const writer = closedAtEnd(TextWriter.follow(folder, 'index'));
  writer.putFile(entry(1, '/1', writeText(writer, 'new', 'a walrus')));
  while (writer.tidy());
  const found = ['walrus', 'keeper', 'mueller'].map((word) => recordsWith(writer, word));
  expect(found).toEqual([[1], [], [2]]);
});

test('the tables and the words are still those of format 1', () => {
  const fresh = closedAtEnd(TextWriter.follow(scratch(), 'index'));
  TEXTS.forEach((text, at) => writeText(fresh, `key ${at}`, text));
  const released = closedAtEnd(TextReader.open(releasedCache()));
  for (const sql of ['SELECT name, sql FROM sqlite_schema', 'SELECT * FROM vocabulary'])
    expect(fresh.db.rows(sql)).toEqual(released.db.rows(sql));
});
