import { Queries } from '../../workspace/queries.js';
import { addExamples, locationOf } from '../command.js';
import type { Define } from '../command.js';
import { printEach } from '../lines.js';
import { unshielded } from '../negations.js';
import { FROM, parseLimit, withQuery } from '../query-options.js';
import { printTable } from '../table.js';
import { grouped, printable, printableJson, warn } from '../terminal.js';

interface Flags {
  json?: boolean;
  limit?: number;
  from?: string;
}

async function explainNothing(
  queries: Queries,
  field: string,
  query: string[],
  from?: string,
): Promise<void> {
  // Any note was given with the values.
  const search = await queries.search(query, [], { from, onNote: () => undefined });
  try {
    if ((await search.source.count(search.query)) === 0)
      await (await import('../no-match.js')).reportNoMatch(search, { from });
    else warn(`no ${query.length > 0 ? 'matching' : 'indexed'} file has ${field}`);
  } finally {
    await search.source.close();
  }
}

const define: Define = (command) => {
  withQuery(
    command.argument(
      '<field>',
      'a field, year, month, a record key such as ext, or a raw key',
      unshielded,
    ),
  )
    .option('--json', 'print { value, count }, one a line')
    .option('--limit <count>', 'print only this many of the most frequent', parseLimit)
    .option(...FROM)
    .action(async (field: string, query: string[], { json, limit, from }: Flags) => {
      const queries = Queries.at(locationOf(command));
      const counts = await queries.values(field, query, { limit, from, onNote: warn });
      if (json) return printEach(counts, (row) => `${printableJson(JSON.stringify(row))}\n`);
      if (!process.stdout.isTTY) {
        return printEach(counts, ({ value, count }) => `${count}\t${printable(String(value))}\n`);
      }
      if (counts.length === 0 && limit !== 0) return explainNothing(queries, field, query, from);
      return printTable(
        [{ title: 'count', isNumeric: true }, { title: field }],
        counts.map(({ value, count }) => [grouped(count), String(value)]),
      );
    });
  addExamples(
    command,
    'metamine values tags',
    'metamine values year',
    'metamine values model type:image date:2019',
  );
};

export default define;
