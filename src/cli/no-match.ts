import { explainNoMatch } from '../workspace/no-match.js';
import type { QueryOptions, Search } from '../workspace/search.js';
import { printable, warn } from './terminal.js';

/** For a terminal only: a pipe and `--json` get no remarks. */
export async function reportNoMatch(search: Search, options: QueryOptions): Promise<void> {
  warn('no file matches the query');
  for (const line of await explainNoMatch(search, options))
    process.stderr.write(`  ${printable(line)}\n`);
}
