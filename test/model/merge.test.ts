import { expect, test } from 'vitest';
import { merge } from '../../src/model/merge.js';

const offer = (miner, priority, fields) => ({ miner, priority, fields });

test('the highest source wins a field, and the first of equals', () => {
  const offers = [
    offer('low', 1, { title: 'low', creator: ['low'], rating: 3 }),
    offer('high', 2, { title: 'high', creator: ['high'] }),
    offer('equal', 2, { title: 'equal', rating: 0 }),
  ];
  expect(merge(offers)).toEqual({
    fields: { title: 'high', creator: ['high'], rating: 0 },
    sources: { title: ['high'], creator: ['high'], rating: ['equal'] },
  });
});

test('tags are the union of all, and the offers stay as they were', () => {
  const offers = [
    offer('a', 3, { tags: ['café'] }),
    offer('b', 2, { tags: ['cafe\u0301', 'x'] }),
    offer('a', 1, { tags: ['y'] }),
  ];
  const before = structuredClone(offers);
  expect(merge(offers)).toEqual({
    fields: { tags: ['café', 'x', 'y'] },
    sources: { tags: ['a', 'b'] },
  });
  expect(offers).toEqual(before);
});

test('a field may be called constructor', () => {
  expect(merge([offer('a', 1, { constructor: 'x' })]).fields.constructor).toBe('x');
});
