import { expect, test } from 'vitest';
import { FieldPlan } from '../../src/edit/plan.js';
import { parseEdits } from '../../src/edit/request.js';
import { COMMON_FIELDS } from '../../src/model/fields.js';
import { DEFAULT_LIMITS } from '../../src/model/limits.js';

const parse = (given) => parseEdits(given, { fields: COMMON_FIELDS, limits: DEFAULT_LIMITS });

test.each([
  ['tags=c,d', ['a', 'b', 'c', 'd']],
  ['tags=+c,a', ['a', 'b', 'c']],
  ['tags=-a', ['b']],
  ['tags=-a,b', []],
  ['tags==c, d', ['c', 'd']],
  ['tags=+c,-b', ['a', 'c']],
  ['tags=-a,+a', ['b', 'a'].sort()],
  ['tags==c,d,-c', ['d']],
  ['tags=+-5', ['a', 'b', '-5']],
  ['tags=x\\,y', ['a', 'b', 'x,y']],
  ['keywords=c|tags=-a', ['b', 'c']],
  ['tags=|tags=c', ['c']],
  ['tags=é|tags=-e\u0301', ['a', 'b']],
  ['creator==Verne, Jules', ['Verne, Jules']],
  ['creator=Ann,Bo; Cy, -a', ['b', 'Ann', 'Bo', 'Cy']],
])('%s turns a, b into %j', (words, expected) => {
  const [[field, edit]] = parse(words.split('|'));
  const offers = [{ miner: 'xattr', priority: 1, fields: { [field]: ['a', 'b'] } }];
  const plan = new FieldPlan(field, edit, offers, () => true);
  expect(plan.valueFor('target', ['a', 'b'])).toEqual(expected);
});

test.each([
  ['+1h30m', 5400],
  ['-2d', -172_800],
  ['+1w 1S', 604_801],
  ['-90min', -5400],
])('date=%s shifts by %i seconds', (text, seconds) => {
  expect(parse([`date=${text}`]).get('date')).toEqual({ kind: 'shift', seconds });
});

test.each([
  ['date=+90', /is no shift/],
  ['date=+1.5h', /is no shift/],
  ['rating=7', /rating: 7 is out of range/],
  ['rating=good', /not a number/],
  ['date=01/02/2024', /ambiguous/],
  ['date=0000', /no value/],
  ['tags=+', /names no item/],
  ['../x=1', /cannot be the name/],
  ['a/b=1', /cannot be the name/],
  ['__proto__=1', /cannot be the name/],
  ['constructor=1', /cannot be the name/],
  ['size=1', /read-only/],
  ['title', /FIELD=VALUE/],
])('%s is refused', (word, message) => {
  expect(() => parse([word])).toThrow(message);
});

test('values get the type of their field, and text stays as written', () => {
  const edits = parse(['title=007', 'rating=4', 'date=2 June 2019', 'url=a=b,-c']);
  expect([...edits.values()].map(({ value }) => value)).toEqual(['007', 4, '2019-06-02', 'a=b,-c']);
});
