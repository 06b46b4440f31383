// The table of keys on each source's page, from the `KEY_TABLES` that its miner exports.
import { existsSync } from 'node:fs';
import { BUILT_IN_MINERS } from '../../dist/src/config/registry/built-ins.js';
import { COMMON_FIELDS } from '../../dist/src/model/fields.js';
import { codeList, markdownTable, withTables } from '../marked-tables.js';

function keysTable(tables) {
  const rows = Object.keys(COMMON_FIELDS)
    .map((field) => [field, Object.values(tables).map((table) => codeList(table[field]))])
    .filter(([, cells]) => cells.some(Boolean))
    .map(([field, cells]) => [`\`${field}\``, ...cells]);
  return markdownTable(['Field', ...Object.keys(tables)], rows);
}

export default async function generate() {
  const pages = {};
  for (const [name, { isKept }] of BUILT_IN_MINERS) {
    const page = `docs/sources/${name}.md`;
    if (isKept || !existsSync(new URL(`../../${page}`, import.meta.url))) continue;
    const { KEY_TABLES } = await import(`../../dist/miners/${name}/index.js`);
    if (KEY_TABLES) Object.assign(pages, withTables(page, { keys: keysTable(KEY_TABLES) }));
  }
  return pages;
}
