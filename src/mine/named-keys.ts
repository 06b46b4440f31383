/** The raw keys that a config names for its fields with `from`. */
import type { Raw, RawValue } from '../model/record.js';
import type { FieldMap } from '../model/values.js';

/** ExifTool's groups, which people copy from its output. Its XMP groups are not our prefixes. */
const XMP_GROUP = /^xmp(?:-[\w-]+)?:/;
const PLAIN_GROUP = /^(?:exif|exififd|ifd0|gps|iptc|pdf|png|vorbis):/;

/** Of keys such as `exif::Make`, those that count in one miner, in lower case and without its name. */
export function keysFor(miner: string, from: FieldMap = {}): FieldMap {
  const own = (key: string): string | string[] => {
    const [, named = miner, rest = ''] = /^(?:([\w-]+)::)?(.*)$/s.exec(key.toLowerCase()) ?? [];
    return named === miner ? rest : [];
  };
  const rows = Object.entries(from).map(([field, keys]) => [field, keys.flatMap(own)] as const);
  return Object.fromEntries(rows.filter(([, keys]) => keys.length > 0));
}

function valueAt(raw: ReadonlyMap<string, RawValue>, key: string): RawValue | undefined {
  if (raw.has(key)) return raw.get(key);
  if (!XMP_GROUP.test(key)) return raw.get(key.replace(PLAIN_GROUP, ''));
  const ending = key.replace(XMP_GROUP, ':');
  return [...raw].find(([name]) => name.endsWith(ending))?.[1];
}

/** The value of each field's first key that the file has. What `set` embedded comes before all. */
export function valuesNamed(raw: Raw, keys: FieldMap): Raw {
  const values: Raw = {};
  let byName: Map<string, RawValue> | undefined;
  for (const field in keys) {
    byName ??= new Map(Object.entries(raw).map(([key, value]) => [key.toLowerCase(), value]));
    for (const key of [`metamine:${field}`, ...(keys[field] ?? [])]) {
      const value = valueAt(byName, key);
      if (value !== undefined) values[field] ??= value;
    }
  }
  return values;
}
