import { statSync } from 'node:fs';
import { join } from 'node:path';
import { extractText } from '#built/src/fulltext/extract/extract.js';
import { loadMinerSet } from '#built/src/mine/miner-set.js';
import { SourceFile } from '#built/src/mine/source-file.js';
import { DEFAULT_TEXT_LIMITS } from '#built/src/model/document-text.js';
import { DEFAULT_LIMITS } from '#built/src/model/limits.js';
import { scratch, write } from './sandbox.js';

export const specsOf = (...names) => names.map((name) => ({ name, options: {} }));

export const minerSetOf = (miners) =>
  loadMinerSet({ miners, fields: {}, limits: DEFAULT_LIMITS, exclude: [], own: [] });

/** The text of a new file, read in this thread. `words` has one space for each run of white space. */
export async function extract(name, content, settings = {}) {
  const {
    miners = specsOf('html', 'mail', 'markdown', 'ole', 'rtf'),
    limits,
    onSection,
    ...rest
  } = settings;
  const path = write(join(scratch(), name), content);
  const file = new SourceFile(path, statSync(path).size, DEFAULT_LIMITS);
  const options = { limits: { ...DEFAULT_TEXT_LIMITS, ...limits }, ...rest };
  const sections = [];
  try {
    const take = onSection ?? ((section) => void sections.push(section));
    const result = await extractText(file, await minerSetOf(miners), options, take);
    const wordsOf = (some) =>
      some
        .map(({ text }) => text)
        .join(' ')
        .replace(/\s+/g, ' ')
        .trim();
    const parts = Object.fromEntries(
      [...new Set(sections.map(({ part }) => part))].map((name) => [
        name ?? '',
        wordsOf(sections.filter(({ part }) => part === name)),
      ]),
    );
    return { ...result, sections, parts, words: wordsOf(sections) };
  } finally {
    file.close();
  }
}

/** One member of a tar archive. Without `magic`, it is of the format from before POSIX. */
export function tarMember(
  name,
  content = '',
  { type = '0', magic = 'ustar\x0000', prefix = '' } = {},
) {
  const data = Buffer.from(content);
  const header = Buffer.alloc(512);
  Buffer.from(name).copy(header, 0, 0, 100);
  header.write(data.length.toString(8).padStart(11, '0'), 124);
  header.write(`        ${type}`, 148);
  header.write(magic, 257);
  header.write(prefix, 345);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return Buffer.concat([header, data, Buffer.alloc(-data.length & 511)]);
}

export const tar = (...members) => Buffer.concat([...members, Buffer.alloc(1024)]);

/** Words that differ, and so do not compress to nothing. */
export const manyWords = (count) =>
  Array.from({ length: count }, (_, at) => `w${((at * 7919) % 1_000_003).toString(36)}`).join(' ');
