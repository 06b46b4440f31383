import { standardName } from '../../src/model/fields.js';
import { timestampOf } from '../../src/model/record.js';
import type { FileRecord, RawValue } from '../../src/model/record.js';

export type Property = (record: FileRecord) => RawValue | undefined;

/** The record's own keys, in the order in which an item with no `store` list has them. */
export const RECORD_PROPERTIES = new Map<string, Property>([
  ['ID', (record) => record.path],
  ['TIMESTAMP', timestampOf],
  ['host', (record) => record.host],
  ['size', (record) => record.size],
  ['mtime', (record) => record.mtime],
  ['mime', (record) => record.mime],
]);

const STAT_PROPERTIES = new Map<string, Property>([
  ['size', (record) => record.size],
  ['mtime', (record) => Math.floor(Date.parse(record.mtime) / 1000)],
]);

const PERL_MINERS = new Map([
  ['HTML', 'html'],
  ['Ext', 'sidecar'],
  ['Stat', 'stat'],
]);

const MINER_KEY = /^(?:FileMetadata::Miner::)?(.+?)::(.+)$/s;

function own<Value>(from: Record<string, Value> | undefined, key: string): Value | undefined {
  return from && Object.hasOwn(from, key) ? from[key] : undefined;
}

function rawProperty(miner: string, key: string): Property {
  const folded = key.toLowerCase();
  return (record) => {
    const raw = own(record.raw, miner);
    if (!raw || Object.hasOwn(raw, key)) return raw?.[key];
    return own(raw, Object.keys(raw).find((name) => name.toLowerCase() === folded) ?? key);
  };
}

/** Looks up a `property` of the config: a key of the record, a field, or `miner::key`. */
export function propertyOf(name: string): Property {
  const [, source, key] = MINER_KEY.exec(name) ?? [];
  if (source === undefined || key === undefined) {
    const field = standardName(name);
    return RECORD_PROPERTIES.get(name) ?? (({ fields }) => own(fields, name) ?? own(fields, field));
  }
  const miner = PERL_MINERS.get(source) ?? source;
  return (miner === 'stat' && STAT_PROPERTIES.get(key)) || rawProperty(miner, key);
}
