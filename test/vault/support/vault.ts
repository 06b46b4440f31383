import { readdirSync, readFileSync, lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openVault } from '../../../src/vault/index.js';
import { scratch, write } from '../../support/sandbox.js';

export async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

/** Everything below a folder: the text of each file, or `-> target` for a link. */
export function tree(folder, prefix = '') {
  const entries = readdirSync(folder).flatMap((name) => {
    const [path, stats] = [join(folder, name), lstatSync(join(folder, name))];
    if (stats.isDirectory()) return Object.entries(tree(path, `${prefix}${name}/`));
    return [
      [prefix + name, stats.isFile() ? readFileSync(path, 'utf8') : `-> ${readlinkSync(path)}`],
    ];
  });
  return Object.fromEntries(entries);
}

/** A new vault, a folder `source` that `file` writes to, and a path `out` to retrieve to. */
export async function setUp(options = {}) {
  const home = scratch();
  const [folder, source, out] = ['vault', 'source', 'out'].map((name) => join(home, name));
  const file = (name, content = name) => write(join(source, name), content);
  const vault = await openVault(folder, options);
  return { ...vault, vault, home, source, out, file };
}

export const failure = (code, text = '') => ({ code, message: expect.stringContaining(text) });
