// Generated tables inside pages that are otherwise written by hand.
import { readFileSync } from 'node:fs';

export const codeList = (names = []) => names.map((name) => `\`${name}\``).join(', ');

export const markdownTable = (headings, rows) =>
  [headings, headings.map(() => '-'), ...rows]
    .map((cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

/** Gives `{ path: text }`, with each table between its `<!-- generated: NAME -->` and `<!-- end -->`. */
export function withTables(path, tables) {
  let text = readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
  for (const [name, table] of Object.entries(tables)) {
    const opening = `<!-- generated: ${name} -->`;
    const start = text.indexOf(opening);
    const end = text.indexOf('<!-- end -->', start);
    if (start < 0 || end < 0) throw new Error(`${path} lacks ${opening} and its <!-- end -->`);
    text = `${text.slice(0, start)}${opening}\n\n${table}\n\n${text.slice(end)}`;
  }
  return { [path]: text };
}
