import { expect, test } from 'vitest';
import { Columns } from '../../src/db/listing.js';

test('only the last few orders by text are kept, and they push out no other column', () => {
  const columns = new Columns();
  const order = (name, by = 'text') =>
    columns.keys({ subject: { kind: 'field', name }, by, descending: false });
  const [rating, title, creator] = [order('rating', 'number'), order('title'), order('creator')];
  for (const name of ['title', 'make', 'model']) order(name);
  expect(order('title')).toBe(title);
  expect(order('rating', 'number')).toBe(rating);
  expect(order('creator')).not.toBe(creator);
});
