import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as paths from '../../src/fs/paths.js';

const piece = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc.constantFrom('a', '/', 'é', '\uffff', '😀', '\u{10080}').map((text) => Buffer.from(text)),
);
const bytes = fc.array(piece, { maxLength: 5 }).map((pieces) => Buffer.concat(pieces));

test('any bytes survive as a path string', () => {
  const survives = (name) => paths.pathToBytes(paths.pathFromBytes(name)).equals(name);
  fc.assert(fc.property(bytes, survives), { seed: 1, numRuns: 1000 });
});

test('paths are ordered as their bytes are', () => {
  const agrees = (a, b) =>
    paths.comparePaths(paths.pathFromBytes(a), paths.pathFromBytes(b)) === Buffer.compare(a, b);
  fc.assert(fc.property(bytes, bytes, agrees), { seed: 1, numRuns: 1000 });
});

test.each([
  ['a.tar.GZ', 'a.tar', 'gz'],
  ['.profile', '.profile', ''],
  ['README', 'README', ''],
])('%s has the stem %j and the extension %j', (name, stem, extension) => {
  expect([paths.stemOf(name), paths.extensionOf(name)]).toEqual([stem, extension]);
});

test.each([
  ['/a', '/', 'a'],
  ['/a/b', '/a', 'b'],
])('%s splits and joins', (path, folder, name) => {
  expect([paths.folderOf(path), paths.nameOf(path)]).toEqual([folder, name]);
  expect(paths.childOf(folder, name)).toBe(path);
});

test('a folder holds itself and what lies below, not a longer name', () => {
  const within = ['/a', '/a/b', '/ab', '/'].map((path) => paths.isWithin(path, '/a'));
  expect(within).toEqual([true, true, false, false]);
  expect(paths.isWithin('/a', '/')).toBe(true);
});
