import { history } from '../../api/history.js';
import type { ValueChange } from '../../journal/format.js';
import { MetamineError } from '../../model/errors.js';
import type { HistoryEntry } from '../../undo/history.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { alsoChangedLines, arrow, shortPath } from '../editing.js';
import { counted, printJson, printLines, warn } from '../terminal.js';

const spelled = (value: ValueChange['old']): string =>
  value === null ? 'nothing' : JSON.stringify(value);

function localTime(time: string): string {
  const date = new Date(time);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace('T', ' ');
}

function linesOf(entry: HistoryEntry): string[] {
  const { number, command, undoes, undoneBy, state, files, moves } = entry;
  const head = [
    number,
    localTime(entry.time),
    undoes === undefined ? command : `${command} ${undoes}`,
    counted(files.length + moves.length, 'file'),
    state !== 'done' && `(${state})`,
    undoneBy !== undefined && `(undone by ${undoneBy})`,
  ];
  const written = files.flatMap((file) => {
    const values = file.changes.map(
      (one) => `${one.field}: ${spelled(one.old)} -> ${spelled(one.new)}`,
    );
    const line = [`${shortPath(file.path)}:`, values.join('  '), `(${file.places.join(', ')})`];
    return [line.filter(Boolean).join(' '), ...alsoChangedLines(file)];
  });
  const lines = [...written, ...moves.map(arrow)].map((line) => `  ${line}`);
  return [head.filter(Boolean).join('  '), ...lines];
}

const define: Define = (command) => {
  command
    .argument('[file]', 'only the edits of this file, or of this folder and all below it')
    .option('--limit <count>', 'list only this many edits')
    .option('--json', 'print one edit a line')
    .action(async (file: string | undefined, flags: { limit?: string; json?: boolean }) => {
      if (flags.limit !== undefined && !/^[1-9]\d*$/.test(flags.limit))
        throw new MetamineError('USAGE', `--limit takes a whole number from 1, not ${flags.limit}`);
      const limit = flags.limit === undefined ? undefined : Number(flags.limit);
      let isEmpty = true;
      for await (const entry of history({ ...locationOf(command), file, limit })) {
        isEmpty = false;
        await (flags.json ? printJson(entry) : printLines(linesOf(entry)));
      }
      if (isEmpty) warn(`the journal has no edit${file === undefined ? 's' : ` of ${file}`}`);
    });
  addExamples(command, 'metamine history --limit 5', 'metamine history dunes.jpg');
};

export default define;
