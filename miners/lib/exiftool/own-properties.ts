/** Declared fields are properties of metamine's own namespace in XMP. */
import { isSame } from '../../../src/model/changes.js';
import { COMMON_FIELDS, definitionOf, isLaterField } from '../../../src/model/fields.js';
import type { FieldTypes } from '../../../src/model/fields.js';
import type { FieldChanges } from '../../../src/model/scribe.js';
import { fittingValue } from '../../../src/model/values.js';
import { copy } from '../tag-table.js';
import type { TagTable } from '../tag-table.js';

export const OWN_GROUP = 'XMP-metamine';
/** ExifTool takes only names in ASCII. */
export const isOwnProperty = (field: string, types: FieldTypes): boolean =>
  !definitionOf(field, types) && /^[a-z][\w-]+$/.test(field);
export const ownTagName = (field: string): string => field.replace(/^./, (c) => c.toUpperCase());

/**
 * A later field may have been declared and written before it became a common one. That property is
 * kept in agreement, and a value that only the declared type allows still goes there.
 */
export function withOwnProperties(table: TagTable, changes: FieldChanges): TagTable {
  const rows = { ...table };
  for (const [field, value] of Object.entries(changes)) {
    if (!isLaterField(field) || !rows[field]) continue;
    const fits = value === null || isSame(fittingValue(field, value, COMMON_FIELDS), value);
    const own = copy(undefined, `${OWN_GROUP}:${ownTagName(field)}`, {
      isList: Array.isArray(value),
    });
    if (fits) rows[field] = [...rows[field], own];
    else delete rows[field];
  }
  return rows;
}
