import { listXattrs } from '../../src/fs/xattr.js';
import { decline, isSame, listOf, listOrNull, shown, without } from '../../src/model/changes.js';
import { definitionOf, isUnion } from '../../src/model/fields.js';
import type { FieldTypes, FieldValue } from '../../src/model/fields.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import type { EditedFile } from '../../src/model/scribe.js';
import { fittingValue } from '../../src/model/values.js';
import { listText } from '../lib/list-text.js';
import { BALOO_RATING, xattrNames } from './names.js';
import { BINARY, readXattrs } from './read.js';

function textFor(
  name: string,
  field: string,
  value: FieldValue,
  types: FieldTypes,
  old?: string,
): string {
  if (name === BALOO_RATING) return String(Number(value) * 2);
  const separator = definitionOf(field)?.keepsCommas ? '; ' : ',';
  const text = Array.isArray(value) ? listText(field, value, old, separator) : String(value);
  if (BINARY.test(text)) decline('an extended attribute cannot hold control characters');
  const read = fittingValue(field, text, types);
  if (!isSame(read, value)) decline(`${field} would be split into ${shown(read)}`);
  return text;
}

/** The new text of each attribute that holds the field, or is to hold it. */
function* attributesFor(
  file: EditedFile,
  field: string,
  value: FieldValue | null,
  types: FieldTypes,
): Generator<[string, string | null]> {
  const { fd } = file;
  const names = xattrNames(field, types);
  const present = listXattrs(fd);
  const held = names.flatMap((name) =>
    present
      .filter((spelled) => spelled.toLowerCase() === name)
      .map((spelled) => {
        const { fields, raw } = readXattrs(fd, [spelled], [{ name, field }], types);
        if (value !== null && raw?.[spelled] === undefined)
          decline(`${spelled} holds binary data, which would be lost`);
        const text = typeof raw?.[spelled] === 'string' ? raw[spelled] : undefined;
        return { name, spelled, text, old: fields?.[field] as FieldValue | undefined };
      }),
  );
  // Baloo has only whole and half stars, and no "rejected".
  const fits = (name: string): boolean =>
    name !== BALOO_RATING || (Number(value) >= 0 && Number.isInteger(Number(value) * 2));
  const main = names.find(fits) ?? '';
  for (const { name, spelled, text, old } of held) {
    let next: FieldValue | null;
    if (value === null || !fits(name)) next = null;
    else if (name === main) next = value;
    else if (isUnion(field))
      next = listOrNull(without(listOf(old), without(listOf(old), listOf(value))));
    // Another value, such as the referrer beside the origin, is no copy.
    else if (isSame(old, held[0]?.old) && !name.includes('referrer')) next = value;
    else continue;
    const isCopy = fits(name) && (isUnion(field) || isSame(old, held[0]?.old));
    if (next === null && text && !isCopy)
      file.reportChanged([{ tag: spelled, old: text, new: null }]);
    yield [spelled, next === null ? null : textFor(name, field, next, types, text)];
  }
  const old = held.find(({ name }) => name === main)?.text;
  if (value !== null) yield [main, textFor(main, field, value, types, old)];
}

export default defineScribe((_options, { fields: types }) => ({
  name: 'xattr',
  priority: ScribePriority.xattr,
  fields: Object.keys(types),
  rehearses: true,
  accepts: () => true,
  write(file, changes) {
    const attributes = Object.entries(changes).flatMap(([field, value]) => [
      ...attributesFor(file, field, value, types),
    ]);
    file.writeXattrs(new Map(attributes));
  },
}));
