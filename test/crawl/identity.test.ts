import { expect, test } from 'vitest';
import { identify } from '../../src/crawl/identity.js';

const file = { ino: 7, birth: 100, size: 5, mtime: 200, ctime: 200 };
const other = { ...file, ino: 8 };
const here = (fingerprint, movesOn = false) => ({ id: 1, fingerprint, movesOn });
const from = (path, pathHolds, more) => ({ id: 2, path, pathHolds, hasKeptValues: false, ...more });

// prettier-ignore
const CASES = [
  ['a file that nothing is known of', {}, 'new'],
  ['a file for whose path values were kept', { keptId: 9 }, 'kept 9'],
  ['a file that was changed in place', { recordAtPath: here({ ...file, size: 1, mtime: 1 }) }, 'same 1'],
  ['a file whose other hard link was deleted', { recordAtPath: here(file), earlier: [from('/x/b', 'nothing')] }, 'same 1'],
  ['a new file on a reused inode', { recordAtPath: here({ ...file, birth: 50 }) }, 'replacement 1'],
  ['a file that was written anew', { recordAtPath: here(other), keptId: 9 }, 'replacement 1'],
  ['a renamed file', { earlier: [from('/x/b', 'nothing')] }, 'moved 2'],
  ['a file moved to where values were kept', { earlier: [from('/x/b', 'nothing')], keptId: 9 }, 'moved 2'],
  ['a new hard link', { earlier: [from('/x/b', 'the same file')] }, 'new'],
  ["an editor's backup", { earlier: [from('/x/b', 'a new file')] }, 'new'],
  ['a file moved under its name, with a new one in its place', { earlier: [from('/y/a', 'a new file')] }, 'moved 2'],
  ['the end of a chain of renames', { earlier: [from('/x/b', 'an indexed file')] }, 'moved 2'],
  ['one side of a swap', { recordAtPath: here(other, true), earlier: [from('/x/b', 'an indexed file')] }, 'moved 2'],
  ["an editor's draft, renamed over the file", { recordAtPath: here(other), earlier: [from('/x/draft', 'nothing')] }, 'replacement 1'],
  ['a file with kept values, renamed over another', { recordAtPath: here(other), earlier: [from('/x/b', 'nothing', { hasKeptValues: true })] }, 'moved 2'],
  ['one of two hard links in a renamed folder', { earlier: [from('/y/b', 'nothing'), from('/y/a', 'nothing', { id: 3 })] }, 'moved 3'],
  ['a moved file whose likest link has stayed', { earlier: [from('/y/a', 'the same file', { id: 3 }), from('/y/b', 'nothing')] }, 'moved 2'],
];

test.each(CASES)('%s', (_, facts, expected) => {
  const { kind, id = '' } = identify({ path: '/x/a', fingerprint: file, earlier: [], ...facts });
  expect(`${kind} ${id}`.trim()).toBe(expected);
});
