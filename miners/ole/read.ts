import { MetamineError } from '../../src/model/errors.js';
import type { MinedFile, MinerContext, MinerResult } from '../../src/model/miner.js';
import type { Raw } from '../../src/model/record.js';
import { CompoundFile } from '../lib/windows/compound-file.js';
import { documentFields } from '../lib/windows/document-fields.js';
import { PropertySet } from './property-set.js';
import type { Property } from './property-set.js';
import { DOCUMENT_SUMMARY, OLE_FIELDS, SUMMARY } from './tags.js';

const STREAMS = [
  ['SummaryInformation', SUMMARY],
  ['DocumentSummaryInformation', DOCUMENT_SUMMARY],
] as const;

const STANDARD_KEYS = new Set(STREAMS.flatMap(([, names]) => Object.values(names)));
const FIELD_KEYS = new Set(Object.values(OLE_FIELDS).flat());

export function readProperties(file: MinedFile, context: MinerContext): MinerResult {
  const compound = new CompoundFile(file);
  const raw = Object.create(null) as Raw;
  const errors: string[] = [];
  function add({ name, value, fault }: Property): void {
    if (value !== '') raw[name] = value;
    if (fault && FIELD_KEYS.has(name)) errors.push(`${name}: ${fault}`);
  }

  for (const [streamName, names] of STREAMS) {
    const stream = compound.stream(`\x05${streamName.toLowerCase()}`);
    if (!stream?.size) continue;
    let hasFields = false;
    try {
      const [standard, own] = PropertySet.allIn(stream, context);
      for (const property of standard?.properties(names) ?? []) add(property);
      hasFields = true;
      // A property that the user named never stands in for a standard one.
      for (const { name, value } of own?.properties(own.dictionary()) ?? [])
        add({ name: STANDARD_KEYS.has(name) ? `custom:${name}` : name, value });
    } catch (error) {
      if (!(error instanceof MetamineError || error instanceof RangeError)) throw error;
      const cause = error instanceof RangeError ? 'damaged: a value is cut short' : error.message;
      if (!hasFields) errors.push(`${streamName}: ${cause}`);
    }
  }
  if (compound.root.has('encryptedsummary') && !raw.Title && !raw.Author)
    return { raw, errors: ['the document is password-protected'] };
  return { fields: documentFields(raw, OLE_FIELDS), raw, errors };
}
