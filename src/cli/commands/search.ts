import { recordToJson } from '../../model/record.js';
import type { SearchHit } from '../../model/search-hit.js';
import { hitsOf, openSearch, rankedRecordsOf } from '../../workspace/hits.js';
import type { SearchOptions } from '../../workspace/hits.js';
import { Queries } from '../../workspace/queries.js';
import type { OpenSearch } from '../../workspace/search.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { hasColour, hitForPeople, hitInColumns } from '../hits.js';
import { printEach } from '../lines.js';
import { addSort, FROM, parseLimit, withQuery } from '../query-options.js';
import { grouped, print, printable, printableJson, warn } from '../terminal.js';

interface Flags extends Pick<SearchOptions, 'sort' | 'limit' | 'from'> {
  json?: boolean;
  null?: boolean;
  count?: boolean;
}

const SHOWN_TO_PEOPLE = 20;

function jsonLineOf({ record, ...rest }: SearchHit): string {
  const json = `{"record":${recordToJson(record)},${JSON.stringify(rest).slice(1)}`;
  return `${printableJson(json)}\n`;
}

async function printForPeople(search: OpenSearch, flags: Flags): Promise<void> {
  const { limit = SHOWN_TO_PEOPLE } = flags;
  const isColoured = hasColour();
  await printEach(hitsOf(search, { ...flags, limit }), (hit) =>
    hitForPeople(hit, isColoured, flags.from !== undefined),
  );
  const count = await search.source.count(search.query);
  if (count === 0) await (await import('../no-match.js')).reportNoMatch(search, flags);
  else if (count > limit && flags.limit === undefined)
    warn(`these are ${limit} of ${grouped(count)} files; see more with --limit`);
}

async function printHits(search: OpenSearch, flags: Flags): Promise<void> {
  const { isTTY } = process.stdout;
  if (flags.count) {
    const count = await search.source.count(search.query);
    return print(`${Math.min(count, flags.limit ?? count)}\n`);
  }
  if (flags.null) {
    const records = rankedRecordsOf(search, flags);
    return printEach(records, ({ path }) => `${isTTY ? printable(path) : path}\0`);
  }
  if (isTTY && !flags.json) return printForPeople(search, flags);
  return printEach(hitsOf(search, flags), flags.json ? jsonLineOf : hitInColumns);
}

const define: Define = (command) => {
  const bare = command.createOption('-0, --null', 'print only the paths, each ended with NUL');
  withQuery(command)
    .option('--json', 'print { record, score, snippet, marks, page, part }, one a line')
    .addOption(bare.conflicts('json'))
    .option('--sort <name>', 'order by this, as find does (default: the best first)', addSort)
    .option(
      '--limit <count>',
      `stop after this many (default: ${SHOWN_TO_PEOPLE} on a terminal, else all)`,
      parseLimit,
    )
    .option('--count', 'print only the number of matches')
    .option(...FROM)
    .action(async (query: string[], flags: Flags) => {
      const queries = Queries.at(locationOf(command));
      const search = await openSearch(queries, query, { ...flags, onNote: warn });
      try {
        await printHits(search, flags);
      } finally {
        await search.close();
      }
    });
  addExamples(
    command,
    'metamine search heating invoice',
    `metamine search '"notice period"' type:pdf 'date>=2020'`,
    'metamine search budget --limit 5 --json',
  );
};

export default define;
