import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MANIFEST, sidecarOf, storedPaths } from '../../src/vault/layout.js';
import { isSafeName } from '../../src/vault/names.js';

test('no two files of a folder share a stored name, with each other or with bookkeeping', () => {
  const piece = fc.constantFrom(
    'a',
    '.',
    '%',
    '2E',
    '25',
    '~',
    '.gz',
    '.meta',
    MANIFEST,
    'é'.repeat(60),
  );
  const name = fc
    .array(piece, { minLength: 1, maxLength: 3 })
    .map((pieces) => pieces.join(''))
    .filter(isSafeName);
  const files = fc.uniqueArray(fc.record({ name, gzip: fc.boolean() }), {
    selector: (file) => file.name,
    minLength: 30,
    maxLength: 80,
  });
  const property = fc.property(files, (entries) => {
    const stored = entries.map(({ name, gzip }) => storedPaths(entries)(name, gzip));
    const names = [MANIFEST, ...stored, ...stored.map(sidecarOf)];
    expect(new Set(names).size).toBe(names.length);
    expect(names.filter((found) => Buffer.byteLength(found) > 255)).toEqual([]);
    expect(stored.filter((found) => /^\.|\.meta$/.test(found))).toEqual([]);
  });
  fc.assert(property, { seed: 7, numRuns: 50 });
});
