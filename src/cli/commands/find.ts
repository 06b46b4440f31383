import { recordToJson } from '../../model/record.js';
import { parseName } from '../../query/parse/names.js';
import { namesIn } from '../../query/parse/parse.js';
import { Queries, recordsOf, sortNames } from '../../workspace/queries.js';
import type { FindOptions } from '../../workspace/queries.js';
import type { Search } from '../../workspace/search.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printEach } from '../lines.js';
import { addNames, addSort, FROM, parseLimit, withQuery } from '../query-options.js';
import { print, printable, printableJson, warn } from '../terminal.js';

interface Flags extends Pick<FindOptions, 'sort' | 'limit' | 'from'> {
  json?: boolean;
  null?: boolean;
  count?: boolean;
  fields?: string[];
}

/** What a table shows unless it is told: also what was sorted by, and the errors if asked about. */
function usualColumns(query: string[], flags: Flags): string[] {
  const usual = namesIn(query).includes('errors') ? ['errors'] : ['size', 'date', 'title'];
  return [...new Set([...(flags.from ? ['host'] : []), ...sortNames(flags), ...usual])];
}

async function explainNothing(search: Search, flags: Flags): Promise<void> {
  if (!process.stdout.isTTY || flags.json || flags.limit === 0) return;
  await (await import('../no-match.js')).reportNoMatch(search, flags);
}

async function printMatches(search: Search, query: string[], flags: Flags): Promise<void> {
  const records = recordsOf(search, flags);
  const { isTTY } = process.stdout;
  if (flags.null) return printEach(records, ({ path }) => `${isTTY ? printable(path) : path}\0`);
  if (!flags.fields) {
    if (flags.json)
      return printEach(records, (record) => `${printableJson(recordToJson(record))}\n`);
    if (!isTTY) return printEach(records, ({ path }) => `${path}\n`);
  }
  const { cellOf, narrowed, printRecords, withPath } = await import('../columns.js');
  const names = flags.fields ?? usualColumns(query, flags);
  const named = names.map((name) => parseName(name, search.fields));
  const columns = withPath(named, isTTY ? 'last' : 'first');
  if (isTTY && !flags.json) {
    if ((await printRecords(records, columns)) === 0) await explainNothing(search, flags);
    return;
  }
  return printEach(records, (record) =>
    flags.json
      ? `${printableJson(JSON.stringify(narrowed(record, columns)))}\n`
      : `${columns.map((column) => printable(cellOf(record, column))).join('\t')}\n`,
  );
}

const define: Define = (command) => {
  const bare = command.createOption('-0, --null', 'end each path with NUL, for xargs -0');
  withQuery(command)
    .option('--json', 'print one record a line')
    .addOption(bare.conflicts(['json', 'fields']))
    .option('--fields <names>', 'print these beside the path, such as title,size', addNames)
    .option(
      '--sort <name>',
      'order by this, or by several such as album,track; -size puts the largest first (default: path)',
      addSort,
    )
    .option('--limit <count>', 'stop after this many', parseLimit)
    .option('--count', 'print only the number of matches')
    .option(...FROM)
    .action(async (query: string[], flags: Flags) => {
      const names = [...sortNames(flags), ...(flags.fields ?? [])];
      const search = await Queries.at(locationOf(command)).search(query, names, {
        ...flags,
        onNote: warn,
      });
      try {
        if (!flags.count) return await printMatches(search, query, flags);
        const count = await search.source.count(search.query);
        await print(`${Math.min(count, flags.limit ?? count)}\n`);
        if (count === 0) await explainNothing(search, flags);
      } finally {
        await search.source.close();
      }
    });
  addExamples(
    command,
    'metamine find beach sunset',
    "metamine find tags:trip 'date>=2019-06' -type:video",
    'metamine find in:~/Videos --sort -size --limit 10',
    "metamine find type:photo 'IMG*.jpg' --sort -rating,date",
    'metamine find ext:pdf -0 | xargs -0 ls -l',
  );
};

export default define;
