/** Declared fields are properties of metamine's own namespace in XMP. */
import { COMMON_FIELDS } from '../../../src/model/fields.js';

export const OWN_GROUP = 'XMP-metamine';
/** ExifTool takes only names in ASCII. */
export const isOwnProperty = (field: string): boolean =>
  !Object.hasOwn(COMMON_FIELDS, field) && /^[a-z][\w-]+$/.test(field);
export const ownTagName = (field: string): string => field.replace(/^./, (c) => c.toUpperCase());
