/** The content of a YAML sidecar, edited. */
import { checkChanges, decline } from '../../src/model/changes.js';
import { standardName, typeOf } from '../../src/model/fields.js';
import type { Fields } from '../../src/model/fields.js';
import type { MinerContext } from '../../src/model/miner.js';
import type { FieldChanges, TagChange } from '../../src/model/scribe.js';
import { decodeWholeFile, wideEncodingOf } from '../../src/text/decode.js';
import { readEntries } from '../lib/typed-keys.js';
import { editYamlFields } from '../lib/yaml/edit-fields.js';
import { editYaml, isBlankYaml, keyEditsFor, withLineEndsOf } from '../lib/yaml/edit.js';
import type { KeyEdits } from '../lib/yaml/edit.js';
import { readYaml } from '../lib/yaml/read.js';

/** The result is UTF-8, or null where neither keys nor comments are left. */
export async function editMetaKeys(
  bytes: Buffer,
  editsFor: (keys: string[]) => KeyEdits,
  context: MinerContext,
): Promise<Buffer | null> {
  const text = decodeWholeFile(bytes, context);
  return contentOf(bytes, text, await editYaml(text, editsFor, context), context);
}

async function contentOf(
  bytes: Buffer,
  text: string,
  edited: string,
  context: MinerContext,
): Promise<Buffer | null> {
  if (isBlankYaml(edited)) return null;
  if (edited === text) return bytes;
  const [fault] = (await readYaml(edited, context)).errors;
  if (fault) decline(`the edit would break it: ${fault}`);
  const original = wideEncodingOf(bytes) ? '' : bytes.toString();
  const mark = original.startsWith('\ufeff') ? '\ufeff' : '';
  return Buffer.from(mark + withLineEndsOf(original, edited));
}

export async function editMeta(
  bytes: Buffer,
  changes: FieldChanges,
  context: MinerContext,
): Promise<{ content: Buffer | null; alsoChanged: TagChange[] }> {
  const types = context.fields;
  /** An alias that lost to its field shows as a field itself, and comes and goes with it. */
  async function fieldsOf(content: Buffer | null): Promise<Fields> {
    const found = await readYaml(content ? decodeWholeFile(content, context) : '', context);
    const entries = Object.entries(readEntries(found, types, true).fields);
    const isAlias = (name: string): boolean =>
      !typeOf(name, types) && standardName(name, types) !== name;
    return Object.fromEntries(entries.filter(([name]) => !isAlias(name)));
  }
  const editsFor = (keys: string[]): KeyEdits => {
    // The fields `shelf.room` and `shelf.row` are one key, which goes when both do.
    const nested = keys.filter((key) =>
      Object.keys(changes).some((field) => field.startsWith(`${key.toLowerCase()}.`)),
    );
    const removals = nested.map((key) => [key, undefined] as const);
    return new Map([...removals, ...keyEditsFor(keys, changes, types)]);
  };
  const typed = decodeWholeFile(bytes, context);
  const { text, alsoChanged } = await editYamlFields(typed, editsFor, context);
  const content = await contentOf(bytes, typed, text, context);
  checkChanges(await fieldsOf(bytes), await fieldsOf(content), changes);
  return { content, alsoChanged };
}
