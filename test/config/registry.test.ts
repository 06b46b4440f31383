import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BUILT_IN_MINERS, BUILT_IN_STORES } from '#built/src/config/registry/built-ins.js';
import * as TEXT_FORMATS from '#built/src/config/registry/text-formats.js';
import { COMMON_FIELDS } from '#built/src/model/fields.js';
import { PROJECT } from '../support/sandbox.js';

test.each([
  ['miners', BUILT_IN_MINERS, Object.keys(TEXT_FORMATS)],
  ['stores', BUILT_IN_STORES, []],
])('each folder in %s is registered once, with an order of its own', (top, registry, others) => {
  const folders = readdirSync(join(PROJECT, top)).filter((name) => name !== 'lib');
  expect([...registry.keys(), ...others].sort()).toEqual(folders.sort());
  expect(new Set([...registry.values()].map(({ order }) => order)).size).toBe(registry.size);
});

test('no extension has two types', () => {
  const extensions = [...BUILT_IN_MINERS.values()]
    .flatMap(({ types = {} }) => Object.values(types))
    .flatMap((list) => list.split(' '));
  expect(extensions).toContain('jpg');
  expect(extensions).toEqual([...new Set(extensions)]);
});

test('the key tables of built-in miners name only common fields', async () => {
  const fields = [];
  for (const [name, { isKept }] of BUILT_IN_MINERS) {
    const { KEY_TABLES = {} } = isKept
      ? {}
      : await import(join(PROJECT, `dist/miners/${name}/index.js`));
    fields.push(...Object.values(KEY_TABLES).flatMap(Object.keys));
  }
  expect(fields).toContain('title');
  expect(fields.filter((field) => !(field in COMMON_FIELDS))).toEqual([]);
});
