import { expect, test } from 'vitest';
import { CellReader } from '#built/src/import/cell-edits.js';
import { COMMON_FIELDS } from '#built/src/model/fields.js';
import { DEFAULT_LIMITS } from '#built/src/model/limits.js';

const MOMENT = '2019-05-03T14:22:41.25+02:00';

/** The edit that the first cell gives, if any, in a file that also has the others. */
function editOf(...cells) {
  const reader = new CellReader({ fields: COMMON_FIELDS, limits: DEFAULT_LIMITS }, { isCsv: true });
  const comparisons = cells.map(([field, old, given]) => ({ field, old, given }));
  const [verdict] = comparisons.map((one) => reader.judge(one));
  return verdict === 'differs' ? reader.editOf(comparisons[0]) : undefined;
}

test.each([
  ...[
    '2019-05-03 14:22:41',
    '5/3/19 2:22 PM',
    '03.05.2019 14:23',
    '03/05/2019',
    '3-May-19',
    '43588,5991',
  ].map((cell) => ['date', MOMENT, cell]),
  ['date', '2019-05-03', '05/03/2019 00:00'],
  ['date', '2019-05', 'May-19'],
  ['date', '2019-05', '01.05.2019'],
  ['latitude', 48.1371543, '48,13715'],
  ['latitude', 48.137154, '48.137.154'],
  ['latitude', -48.137154, '-48137154'],
  ['exposure', 0.0000625, '6,25E-05'],
  ['exposure', 0.004, '1/250'],
  ['exposure', 0.025, '25'],
  ['aperture', 2.8, '02. Aug'],
  ['iso', 1600, '1,600'],
  ['title', '007', '7'],
  ['title', '1.50', '1,5'],
  ['title', '1/250', 'Jan-50'],
  ['title', '3/4', '03/04/2026'],
  ['title', '12:30', '12:30:00 PM'],
  ['title', 'true', 'WAHR'],
  ['title', '10 pm', '22:00:00'],
  ['title', '1,234.5', '1234.5'],
  ['title', '2019-05-03', '5/3/2019'],
  ['title', '=1+1', "'=1+1"],
  ['title', '=1+1', '=1+1'],
  ['title', "'=1+1", "'=1+1"],
  ['title', 'Łódź 砂丘', 'Lódz ??'],
  ['title', 'a\r\nb', 'a\nb'],
  ['isbn', '9780306406157', '9.78031E+12'],
  ['isbn', '12345678901234567', '12345678901234500'],
  ['tags', ['a', 'b; c'], 'b; c;a'],
])('%s %j is not edited by the cell %j', (...cell) => {
  expect(editOf(cell)).toBeUndefined();
});

test.each([
  ['date', MOMENT, '2019-05-03 15:22', '2019-05-03T15:22'],
  ['date', MOMENT, '2019-05-03T14:22:41+01:00', '2019-05-03T14:22:41+01:00'],
  ['date', MOMENT, '2019', '2019'],
  ['date', '2019-05-03', '2019-03-05', '2019-03-05'],
  ['date', undefined, '04.03.2020', '2020-03-04'],
  ['date', undefined, '12/25/2020', '2020-12-25'],
  ['aperture', 2.8, '3', 3],
  ['aperture', 2.8, '5,6', 5.6],
  ['latitude', 48.137154, '48,138', 48.138],
  ['rating', 3, '-1', -1],
  ['title', 'a', "'=SUM(A1)", '=SUM(A1)'],
  ['title', 'a', "'tis", "'tis"],
  ['title', '7', '007', '007'],
  ['title', 'a', 'Quoi\u00a0!', 'Quoi\u00a0!'],
  ['title', 'Café', 'Cafe', 'Cafe'],
  ['title', '1.2', '1.2.3', '1.2.3'],
  ['title', '2019-05-03', '2019-03-05', '2019-03-05'],
  ['isbn', '12345678901234567', '12345678901234568', '12345678901234568'],
])('%s %j is edited by the cell %j', (field, old, cell, value) => {
  expect(editOf([field, old, cell])).toEqual({ kind: 'set', value });
});

test.each([
  ['tags', ['a', 'b'], 'a; -c', { add: ['-c'], remove: ['b'], replaces: false }],
  ['tags', ['a', 'x, y'], 'a; x, y, b, c', { add: ['b', 'c'], remove: [] }],
  ['tags', ['a', '砂丘'], 'a; ??; b', { add: ['b'], remove: [] }],
  ['creator', ['Ann'], 'Verne, Jules; Ann', { add: ['Verne, Jules', 'Ann'], replaces: true }],
])('the list %s %j is edited by the cell %j', (field, old, cell, edit) => {
  expect(editOf([field, old, cell])).toMatchObject(edit);
});

test.each([
  ['date', undefined, '03/04/2020', /ambiguous/],
  ['date', undefined, '25.12.20', /two digits/],
  ['iso', 100, '1,600', /ambiguous/],
  ['rating', 1, '9', /out of range/],
  ['exposure', 0.004, 'Jan-60', /not a number/],
  ['isbn', undefined, '9.78031E+12', /lost digits/],
  ['title', 'a', '#NAME?', /spreadsheet's error/],
  ['title', '砂丘', '?? at dawn', /UTF-8/],
])('%s %j refuses the cell %j', (field, old, cell, cause) => {
  expect(() => editOf([field, old, cell])).toThrow(cause);
});

test('cells that were only respelled tell the order of day and month, if they agree', () => {
  const [edited, dayFirst] = [
    ['date', undefined, '03/04/2020'],
    ['date', '2019-12-25', '25/12/2019'],
  ];
  expect(editOf(edited, dayFirst).value).toBe('2020-04-03');
  expect(() => editOf(edited, dayFirst, ['date', '2019-12-25', '12/25/2019'])).toThrow('ambiguous');
});
