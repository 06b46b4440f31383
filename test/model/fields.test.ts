import { expect, test } from 'vitest';
import {
  aliasesOf,
  COMMON_FIELDS,
  FIELD_NAME,
  standardName,
  typeOf,
} from '../../src/model/fields.js';

test.each([
  [' Author ', 'creator'],
  ['ARTIST', 'creator'],
  ['Keywords', 'tags'],
  ['subject', 'tags'],
  ['Cafe\u0301', 'café'],
  ['constructor', 'constructor'],
])('%j stands for %s', (key, field) => {
  expect(standardName(key)).toBe(field);
});

test('a declared field keeps a name that is also an alias', () => {
  expect(standardName('Author', { ...COMMON_FIELDS, author: 'text' })).toBe('author');
});

test('lists the aliases of a field', () => {
  expect(aliasesOf('language')).toEqual(['lang']);
});

test('names on the prototype of objects have no type', () => {
  const types = ['tags', 'constructor', '__proto__'].map((name) => typeOf(name, COMMON_FIELDS));
  expect(types).toEqual(['multi', undefined, undefined]);
});

test('a field name cannot leave a folder', () => {
  const names = ['client-2', '顧客', 'a.b', 'a/b', '..', '', 'Client', '__proto__', 'a\n'];
  expect(names.filter((name) => FIELD_NAME.test(name))).toEqual(['client-2', '顧客']);
});
