// The tables of docs/fields.md, from the table of fields and the registry of built-ins.
import { existsSync } from 'node:fs';
import { defaultConfig } from '../../dist/src/config/defaults.js';
import { BUILT_IN_MINERS } from '../../dist/src/config/registry/built-ins.js';
import { loadMinerSet } from '../../dist/src/mine/miner-set.js';
import { FIELD_TABLE } from '../../dist/src/model/field-table.js';
import { codeList, markdownTable, withTables } from '../marked-tables.js';

const rangeText = ([lowest, highest]) =>
  highest === Infinity ? `${lowest} or more` : `${lowest} to ${highest}`;

function fieldsTable() {
  const rows = Object.entries(FIELD_TABLE).map(([name, { type, range, meaning, aliases }]) => [
    `\`${name}\``,
    range ? `${type}, ${rangeText(range)}` : type,
    meaning,
    codeList(aliases),
  ]);
  return markdownTable(['Field', 'Type', 'Meaning', 'Also read from the keys'], rows);
}

async function sourcesTable() {
  const miners = [...BUILT_IN_MINERS.keys()].map((name) => ({ name, options: {} }));
  const { sources } = await loadMinerSet({ ...defaultConfig(), miners });
  const rows = sources.flatMap(({ name, priority, inheritedPriority }) => {
    const { reads, inherits } = BUILT_IN_MINERS.get(name);
    const page = `sources/${name}.md`;
    const hasPage = existsSync(new URL(`../../docs/${page}`, import.meta.url));
    const title = hasPage ? `[\`${name}\`](${page})` : `\`${name}\``;
    const own = [priority, title, reads];
    return inherits ? [own, [inheritedPriority, `${title}, inherited`, inherits]] : [own];
  });
  return markdownTable(
    ['Priority', 'Miner', 'Reads'],
    rows.sort(([a], [b]) => b - a),
  );
}

export default async function generate() {
  return withTables('docs/fields.md', { fields: fieldsTable(), sources: await sourcesTable() });
}
