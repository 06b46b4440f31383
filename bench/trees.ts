/** The folders that benchmarks scan. */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { status } from '../src/index.js';

export const page = (title: string): string =>
  `<!doctype html><html lang="en"><head><title>${title}</title><meta name="keywords" content="bench, pages"></head></html>`;

/** Files `from` to `to`, fifty a folder, each written by `make`. Gives the tree. */
export function fillTree(
  tree: string,
  from: number,
  to: number,
  make: (folder: string, number: number) => void,
): string {
  for (let number = from; number < to; number++) {
    const folder = folderFor(tree, number);
    if (number % 50 === 0 || number === from) mkdirSync(folder, { recursive: true });
    make(folder, number);
  }
  // Writing back would otherwise compete with what is measured.
  execFileSync('sync');
  return tree;
}

export const folderFor = (tree: string, number: number): string =>
  join(tree, String(Math.floor(number / 2500)), String(Math.floor(number / 50)));

export const plainFile = (folder: string, number: number): void =>
  writeFileSync(join(folder, `${number}.txt`), 'x');

export const pageFile = (folder: string, number: number): void =>
  writeFileSync(join(folder, `${number}.html`), page(`Page ${number}`));

/** Thirty copies of the samples; without samples, thirty folders of made-up pages. Gives the copies. */
export function copySamples(tree: string, samples: string | undefined): string[] {
  const copies = Array.from({ length: 30 }, (_, number) => join(tree, `copy${number}`));
  for (const [number, copy] of copies.entries()) {
    if (samples) cpSync(samples, copy, { recursive: true });
    else fillTree(copy, number * 300, (number + 1) * 300, pageFile);
  }
  execFileSync('chmod', ['-R', 'u+w', tree]);
  execFileSync('sync');
  return copies;
}

/** Throws unless a scan did all its work, and gives the index's size in bytes. */
export async function checkedSize(index: string, records: number): Promise<number> {
  const found = await status({ index, config: {} });
  if (found.records !== records)
    throw new Error(`the index has ${found.records} records, not ${records}`);
  return found.bytes;
}
