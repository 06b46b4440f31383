import { expect, test } from 'vitest';
import { listText } from '#built/miners/lib/list-text.js';
import { checkNativeValues } from '#built/miners/lib/native-values.js';

const check = (before, after) =>
  checkNativeValues(
    new Map(Object.entries(before)),
    new Map(Object.entries(after)),
    (tag) => ({ Own: 'own', Near: 'neighbour' })[tag],
  );

test.each([
  [{ Own: ['a'], Other: ['b'] }, { Own: ['c'], Other: ['b'] }, []],
  [{ Near: ['a'] }, {}, [{ tag: 'Near', old: 'a', new: null }]],
  [{}, { Other: ['a'] }, [{ tag: 'Other', old: null, new: 'a' }]],
  [{ Other: ['a'] }, { Other: ['a', 'a'] }, [{ tag: 'Other', old: 'a', new: ['a', 'a'] }]],
  [{ Other: ['a '] }, { Other: ['a'] }, [{ tag: 'Other', old: 'a ', new: 'a' }]],
])('from %j to %j is reported as %j', (before, after, changes) => {
  expect(check(before, after)).toEqual(changes);
});

test('a value that the edit has no reason to lose declines it', () => {
  expect(() => check({ Other: ['a', 'b'] }, { Other: ['a'] })).toThrow('would alter Other');
});

test.each([
  ['genre', 'A, B, & C', ['A', 'B', '& C', 'D'], 'A, B, & C; D'],
  ['genre', 'A, B; C', ['A', 'C'], 'A; C'],
  ['genre', 'A; B, C', ['A', 'C'], 'A; C'],
  ['genre', 'A, B, C', ['B', 'C'], 'B, C'],
  ['genre', 'A, B', ['B', 'A'], 'B; A'],
  ['genre', undefined, ['A', 'B'], 'A; B'],
  ['creator', 'Verne, Jules;Li', ['Verne, Jules', 'Li', 'Bo'], 'Verne, Jules;Li; Bo'],
])('%s that was %j holds %j as %j', (field, old, items, text) => {
  expect(listText(field, items, old)).toBe(text);
});
