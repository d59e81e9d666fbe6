import { describe, expect, test } from 'vitest';
import { fcm, fit, kmeans, pfcm } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { blobs, rowsOf } from '../support/data.js';
import { refusal } from '../support/errors.js';

const points = blobs(90, 3, 3, { noise: 0.6 }).data.map((row) => row.map((value) => 1000 + 40 * value));
const between = (a, b) => Math.hypot(...a.map((value, col) => value - b[col]));
const distancesOf = async (model, rows, options) =>
  rowsOf((await model.predict(rows, { distances: true, ...options })).distances);
const near = (rows, digits = 2) => rows.map((row) => row.map((value) => expect.closeTo(value, digits)));
const fromCenters = ({ centers }, rows) => rows.map((row) => centers.map((center) => between(row, center)));

describe('distances', () => {
  test.each(['simd', 'reference', 'webgpu'])('are those from the centers, on %s', async (backend) => {
    const model = await fcm(points);
    expect(await distancesOf(model, points, { backend })).toEqual(near(fromCenters(model, points)));
  });

  test.each([
    ['kmeans', {}],
    ['gustafson-kessel', {}],
    ['gath-geva', {}],
    ['noise-fcm', {}],
    ['sparse-pcm', {}],
    ['epcm', {}],
    ['kernel-kmeans', { kernel: 'linear' }],
  ])("of %s are Euclidean, in the data's units", async (name, options) => {
    const model = await fit(name, points, options);
    expect(await distancesOf(model, points)).toEqual(near(fromCenters(model, points), 1));
  });

  test('are those of the scaled data', async () => {
    const model = await kmeans(
      [
        [0, 0],
        [10, 1000],
      ],
      {
        init: [
          [0, 0],
          [10, 1000],
        ],
        scale: 'minmax',
      },
    );
    expect(await distancesOf(model, [[3, 400]])).toEqual(near([[0.5, Math.hypot(0.7, 0.6)]], 5));
  });

  test('between places are in kilometres', async () => {
    const places = [
      [0, 0],
      [0, 1],
    ];
    const model = await kmeans(places, { init: places, metric: 'geographic' });
    expect((await distancesOf(model, places))[0][1]).toBeCloseTo(40030 / 360, 0);
  });

  test('of a polynomial kernel are those in its feature space', async () => {
    const init = [[10], [30]];
    const model = await fit('kernel-kmeans', init, { init, kernel: 'polynomial', gamma: 0.5, coef0: 2 });
    const kernel = (x, y) => (0.5 * x * y + 2) ** 2;
    expect(await distancesOf(model, [[20]])).toEqual(
      near([init.map(([v]) => Math.sqrt(kernel(20, 20) - 2 * kernel(20, v) + kernel(v, v)))]),
    );
  });

  test('between categories count the mismatches', async () => {
    const init = [
      ['a', 'x', 'p'],
      ['b', 'y', 'q'],
    ];
    const model = await fit('fuzzy-kmodes', [...init, ...init], { init });
    expect(await distancesOf(model, [['a', 'y', 'p'], init[1]])).toEqual(
      near(
        [
          [1, 2],
          [3, 0],
        ],
        5,
      ),
    );
  });

  test('from a shell are those from its curve', async () => {
    const ring = Array.from({ length: 60 }, (_, at) => [5 * Math.cos(at), 5 * Math.sin(at)]);
    const model = await fit('spherical-shells', ring, { clusters: 1 });
    expect(
      await distancesOf(model, [
        [0, 1],
        [50, 0],
      ]),
    ).toEqual(near([[4], [45]]));
  });

  test('of a row with gaps are partial distances, and a skipped row has none', async () => {
    const init = [
      [0, 0],
      [10, 10],
    ];
    const model = await kmeans(init, { init });
    const rows = [
      [3, null],
      [3, 4],
    ];
    expect((await distancesOf(model, rows, { missing: 'keep' }))[0]).toEqual(
      near([[3 * Math.SQRT2, 7 * Math.SQRT2]])[0],
    );
    expect(await distancesOf(model, rows, { missing: 'skip' })).toEqual([
      [Number.NaN, Number.NaN],
      ...near([[5, Math.hypot(7, 6)]]),
    ]);
  });

  test('go with top', async () => {
    const model = await fcm(points);
    const nearest = fromCenters(model, points).map((row) => row.toSorted((a, b) => a - b).slice(0, 2));
    expect(await distancesOf(model, points, { top: 2 })).toEqual(near(nearest));
  });
});

describe.each(CASES)('$title', ({ name, options, adapt }) => {
  test('one row gets in plain numbers what predict gives it, and is nearest to its own cluster', async () => {
    const rows = adapt(blobs(90, 3, 3).data);
    const model = await fit(name, rows, options);
    const all = await model.predict(rows, { distances: true });
    const row = all.labels.findIndex((label) => label >= 0);
    const { label, memberships, distances } = await model.predictRow(rows[row], { distances: true });
    expect([label, [memberships, distances]]).toEqual([
      all.labels[row],
      near([rowsOf(all.memberships)[row], rowsOf(all.distances)[row]], 4),
    ]);
    expect(distances[label]).toBe(Math.min(...distances));
    expect(all.distances.data.every(Number.isFinite)).toBe(!options.connect);
  });
});

test('predictRow takes a record, and refuses a table', async () => {
  const records = points.map(([a, b, c]) => ({ a, b, c }));
  const model = await pfcm(records);
  const [a, b, c] = points[7];
  const one = await model.predictRow({ name: 'x', c, b, a });
  expect(one).toEqual(await model.predictRow(points[7]));
  expect(Object.keys(one)).toEqual(['label', 'memberships', 'typicalities']);
  await expect(model.predictRow(points)).rejects.toEqual(refusal(/Pass them to predict/));
});

test.each([
  ['an array', [0], (row, value) => row.fill(value)],
  ['a typed array', new Float32Array(1), (row, value) => row.fill(value)],
  ['a record', { x: 0 }, (row, value) => Object.assign(row, { x: value })],
])('predictRow has read %s by the time that it returns', async (_, row, fill) => {
  const init = [[0], [10], [20]];
  const model = await kmeans(
    init.map(([x]) => structuredClone(fill(row, x))),
    { init },
  );
  const all = await Promise.all(init.map(([x]) => model.predictRow(fill(row, x))));
  expect(all.map(({ label }) => label)).toEqual([0, 1, 2]);
});
