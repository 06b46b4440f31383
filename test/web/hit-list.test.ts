import { describe, expect, test, vi } from 'vitest';
import { hitAt, HitList, indexOf } from '../../src/web/results/hit-list.js';
import { offsetAt, scrollHeightFor, scrollTopAt } from '../../src/web/results/scroll-scale.js';

/** A list of the ids from `ids.first` on, and the requests that it makes. */
function listOf(ids) {
  const requests = [];
  const list = new HitList(async (offset, limit, signal) => {
    requests.push({ offset, signal });
    const length = Math.max(0, Math.min(limit, ids.total - offset));
    const hits = Array.from({ length }, (_, at) => ({ record: { id: ids.first + offset + at } }));
    return { total: ids.total, hits };
  });
  const loaded = (index) =>
    vi.waitFor(() => expect(hitAt(list.value, index)).toBeDefined(), { interval: 1 });
  return { list, requests, loaded };
}

describe('a list of hits', () => {
  test('gives up on what has scrolled away', async () => {
    const { list, requests, loaded } = listOf({ first: 0, total: 1e6 });
    list.want(0, 20);
    list.want(600_000, 600_020);
    await loaded(600_020);
    expect(requests.map(({ offset, signal }) => [offset, signal.aborted])).toEqual([
      [0, true],
      [600_000, false],
    ]);
    expect(hitAt(list.value, 0)).toBeUndefined();
  });

  test('forgets the hits that are furthest from the screen', async () => {
    const { list, loaded } = listOf({ first: 0, total: 1e6 });
    for (let index = 0; index <= 4000; index += 100) {
      list.want(index, index);
      await loaded(index);
    }
    expect([0, 3900].map((id) => indexOf(list.value, id))).toEqual([undefined, 3900]);
  });

  test('finds the files on the screen again after thousands came in above them', async () => {
    const ids = { first: 5000, total: 1000 };
    const { list, loaded } = listOf(ids);
    list.want(500, 520);
    await loaded(520);
    Object.assign(ids, { first: 0, total: 6000 });
    await list.refresh();
    expect(indexOf(list.value, 5500)).toBe(5500);
  });

  test('gives a range of which only a part is held', async () => {
    const { list, loaded } = listOf({ first: 0, total: 900 });
    list.want(0, 0);
    await loaded(0);
    const ids = (await list.between(50, 2000)).map(({ record }) => record.id);
    expect(ids).toEqual(Array.from({ length: 850 }, (_, at) => 50 + at));
  });
});

test.each([5000, 15_000_001, 76_000_000])('a scroll bar reaches all of %i pixels', (height) => {
  const [viewport, end] = [700, scrollHeightFor(height) - 700];
  expect(end).toBeLessThan(17_000_000);
  const offsets = [0, 10, end - 10, end].map((top) => offsetAt(top, height, viewport));
  expect(offsets).toEqual([0, 10, height - viewport - 10, height - viewport]);
  const third = Math.round(end / 3);
  expect(scrollTopAt(offsetAt(third, height, viewport), height, viewport)).toBe(third);
});
