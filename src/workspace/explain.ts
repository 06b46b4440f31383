import { lstatSync } from 'node:fs';
import type { Config } from '../config/config.js';
import { osPath } from '../fs/paths.js';
import { expandPath } from '../fs/resolve-path.js';
import type { TextExplanation } from '../fulltext/states.js';
import { codeOf, messageOf } from '../model/errors.js';
import { isUnion } from '../model/fields.js';
import type { FieldValue } from '../model/fields.js';
import type { FileRecord } from '../model/record.js';
import { explainText } from './file-text.js';
import type { Inspected, Inspector } from './inspector.js';
import type { OpenIndex } from './open-index.js';

export interface FieldCandidate {
  miner: string;
  priority: number;
  /** Whether the value comes from a folder above the file. */
  inherited: boolean;
  value: FieldValue;
  /** Whether the value is in the record. */
  used: boolean;
}

export interface FieldExplanation {
  value: FieldValue;
  /** Why the value won. */
  reason: string;
  /** Highest priority first. */
  candidates: FieldCandidate[];
}

export interface Explanation {
  path: string;
  /** Whether the index has a record of the file. */
  indexed: boolean;
  /** Why it has none, or will have none after the next scan. */
  reason?: string;
  fields: Record<string, FieldExplanation>;
  errors: FileRecord['errors'];
  /** For a file that has a record. */
  text?: TextExplanation;
}

function explainField(
  field: string,
  value: FieldValue,
  { offers, record }: Inspected,
): FieldExplanation {
  const joined = record.sources[field] ?? [];
  const isJoined = isUnion(field) && Array.isArray(value) && joined.length > 1;
  const candidates = offers
    .filter(({ fields }) => Object.hasOwn(fields, field))
    .map(({ miner, priority, inherited = false, fields }, at) => {
      return {
        miner,
        priority,
        inherited,
        value: fields[field] ?? '',
        used: at === 0 || isJoined,
      };
    });
  const [first, second] = candidates;
  const local =
    field === 'date' && first?.value !== value && candidates.find((one) => one.value === value);
  if (first && local) {
    [first.used, local.used] = [false, true];
    return { value, reason: `${local.miner} has the same moment in local time`, candidates };
  }
  let reason = `${first?.miner} has the highest priority`;
  if (!second) reason = 'the only source';
  else if (isJoined) reason = `${field} are the union of all sources`;
  else if (first?.priority === second.priority)
    reason = `${first.miner} comes first among equal priorities`;
  return { value, reason, candidates };
}

function reasonOf({ root, leftOut }: Inspected, indexed: boolean): string | undefined {
  if (root === undefined)
    return indexed ? undefined : 'it is in no root; add one with: metamine scan FOLDER';
  return (
    leftOut ?? (indexed ? undefined : `it has not been scanned yet; run: metamine scan ${root}`)
  );
}

export async function explain(
  inspector: Inspector,
  index: OpenIndex,
  config: Config,
  file: string,
): Promise<Explanation> {
  const given = expandPath(file);
  const refusal = (reason: string): Explanation => ({
    path: given,
    indexed: false,
    reason,
    fields: {},
    errors: [],
  });
  try {
    const inspected = await inspector.inspect(given);
    const { path, fields, errors } = inspected.record;
    if (lstatSync(osPath(given)).isSymbolicLink())
      return refusal(`it is a symbolic link; the record is that of ${path}`);
    const indexed = (await index.idOf(path)) !== undefined;
    const explained = Object.entries(fields).map(
      ([field, value = '']) => [field, explainField(field, value, inspected)] as const,
    );
    return {
      path,
      indexed,
      reason: reasonOf(inspected, indexed),
      fields: Object.fromEntries(explained),
      errors,
      ...(indexed && { text: await explainText(index, config, inspected.record) }),
    };
  } catch (error) {
    if (codeOf(error) === 'BAD_INPUT') return refusal(messageOf(error));
    throw error;
  }
}
