import { decline, isSame, listOf, shown } from '../../src/model/changes.js';
import type { FieldValue } from '../../src/model/fields.js';
import type { Companion, MinerContext } from '../../src/model/miner.js';
import { defineScribe, ScribePriority } from '../../src/model/scribe.js';
import type { FieldChanges } from '../../src/model/scribe.js';
import { attributeFileName, attributeLines, fieldOfAttributeFile } from './format.js';
import { CTAGS_HEADER, mineAttributes } from './mine.js';

/** An empty text gives the blank file that stops inheritance. */
function contentFor(field: string, value: FieldValue, context: MinerContext): string {
  if (value === '') return '';
  const content = `${listOf(value).join('\n')}\n`;
  const draft = { name: `.${field}`, path: '', inherited: false, read: () => Buffer.from(content) };
  const read = mineAttributes([draft], context).fields?.[field] as FieldValue | undefined;
  if (!isSame(read, value)) decline(`${field} would read back as ${shown(read)}`);
  return content;
}

/** Other programs use names such as `.tags` and `.url` too. */
function refuseForeign(companion: Companion, context: MinerContext): void {
  const [first] = attributeLines(companion.read(context.limits.value), context);
  if (first?.text.startsWith(CTAGS_HEADER)) decline(`${companion.name} is an index of ctags`);
}

/** The attribute files to write or delete for the file `name`, or without one, for its folder. */
export function attributeFilesFor(
  name: string | undefined,
  companions: readonly Companion[],
  changes: FieldChanges,
  context: MinerContext,
): Map<string, string | null> {
  const files = new Map<string, string | null>();
  for (const [field, value] of Object.entries(changes)) {
    for (const companion of companions) {
      if (companion.inherited || fieldOfAttributeFile(companion.name, context.fields) !== field)
        continue;
      refuseForeign(companion, context);
      files.set(companion.name, null);
    }
    if (value !== null)
      files.set(attributeFileName(field, name), contentFor(field, value, context));
  }
  // A name in another letter case goes only once the new file is there.
  return new Map([...files].sort(([, a], [, b]) => Number(a === null) - Number(b === null)));
}

export default defineScribe((_options, context) => ({
  name: 'attribute',
  priority: ScribePriority.onRequest,
  fields: Object.keys(context.fields),
  rehearses: true,
  accepts: () => true,
  async write(file, changes) {
    for (const [name, content] of attributeFilesFor(file.name, file.companions, changes, context))
      await file.writeCompanion(name, content);
  },
}));
