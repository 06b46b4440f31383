/** Made-up records, the same for each id in every run. */
import type { FileRecord } from '../src/model/record.js';
import openStore from '../stores/lmdb/index.js';

const FIRST_TIME = Date.parse('2015-01-01T00:00:00Z');

/** A number below `range` that looks unrelated to the id, and to those of other salts. */
function spread(id: number, salt: number, range: number): number {
  let mixed = Math.imul(id ^ (salt << 24), 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return ((mixed ^ (mixed >>> 13)) >>> 0) % range;
}

export function bareRecord(id: number): FileRecord {
  const folder = Math.floor(id / 100);
  const name = `a-photo-from-some-camera-IMG_${String(id).padStart(7, '0')}.jpg`;
  return {
    ...{ id, host: 'bench', mime: 'image/jpeg', size: spread(id, 1, 2e7) },
    path: `/data/archive-${folder % 10}/collection-of-photos-${folder}/${name}`,
    mtime: new Date(FIRST_TIME + spread(id, 2, 3e8) * 1000).toISOString(),
    indexed: new Date(FIRST_TIME + id).toISOString(),
    ...{ fields: {}, sources: {}, raw: {}, errors: [] },
  };
}

export function fullRecord(id: number): FileRecord {
  const pick = (salt: number, range: number): number => spread(id, salt, range);
  const fields: FileRecord['fields'] = {
    creator: [`Writer ${pick(3, 12_000)}`],
    tags: ['trip', `tag${pick(4, 200)}`],
    date: new Date(Date.UTC(2000, 0, 1, 0, pick(5, 1e7))).toISOString().slice(0, 19),
    rating: pick(6, 6),
  };
  const place = pick(7, 20_000) === 0 ? '東京タワー' : 'the hills';
  if (pick(8, 20_000) > 0) fields.title = `Word${pick(9, 12_000)}x view of ${place}`;
  if (pick(10, 25) === 0) {
    [fields.latitude, fields.longitude] = [pick(11, 18e4) / 1e3 - 90, pick(12, 36e4) / 1e3 - 180];
  }
  const sources = Object.fromEntries(Object.keys(fields).map((field) => [field, ['html']]));
  const raw = { html: { generator: `Tool${pick(13, 12_000)}`, charset: 'utf-8' } };
  return { ...bareRecord(id), fields, sources, raw };
}

/** Every facet of the web page has values, and most records have a position. */
export function photoRecord(id: number): FileRecord {
  const pick = (salt: number, range: number): number => spread(id, salt, range);
  const record = fullRecord(id);
  const { fields } = record;
  fields.model = `Camera ${pick(14, 40)}`;
  const people = Array.from({ length: pick(15, 4) }, (_, at) => `Person ${pick(16 + at, 500)}`);
  if (people.length > 0) fields.people = [...new Set(people)];
  if (pick(19, 5) > 0) {
    const city = pick(20, 3000);
    [fields.city, fields.country] = [`City ${city}`, `Country ${city % 80}`];
    fields.latitude = spread(city, 21, 130) - 60 + pick(22, 1e5) / 1e6;
    fields.longitude = spread(city, 23, 360) - 180 + pick(24, 1e5) / 1e6;
  }
  return record;
}

export async function fill(
  index: string,
  count: number,
  recordOf: typeof bareRecord,
): Promise<void> {
  const store = await openStore({ folder: index }, { host: 'bench', scratch: index });
  for (let id = 1; id <= count; id++) await store.store(recordOf(id));
  await store.finish();
  await store.close?.();
}
