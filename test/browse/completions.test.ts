import { expect, test } from 'vitest';
import { fileAt, indexOf } from './support.js';

const RECORDS = [
  fileAt(1, '/p/2019/a.jpg', {
    tags: ['New York', 'heron'],
    model: 'EOS',
    creator: ['Ann "A" Lee'],
    rating: 5,
  }),
  fileAt(2, '/p/2019/b.jpg', { tags: ['New York', 'news'], date: '2019-06' }),
  fileAt(3, '/p/my trip/c.pdf', { tags: ['news', 'Newt'] }, { mime: 'application/pdf' }),
];

/** `^` is the caret. Each choice is the query that it makes, and its count. */
const CASES = {
  'ta^': ['tags:'],
  'a -(cre^': ['a -(creator:'],
  'auth^': ['creator:'],
  'came^': ['model:'],
  'rat^le:5': ['rating:5'],
  'a o^': ['a OR '],
  'o^': [],
  'her^ type:pdf': [],
  'her^': ['tags=heron 1'],
  'tags:ne^': ['tags="New York" 2', 'tags=news 2', 'tags=Newt 1'],
  'tags:yo^': ['tags="New York" 2'],
  'tags:"new y^ size>0': ['tags="New York" size>0 2'],
  'tags:"new y^ork" size>0': ['tags="New York" size>0 2'],
  'type:pdf tag:new^': ['type:pdf tag=Newt 1', 'type:pdf tag=news 1'],
  'type:pdf OR tags:h^': ['type:pdf OR tags=heron 1'],
  '(size>big -tags:h^': ['(size>big -tags=heron 1'],
  'tags!=h^': ['-tags=heron 1'],
  'creator:^': ['creator="Ann \\"A\\" Lee" 1'],
  'rating:^': ['rating=5 1'],
  'rating>^': [],
  'year:20^': ['year=2019 1'],
  'type:p^': ['type:photo', 'type:presentation'],
  'type:im^': ['type=image 2'],
  'has:ra^': ['has:rating'],
  'in:^': ['in:/p/2019 2', 'in:"/p/my trip" 1'],
  'in:/p/m^': ['in:"/p/my trip" 1'],
  'in:trip^': ['in:"/p/my trip" 1'],
  'nosuch:a^': [],
};

test('names, keywords and values are offered at the caret', async () => {
  const { browser } = await indexOf(RECORDS);
  const offered = {};
  for (const typed of Object.keys(CASES)) {
    const q = typed.replace('^', '');
    const { start, end, items } = await browser.complete({ q, at: typed.indexOf('^') });
    offered[typed] = items.map(
      ({ text, count }) => q.slice(0, start) + text + q.slice(end) + (count ? ` ${count}` : ''),
    );
  }
  expect(offered).toEqual(CASES);
  const { items } = await browser.complete({ q: 'mod', at: 99 });
  expect(items[0]).toEqual({ text: 'model:', label: 'model', detail: 'Camera model' });
});
