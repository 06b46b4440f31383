import type { Fields } from '../../../src/model/fields.js';
import type { Raw } from '../../../src/model/record.js';
import type { FieldMap } from '../../../src/model/values.js';
import { pickWithoutJunk } from '../junk.js';
import { isStampedDate } from './values.js';

/** The fields of an Office document's properties, without the dates and counts that were never set. */
export function documentFields(raw: Raw, map: FieldMap): Fields {
  const date = map.date?.filter((key) => isStampedDate(raw[key])) ?? [];
  const pages = map.pages?.filter((key) => raw[key] !== 0) ?? [];
  return pickWithoutJunk(raw, { ...map, date, pages });
}
