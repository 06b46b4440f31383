import { buffer } from 'node:stream/consumers';
import { importRecords } from '../../api/import.js';
import type { ImportResult } from '../../import/import.js';
import { codeOf, messageOf, MetamineError } from '../../model/errors.js';
import { addExamples } from '../command.js';
import type { Define } from '../command.js';
import { addWriteFlags, editOptionsOf } from '../editing.js';
import type { EditFlags } from '../editing.js';
import { counted, warn } from '../terminal.js';

function summaryOf({ rows, results, respelled, empty }: ImportResult, dryRun = false): string {
  const changed = results.filter(({ writes }) => writes.length > 0).length;
  const parts = [
    `${counted(rows, 'row')} read, ${counted(changed, 'file')} ${dryRun ? 'to change' : 'changed'}`,
    respelled > 0 && `${counted(respelled, 'cell')} left as only respelled or rounded`,
    empty > 0 && `${counted(empty, 'empty cell')} left (see --clear-empty)`,
  ];
  return parts.filter(Boolean).join('; ');
}

/** Gives each refused cell a line of its own. */
function refuseByLine(error: unknown): never {
  if (codeOf(error) !== 'BAD_INPUT') throw error;
  const lines = messageOf(error).split('\n');
  for (const line of lines.slice(0, -1)) warn(line);
  throw new MetamineError('USAGE', lines.at(-1) ?? '');
}

const define: Define = (command) => {
  addWriteFlags(
    command.argument('<file>', 'a CSV, JSON or NDJSON export; - for stdin'),
    'where to write',
  )
    .option('--clear-empty', 'remove the value of a cell that is empty')
    .action(async (file: string, flags: EditFlags & { clearEmpty?: boolean }) => {
      const source = file === '-' ? await buffer(process.stdin) : file;
      const options = { ...editOptionsOf(flags, command), clearEmpty: flags.clearEmpty };
      const result = await importRecords(source, options).catch(refuseByLine);
      for (const note of result.notes) warn(note);
      if (!flags.json) warn(summaryOf(result, flags.dryRun));
    });
  addExamples(
    command,
    'metamine export type:image --fields title,tags,date -o photos.csv',
    'metamine import photos.csv --dry-run',
  );
};

export default define;
