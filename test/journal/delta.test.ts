import { createHash } from 'node:crypto';
import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyDelta, deltaOf } from '#built/src/journal/delta.js';
import { scratch } from '../support/sandbox.js';

const noise = (seed, length) =>
  createHash('shake128', { outputLength: length }).update(seed).digest();

async function gathered(chunks) {
  const copies = [];
  for await (const chunk of chunks) copies.push(Buffer.from(chunk));
  return Buffer.concat(copies);
}

/** Gives the size of the delta, having checked that it makes `old` again. */
async function roundTrip(folder, old, fresh) {
  const handles = [];
  async function opened(name, bytes) {
    await writeFile(join(folder, name), bytes);
    handles.push(await open(join(folder, name)));
    return handles.at(-1);
  }
  const freshFile = await opened('new', fresh);
  const delta = await gathered(deltaOf(await opened('old', old), freshFile));
  const restored = await gathered(
    applyDelta(await opened('delta', delta), [0, delta.length], freshFile),
  );
  await Promise.all(handles.map((handle) => handle.close()));
  expect(restored.equals(old)).toBe(true);
  return delta.length;
}

test('any content comes back', async () => {
  const folder = scratch();
  const part = fc
    .tuple(fc.constantFrom('a', 'b', 'c', ''), fc.constantFrom(0, 1, 31, 32, 33, 200, 5000))
    .map(([seed, length]) => (seed && length ? noise(seed, length) : Buffer.alloc(length)));
  const content = fc.array(part, { maxLength: 5 }).map((parts) => Buffer.concat(parts));
  await fc.assert(
    fc.asyncProperty(
      content,
      content,
      async (old, fresh) => void (await roundTrip(folder, old, fresh)),
    ),
    { seed: 1, numRuns: 100 },
  );
});

test('a delta holds little more than what changed, wherever the bulk has moved', async () => {
  const [bulk, header] = [noise('bulk', 3_500_000), noise('header', 2000)];
  const fresh = Buffer.concat([noise('new header', 7001), bulk]);
  expect(await roundTrip(scratch(), Buffer.concat([header, bulk]), fresh)).toBeLessThan(2400);
  expect(await roundTrip(scratch(), Buffer.concat([bulk, header]), fresh)).toBeLessThan(2400);
});
