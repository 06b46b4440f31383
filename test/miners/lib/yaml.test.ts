import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { readFullYaml } from '../../../miners/lib/yaml/full.js';
import { readYaml } from '../../../miners/lib/yaml/read.js';
import { readSimpleYaml } from '../../../miners/lib/yaml/simple.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { contextOf } from '../companions.js';

const sign = fc.constantFrom(
  ...'-:#,[]{}\'"&*!|>%@`?~\\\t\u00a0\u2028é😀',
  ': ',
  ' #',
  'null',
  '---',
);
const word = fc.constantFrom('a', '007', 'b c', ' ');
const value = fc
  .array(fc.oneof({ arbitrary: word, weight: 3 }, sign), { maxLength: 4 })
  .map((parts) => parts.join(''));
const shaped = fc.oneof(
  value,
  fc.constant(''),
  value.map((text) => `"${text}"`),
  value.map((text) => `'${text}'`),
  fc.array(value, { maxLength: 3 }).map((items) => `[${items.join(',')}]`),
);
const start = fc.constantFrom('k: ', 'k: ', 'k:\n- ', 'k:\n  - ', 'a b:', '- ', '  - ', '#', '');
const text = fc
  .array(fc.tuple(start, shaped), { minLength: 1, maxLength: 3 })
  .map((lines) => lines.map((line) => line.join('')).join('\n'));

test('the simple reader agrees with the yaml package on all that it takes', () => {
  let taken = 0;
  for (const source of fc.sample(text, { seed: 1, numRuns: 8000 })) {
    const entries = readSimpleYaml(source);
    if (!entries) continue;
    taken++;
    expect({ entries, errors: [] }, source).toEqual(readFullYaml(source, DEFAULT_LIMITS));
  }
  expect(taken).toBeGreaterThan(1000);
});

test('any text gives keys or faults with a line, and never throws', async () => {
  for (const source of fc.sample(text, { seed: 2, numRuns: 1000 })) {
    const { errors } = await readYaml(source, contextOf());
    for (const error of errors) expect(error, source).toMatch(/^line [1-6]: /);
  }
});

test('what the yaml package writes is read back', async () => {
  const lines = fc.array(value, { maxLength: 3 }).map((parts) => `x${parts.join('\n')}x`);
  for (const written of fc.sample(fc.oneof(value, lines), { seed: 3, numRuns: 500 })) {
    const { entries } = await readYaml(stringify({ title: written, tags: [written] }), contextOf());
    expect(entries.map((entry) => entry.value)).toEqual([written, [written]]);
  }
});

test('refuses a flood of lines', async () => {
  const { errors } = await readYaml('a:b\n'.repeat(200_000), contextOf());
  expect(errors).toEqual(['over the limit of 100000 lines of YAML']);
});

test('refuses a flood of tokens', () => {
  const { errors } = readFullYaml(`a: [${'b,'.repeat(500_000)}]`, DEFAULT_LIMITS);
  expect(errors).toEqual([expect.stringMatching(/^line 1: over the limit/)]);
});
