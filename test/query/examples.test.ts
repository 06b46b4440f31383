import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { find } from '../../src/api/find.js';
import { all } from '../support/queries.js';
import { page, PROJECT, sandbox, write } from '../support/sandbox.js';

const manual = readFileSync(join(PROJECT, 'docs/queries.md'), 'utf8');

/** The rows of the tables whose first title is `first`, each by the titles. */
function rowsUnder(first) {
  const cellsOf = (line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim().replace(/^`|`$/g, ''));
  return manual.match(/(?:^\|.*\n)+/gm).flatMap((table) => {
    const [titles, , ...rows] = table.trim().split('\n').map(cellsOf);
    if (titles[0] !== first) return [];
    return rows.map((cells) => Object.fromEntries(titles.map((title, at) => [title, cells[at]])));
  });
}

test('the examples of the manual do what it says', async () => {
  const { home, index, ok } = sandbox();
  for (const { File, ...fields } of rowsUnder('File')) {
    const content = File.endsWith('.html')
      ? page('', `<meta name="author" content="${fields.creator}">`) + 'A full moon rose.'
      : '';
    write(join(home, 'files', File), content);
    write(join(home, 'files', `${File}.meta`), JSON.stringify(fields));
  }
  await ok('scan', 'files');

  vi.stubEnv('HOME', home);
  onTestFinished(() => void vi.unstubAllEnvs());
  const examples = rowsUnder('Query').filter((row) => 'Finds' in row);
  expect(examples.length).toBeGreaterThan(25);
  for (const { Query, Finds } of examples) {
    const found = (await all(find(Query, { index, config: {} }))).map(({ path }) => basename(path));
    expect(found.join(', '), Query).toBe(Finds);
  }

  const transcripts = /```console\n([^]*?)```/.exec(manual)[1].split('$ metamine ').slice(1);
  for (const [command, ...lines] of transcripts.map((text) => text.split('\n'))) {
    expect((await ok(...command.split(' '))).replaceAll(home, '~'), command).toBe(lines.join('\n'));
  }
});
