import { closeSync } from 'node:fs';
import { folderOf } from '../../src/fs/paths.js';
import { openRegular, readInto } from '../../src/fs/small-file.js';
import { codeOf, MetamineError, reasonOf } from '../../src/model/errors.js';
import { typeOf } from '../../src/model/fields.js';
import type { Fields, FieldTypes, FieldValue } from '../../src/model/fields.js';
import type { Companion, MinerContext, MinerResult } from '../../src/model/miner.js';
import { toFieldValue } from '../../src/model/values.js';
import { attributeFileName, attributeLines, fieldOfAttributeFile } from './format.js';
import type { AttributeLine } from './format.js';

/** Programmers call their ctags index `.tags`. */
export const CTAGS_HEADER = '!_TAG_';

function isCtagsIndex(path: string): boolean {
  const { fd } = openRegular(path);
  try {
    return readInto(fd, Buffer.alloc(CTAGS_HEADER.length), 0).toString() === CTAGS_HEADER;
  } finally {
    closeSync(fd);
  }
}

/** A ctags index of any length is no fault, so its header stands for one that is too long. */
function contentOf(companion: Companion, limit: number): Buffer {
  try {
    return companion.read(limit);
  } catch (error) {
    if (codeOf(error) !== 'LIMIT' || !isCtagsIndex(companion.path)) throw error;
    return Buffer.from(CTAGS_HEADER);
  }
}

function valueOf(field: string, lines: AttributeLine[], types: FieldTypes): FieldValue | undefined {
  if (typeOf(field, types) === 'multi') {
    const items = lines.flatMap(({ text }) => toFieldValue(field, text, types) ?? []);
    return toFieldValue(field, items, types);
  }
  try {
    return toFieldValue(field, lines[0]?.text, types);
  } catch (error) {
    throw new MetamineError('BAD_INPUT', `line ${lines[0]?.line}: ${reasonOf(error)}`);
  }
}

/** Own files, then the nearest folder's. Of names that differ in case only, the lower-case one. */
function byPrecedence(a: Companion, b: Companion): number {
  return (
    Number(a.inherited) - Number(b.inherited) ||
    folderOf(b.path).length - folderOf(a.path).length ||
    (a.name < b.name ? 1 : -1)
  );
}

/** For each field, the file's own value and that of the nearest folder. */
export function mineAttributes(
  companions: readonly Companion[],
  context: MinerContext,
): MinerResult {
  const { fields: types, limits } = context;
  const fields: Fields = {};
  const inherited: Fields = {};
  const raw: Record<string, string | string[]> = {};
  const errors: string[] = [];
  const [ownSeen, ended] = [new Set<string>(), new Set<string>()];
  for (const companion of companions.toSorted(byPrecedence)) {
    const field = fieldOfAttributeFile(companion.name, types);
    const seen = companion.inherited ? ended : ownSeen;
    if (!field || seen.has(field)) continue;
    seen.add(field);
    try {
      const lines = attributeLines(contentOf(companion, limits.value), context);
      const [first, second] = lines;
      if (!first) ended.add(field);
      if (!first || first.text.startsWith(CTAGS_HEADER)) continue;
      // Under the bare name, an inherited value would be taken for the file's own.
      const key = companion.inherited ? attributeFileName(field) : field;
      raw[key] = second ? lines.map(({ text }) => text) : first.text;
      const value = valueOf(field, lines, types);
      if (value !== undefined) (companion.inherited ? inherited : fields)[field] = value;
    } catch (error) {
      errors.push(`${companion.inherited ? companion.path : companion.name}: ${reasonOf(error)}`);
    }
  }
  return { fields, inherited, raw, errors };
}
