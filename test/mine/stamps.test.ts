import { expect, test } from 'vitest';
import { stampsOf } from '../../src/mine/stamps.js';

const stamp = (table) => stampsOf({ options: {} }, 1, { Part: table }, { fields: {} }).anyFields;

test('a row for a field that came after release 0.1 counts as a new version', () => {
  const released = { title: ['Title'] };
  expect(stamp(released)).toBe(stamp({}));
  expect(stamp({ ...released, mood: ['Mood'] })).not.toBe(stamp(released));
  expect(stamp({ mood: ['Mood', 'Feeling'] })).not.toBe(stamp({ mood: ['Mood'] }));
});
