import { join } from 'node:path';
import { folderOf, isWithin, nameOf, stemOf } from '../../src/fs/paths.js';
import { readSmallFile } from '../../src/fs/small-file.js';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';
import { scratch, write } from '../support/sandbox.js';

export const contextOf = ({ fields = {}, limits = {}, encoding = undefined } = {}) => ({
  encoding,
  fields: { ...COMMON_FIELDS, ...fields },
  limits: { ...DEFAULT_LIMITS, ...limits },
});

/** Writes `files`, and runs a companion miner for `target` with those that it claims for it. */
export async function mineCompanions(factory, target, files, settings = {}) {
  const top = scratch();
  const miner = await factory(settings.options ?? {}, contextOf(settings));
  const file = { path: join(top, target), name: nameOf(target), companions: [] };
  const rules = miner.companionRules;
  const keysOf = (name) => rules?.claimOf(nameOf(name))?.keys ?? [];
  const claimed = Object.keys(files).flatMap(keysOf);
  const keys = rules?.keysOf(file.name, (key) => claimed.includes(key)) ?? [];
  for (const [relative, content] of Object.entries(files)) {
    const path = write(join(top, relative), content);
    const { name, stem, folder: inherited = false } = miner.describes(nameOf(path)) ?? {};
    const applies = inherited
      ? isWithin(file.path, folderOf(path))
      : folderOf(path) === folderOf(file.path) &&
        (name === file.name ||
          stem === stemOf(file.name) ||
          keysOf(path).some((key) => keys.includes(key)));
    const read = (limit) => readSmallFile(path, limit);
    if (applies) file.companions.push({ name: nameOf(path), path, inherited, read });
  }
  return miner.accepts(file) ? miner.mine(file) : undefined;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The ways that editors save a text that Windows-1252 can hold. */
export const SAVED_AS = Object.entries({
  'UTF-8': (text) => text,
  'UTF-8 with a mark': (text) => `\ufeff${text}`,
  'UTF-16LE with a mark and CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE without a mark': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
});

export const aliasBomb = () =>
  Array.from({ length: 12 }, (_, level) => {
    const items = Array(9).fill(level === 0 ? 'x' : `*a${level - 1}`);
    return `a${level}: &a${level} [${items.join(', ')}]\n`;
  }).join('');
