/** Changes fields in YAML, and compares every key before and after. */
import { isSame, listOf } from '../../../src/model/changes.js';
import { definitionOf, standardName } from '../../../src/model/fields.js';
import type { MinerContext } from '../../../src/model/miner.js';
import type { RawValue } from '../../../src/model/record.js';
import type { TagChange } from '../../../src/model/scribe.js';
import { fittingValue } from '../../../src/model/values.js';
import { keywordSeparator, listText } from '../list-text.js';
import { checkNativeValues } from '../native-values.js';
import type { Listing } from '../native-values.js';
import { editYaml } from './edit.js';
import type { KeyEdits } from './edit.js';
import { readYaml } from './read.js';

type Entries = readonly { key: string; value: RawValue }[];

function listingOf(entries: Entries): Listing {
  const listing: Listing = new Map();
  for (const { key, value } of entries) {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    listing.set(key, [...(listing.get(key) ?? []), text]);
  }
  return listing;
}

/** A list that was typed as one text with commas stays one, as they may belong to an item. */
function keepingTexts(edits: KeyEdits, entries: Entries, { fields }: MinerContext): KeyEdits {
  const kept = new Map(edits);
  for (const { key, value: old } of entries) {
    const [field, value] = [standardName(key, fields), edits.get(key)];
    if (typeof old !== 'string' || !old.includes(',') || !Array.isArray(value)) continue;
    if (definitionOf(field)?.keepsCommas) continue;
    const items = listOf(value as string[]);
    const text = listText(
      field,
      items,
      old,
      field === 'genre' ? '; ' : keywordSeparator(old, ', '),
    );
    if (isSame(fittingValue(field, text, fields), items)) kept.set(key, text);
  }
  return kept;
}

/** `editYaml` for the keys of fields. A further key of a field that has to go is reported. */
export async function editYamlFields(
  typed: string,
  editsFor: (keys: string[]) => KeyEdits,
  context: MinerContext,
): Promise<{ text: string; alsoChanged: TagChange[] }> {
  const { entries } = await readYaml(typed, context);
  const keys = entries.map(({ key }) => key);
  const edits = keepingTexts(editsFor(keys), entries, context);
  const text = await editYaml(typed, () => edits, context);
  const fieldOf = (key: string): string => standardName(key, context.fields);
  const isFurther = (key: string): boolean =>
    edits.get(key) === undefined &&
    key.toLowerCase() !== fieldOf(key) &&
    keys.some((other) => other !== key && fieldOf(other) === fieldOf(key));
  const after = listingOf((await readYaml(text, context)).entries);
  const alsoChanged = checkNativeValues(listingOf(entries), after, (key) => {
    if (!edits.has(key)) return undefined;
    return isFurther(key) ? 'neighbour' : 'own';
  });
  return { text, alsoChanged };
}
