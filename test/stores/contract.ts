import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { pathFromBytes } from '../../src/fs/paths.js';
import { pathKeys } from '../../src/model/record.js';
import { scratch } from '../support/sandbox.js';

/** A record that was indexed at `seconds`. */
export const recordAt = (path, seconds = 1_000_000_000, more = {}) => ({
  id: [...path].reduce((hash, char) => (hash * 31 + char.codePointAt(0)) % 2_000_000_011, 7) + 1,
  host: 'laptop',
  ...pathKeys(path),
  size: 12,
  mtime: '2026-03-01T10:00:00.000Z',
  indexed: new Date(seconds * 1000 + 40).toISOString(),
  mime: 'text/plain',
  fields: {},
  sources: {},
  raw: {},
  errors: [],
  ...more,
});

export async function listOf(store) {
  const paths = [];
  for await (const path of await store.list()) paths.push(path);
  return paths;
}

export const AWKWARD_PATHS = [
  ...['a', 'A', 'a ', ' a', 'a b', 'a\nb', 'a\rb', 'a\r\nb', 'a\tb', 'a\x01', 'a\x02', 'a\ufffd'],
  ...['a\uffff', 'é', 'e\u0301', 'à', '😀', '__proto__', '<&>"\'', '&amp;', ']]>', '%_\\', '{"}'],
  ...[[0xff], [0xfe], [0xc3], [0xef, 0xbf, 0xbd]].map((bytes) => pathFromBytes(Buffer.from(bytes))),
  `${'n'.repeat(200)}/`.repeat(19) + 'long',
].map((name) => `/odd/${name}`);

/**
 * What every store must do. `open(folder)` gives a store; each test has a folder of its own, and
 * opening the same folder again, after `close()`, must give the same store.
 */
export function storeContract(name, open) {
  async function start() {
    const folder = scratch();
    let store = await open(folder);
    onTestFinished(() => store.close?.());
    async function reopen() {
      await store.finish();
      await store.close?.();
      return (store = await open(folder));
    }
    return { store, reopen };
  }
  const pathsOf = async (store) => (await listOf(store)).sort();

  describe(`${name} keeps the store contract`, () => {
    it('starts empty', async () => {
      const { store, reopen } = await start();
      expect(await pathsOf(store)).toEqual([]);
      expect(await store.has('/a')).toBeUndefined();
      expect(await pathsOf(await reopen())).toEqual([]);
    });

    it('tells when a record was indexed, before and after finish()', async () => {
      const { store, reopen } = await start();
      await store.store(recordAt('/d/a', 1234));
      expect(await store.has('/d/a')).toBe(1234);
      expect(await store.has('/d')).toBeUndefined();
      expect(await (await reopen()).has('/d/a')).toBe(1234);
    });

    it('replaces the record at a path', async () => {
      const { store, reopen } = await start();
      await store.store(recordAt('/a', 2));
      await store.finish();
      await store.store(recordAt('/a', 1));
      const again = await reopen();
      expect([await pathsOf(again), await again.has('/a')]).toEqual([['/a'], 1]);
    });

    it('removes only the path given, and takes a repeated removal', async () => {
      const { store, reopen } = await start();
      for (const path of ['/a', '/ab', '/b/c']) await store.store(recordAt(path));
      await store.finish();
      for (const path of ['/a', '/a', '/b', '/never']) await store.remove(path);
      expect(await store.has('/a')).toBeUndefined();
      expect(await pathsOf(await reopen())).toEqual(['/ab', '/b/c']);
    });

    it('clears what was finished and what was not', async () => {
      const { store, reopen } = await start();
      await store.store(recordAt('/a'));
      await store.finish();
      await store.store(recordAt('/b'));
      await store.clear();
      expect([await store.has('/a'), await store.has('/b')]).toEqual([undefined, undefined]);
      await store.store(recordAt('/c'));
      expect(await pathsOf(await reopen())).toEqual(['/c']);
    });

    it('keeps awkward paths exact and apart', async () => {
      const { store, reopen } = await start();
      for (const [at, path] of AWKWARD_PATHS.entries()) await store.store(recordAt(path, at + 1));
      const again = await reopen();
      expect(await pathsOf(again)).toEqual(AWKWARD_PATHS.toSorted());
      for (const [at, path] of AWKWARD_PATHS.entries()) expect(await again.has(path)).toBe(at + 1);
    });

    it('takes any text in keys and values', async () => {
      const { store, reopen } = await start();
      const text = '\0\x1b\ud800 \'); -- <a b="&"> \\u0000';
      const raw = { html: JSON.parse(`{"__proto__":"x","":1,${JSON.stringify(text)}:[null,{}]}`) };
      await store.store(recordAt('/a', 5, { fields: { title: text, constructor: 'x' }, raw }));
      expect(await (await reopen()).has('/a')).toBe(5);
    });

    it('has the fingerprint of its last finish() when it is opened again', async () => {
      const { store, reopen } = await start();
      await store.store(recordAt('/a'));
      await store.finish();
      const fingerprint = await store.fingerprint?.();
      expect(await (await reopen()).fingerprint?.()).toBe(fingerprint);
    });

    it('agrees with a map over any series of calls', async () => {
      const started = await start();
      let { store } = started;
      const model = new Map();
      const calls = {
        store: (path, time) => (model.set(path, time), store.store(recordAt(path, time))),
        remove: (path) => (model.delete(path), store.remove(path)),
        clear: () => (model.clear(), store.clear()),
        finish: () => store.finish(),
        reopen: async () => (store = await started.reopen()),
      };
      const call = fc.tuple(
        fc.constantFrom(...Object.keys(calls), 'store', 'store', 'store', 'remove'),
        fc.constantFrom(...AWKWARD_PATHS.slice(0, 10)),
        fc.integer({ min: 1, max: 2 ** 31 }),
      );
      for (const [kind, path, time] of fc.sample(call, { seed: 1, numRuns: 150 })) {
        await calls[kind](path, time);
        expect(await store.has(path)).toBe(model.get(path));
        expect(await pathsOf(store)).toEqual([...model.keys()].sort());
      }
    });
  });
}
