import { unsetFields } from '../../api/fields.js';
import { loadConfig } from '../../config/load.js';
import { MetamineError } from '../../model/errors.js';
import { standardName, typeOf } from '../../model/fields.js';
import type { FieldTypes } from '../../model/fields.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { addEditFlags, editOptionsOf, exists, filesOf } from '../editing.js';
import type { EditFlags } from '../editing.js';

/** The fields are the last word, and the words before it that neither are nor look like paths. */
function firstField(words: string[], types: FieldTypes): number {
  if (/[./]/.test(words.at(-1) ?? ''))
    throw new MetamineError(
      'USAGE',
      `${words.at(-1)} is no field; name the fields last, as in: unset FILE title`,
    );
  const at = words.slice(0, -1).findLastIndex((word) => /[./]|^-$/.test(word) || exists(word));
  const word = words[at] ?? '';
  if (at > 0 && typeOf(standardName(word, types), types)) {
    const remedy = `write ./${word} for the file, or name the field last`;
    throw new MetamineError('USAGE', `${word} is both a file and a field; ${remedy}`);
  }
  return at + 1;
}

const define: Define = (command) => {
  addEditFlags(command, 'remove from this place only')
    .usage('[options] [FILE...] FIELD...')
    .argument('<words...>', 'files or folders, then the fields to remove')
    .action(async (words: string[], flags: EditFlags) => {
      const at = firstField(words, (await loadConfig(locationOf(command))).fields);
      const files = await filesOf(words.slice(0, at), flags, command);
      await unsetFields(files, words.slice(at), editOptionsOf(flags, command));
    });
  addExamples(
    command,
    'metamine unset dunes.jpg title rating',
    'metamine unset --query has:latitude latitude longitude',
  );
};

export default define;
