import { setFields } from '../../api/fields.js';
import { loadConfig } from '../../config/load.js';
import { parseEdits } from '../../edit/request.js';
import { MetamineError } from '../../model/errors.js';
import { typeOf } from '../../model/fields.js';
import { nearest } from '../../text/nearest.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { addEditFlags, editOptionsOf, exists, filesOf } from '../editing.js';
import type { EditFlags } from '../editing.js';
import { warn } from '../terminal.js';

/** A word with `=` is a file only if there is one of that name, and an assignment follows it. */
function divide(words: string[]): { files: string[]; assignments: string[] } {
  const last = words.findLastIndex((word) => word.includes('='));
  if (last < 0)
    throw new MetamineError('USAGE', 'nothing to set; add FIELD=VALUE, as in title=Dunes');
  const isFile = words.map((word, at) => !word.includes('=') || (at < last && exists(word)));
  // In `title=Red fox`, the quotes are missing.
  const stray = words
    .slice(isFile.indexOf(false))
    .find((word) => !/=|^-$/.test(word) && !exists(word));
  if (stray !== undefined)
    throw new MetamineError(
      'USAGE',
      `${stray} is neither a file nor FIELD=VALUE; quote a value that has spaces`,
    );
  return {
    files: words.filter((_, at) => isFile[at]),
    assignments: words.filter((_, at) => !isFile[at]),
  };
}

const define: Define = (command) => {
  addEditFlags(command, 'where to write')
    .usage('[options] [FILE...] FIELD=VALUE...')
    .argument('<words...>', 'files or folders, then what to set')
    .action(async (words: string[], flags: EditFlags) => {
      const { files, assignments } = divide(words);
      const config = await loadConfig(locationOf(command));
      for (const field of parseEdits(assignments, config).keys()) {
        const meant = !typeOf(field, config.fields) && nearest(field, Object.keys(config.fields));
        if (meant) warn(`${field} is not a declared field; did you mean ${meant}?`);
      }
      await setFields(
        await filesOf(files, flags, command),
        assignments,
        editOptionsOf(flags, command),
      );
    });
  addExamples(
    command,
    'metamine set dunes.jpg title=Dunes rating=4',
    'metamine set *.pdf tags=+paid,-due      # tags=a,b adds too; tags==a,b replaces',
    'metamine set *.jpg date=+1h30m --keep-mtime',
    'metamine set docs language=fr           # inherited by all below; language= stops that',
    "metamine set --query 'date:2019 type:image' tags=+trip --dry-run",
  );
};

export default define;
