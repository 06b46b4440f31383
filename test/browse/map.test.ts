import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileAt, indexOf, totalOf } from './support.js';

const WORLD = [-180, -90, 180, 90];

const placed = (points) =>
  points.map(([latitude, longitude], at) => fileAt(at + 1, `/${at}`, { latitude, longitude }));

test('each file is in one cluster, whose condition finds it', async () => {
  const degrees = (most) =>
    fc.oneof(
      fc.integer({ min: -most * 7, max: most * 7 }).map((n) => n / 7),
      fc.constantFrom(0, 1e-7, most, -most),
    );
  const records = placed(fc.sample(fc.tuple(degrees(90), degrees(180)), { seed: 1, numRuns: 200 }));
  const { browser } = await indexOf([
    ...records,
    fileAt(900, '/half', { latitude: 1 }),
    fileAt(901, '/none'),
  ]);
  for (const [q, zoom, total] of [
    ['', 0, 200],
    ['', 2, 200],
    ['size<=30', 22, 30],
  ]) {
    const answer = await browser.map({ q, box: WORLD, zoom });
    expect(answer.total).toBe(total);
    const found = [];
    for (const { condition, count, id, box, latitude, longitude } of answer.clusters) {
      const ids = await browser.ids(`${q} ${condition}`);
      expect(ids).toHaveLength(count);
      expect(ids).toContain(id);
      expect(
        box[0] <= longitude && longitude <= box[2] && box[1] <= latitude && latitude <= box[3],
      ).toBe(true);
      found.push(...ids);
    }
    expect([found.length, new Set(found).size]).toEqual([total, total]);
  }
});

test.each([
  [
    [170, -30, -170, 0],
    [1, 2],
  ],
  [
    [170, -30, 190, 0],
    [1, 2],
  ],
  [
    [-190, -30, -170, 0],
    [1, 2],
  ],
  [[530, -30, 539, 0], [1]],
  [[-10, -30, 10, 0], [3]],
  [
    [-400, -30, 400, 0],
    [1, 2, 3],
  ],
])('the box %j shows the files %j', async (box, ids) => {
  const { browser } = await indexOf(
    placed([
      [-17, 175],
      [-17, -175],
      [-17, 0],
      [50, 175],
    ]),
  );
  const { clusters, ...rest } = await browser.map({ q: '', box, zoom: 5 });
  expect(clusters.map(({ id }) => id).sort()).toEqual(ids);
  expect(rest).toEqual({ total: 4, box: [-175, -17, 175, 50] });
});

test('a town on a line of the grid has one marker until the map is close', async () => {
  const { browser } = await indexOf(
    placed([
      [51.48, -0.01],
      [51.48, 0.01],
    ]),
  );
  const box = [-0.02, 51.47, 0.02, 51.49];
  const { clusters } = await browser.map({ q: '', box, zoom: 6 });
  expect(clusters).toMatchObject([{ count: 2, latitude: 51.48, longitude: 0 }]);
  expect(await totalOf(browser, `-${clusters[0].condition}`)).toBe(0);
  expect((await browser.map({ q: '', box, zoom: 15 })).clusters).toHaveLength(2);
  await expect(browser.map({ q: '', box: [0, NaN, 1, 1], zoom: 1 })).rejects.toMatchObject({
    code: 'USAGE',
  });
});
