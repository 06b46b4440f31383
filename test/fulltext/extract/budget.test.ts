import { expect, test } from 'vitest';
import { Budget } from '../../../src/fulltext/extract/budget.js';
import { DEFAULT_TEXT_LIMITS } from '../../../src/model/document-text.js';

const [MB, GB] = [2 ** 20, 2 ** 30];

test('a log of 2 GB is read whole, also when packed, and a bomb is not', () => {
  const spend = (size, length) => () =>
    new Budget(DEFAULT_TEXT_LIMITS, size).spend('length', length);
  expect(spend(2 * GB, 2 * GB)).not.toThrow();
  expect(spend(100 * MB, 2 * GB)).not.toThrow();
  expect(spend(1000, 200 * MB)).not.toThrow();
  expect(spend(2 * MB, 300 * MB)).toThrow(/50 times the file's size/);
  expect(spend(5 * GB, 5 * GB)).toThrow(/text.limits.length/);
});
