import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normal, ringAndBall } from '../../bench/accuracy/generated.js';
import { withOrthants } from '../../src/algorithms/density/search/orthants.js';
import { mergeDuplicates, pointsFrom } from '../../src/data/subsets.js';
import { agreement, cdibm } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { blobs, chainedRings, codesOf, rowsOf, squaredDistance, total } from '../support/data.js';
import { ADAPTERS, on } from '../support/devices.js';

const sampleOf = (rows) =>
  mergeDuplicates({ ...pointsFrom(rows, rows[0].length), weights: new Float64Array(rows.length).fill(1) });

/** Algorithm 1 of the paper. */
function sortedNeighbours(points, row, k) {
  const orthantOf = (other) => total(points[row].map((value, j) => 2 ** j * Number(value >= points[other][j])));
  const distances = points.map((other) => squaredDistance(points[row], other));
  const others = [...points.keys()].filter((other) => other !== row).sort((a, b) => distances[a] - distances[b]);
  return Array.from({ length: 2 ** points[0].length }, (_, orthant) =>
    [...others.filter((other) => orthantOf(other) === orthant), ...Array(k).fill(-1)].slice(0, k),
  ).flat();
}

async function expectNeighbours(rows, k, place, every = 1) {
  const sample = sampleOf(rows);
  const points = rowsOf({ data: sample.values, rows: sample.rows, cols: sample.features });
  const queries = [...points.keys()].filter((row) => row % every === 0);
  const found = await withOrthants(
    sample,
    k,
    { backend: 'auto', ...place, checkCancelled: async () => {} },
    (orthants) => orthants(queries),
  );
  expect([...found]).toEqual(queries.flatMap((row) => sortedNeighbours(points, row, k)));
}

test('the tree finds the nearest rows in each orthant, and the earlier in a tie', () => {
  const tables = fc.integer({ min: 1, max: 4 }).chain((length) =>
    fc.array(fc.array(fc.integer({ min: -6, max: 6 }), { minLength: length, maxLength: length }), {
      minLength: 1,
      maxLength: 120,
      size: 'max',
    }),
  );
  return fc.assert(
    fc.asyncProperty(tables, fc.integer({ min: 1, max: 7 }), (rows, k) =>
      expectNeighbours(rows, k, { backend: 'simd' }),
    ),
    { seed: 1, numRuns: 40 },
  );
});

describe.each(ADAPTERS)('on %s', (target) => {
  // Whole numbers, so that f32 sees the same ties.
  const grid = (rows, features) =>
    blobs(rows, features, 3, { noise: 0.5 }).data.map((row) => row.map((value) => Math.round(40 * value)));

  test.each([
    [9000, 2, 6, { tuning: { shardBytes: 2 ** 15 } }],
    [5000, 3, 32, { memoryLimit: '64KB' }],
    [300, 8, 2, { tuning: { tiles: 'hardware' } }],
  ])('the shader finds the same among %i rows × %i features, k = %i, %j', async (rows, features, k, place) => {
    await expectNeighbours(grid(rows, features), k, { ...(await on(target)), ...place }, 97);
  });
});

test('finds a ring and a ball, and gives new rows soft memberships in those two', async () => {
  const { rows, truth } = ringAndBall(0, 6000);
  const model = await cdibm(rows);
  expect([model.clusters, model.subclusters > 6, codesOf(model)]).toEqual([2, true, []]);
  expect(agreement(model, truth).accuracy).toBeGreaterThan(0.99);
  const shares = rowsOf((await model.predict(Array.from({ length: 101 }, (_, step) => [step / 100, 0]))).memberships);
  expect([shares[0][1] > 0.99, shares[100][0] > 0.99, shares.some(([ring]) => ring > 0.2 && ring < 0.8)]).toEqual([
    true,
    true,
    true,
  ]);
});

describe('links by density', () => {
  test('keep thin curves whole', async () => {
    const { rows, truth } = chainedRings(1200);
    expect(agreement(await cdibm(rows), truth).ari).toBe(1);
  });

  // Two Gaussians have a valley from 2 deviations apart on.
  // At 3.6 the best rule is right for Φ(1.8) = 0.964 of the rows.
  test.each([1, 2, 3])(
    'part two Gaussians that touch, and leave one or an even square whole (seed %i)',
    async (seed) => {
      const random = createRandom(seed);
      const truth = Array.from({ length: 1500 }, (_, row) => row % 2);
      const pair = (gap) => truth.map((side) => [gap * side + normal(random), normal(random)]);
      expect(agreement(await cdibm(pair(3.6)), truth).accuracy).toBeGreaterThan(0.93);
      for (const rows of [pair(0), truth.map(() => [random(), random()])]) expect((await cdibm(rows)).clusters).toBe(1);
    },
  );

  test("give way to the paper's if one of its options is given", async () => {
    const { rows } = ringAndBall(0, 600);
    const links = [{}, { overlap: 0.7 }].map(async (options) => (await cdibm(rows, options)).params.link);
    expect(await Promise.all(links)).toEqual(['density', 'overlap']);
  });
});

test('overlap and maxSubclusters take effect', async () => {
  const { rows } = ringAndBall(0, 1500);
  const apart = await cdibm(rows, { overlap: 0.01, maxSubclusters: 7 });
  expect([apart.clusters, apart.subclusters, (await cdibm(rows, { overlap: 30 })).clusters]).toEqual([7, 7, 1]);
});

test.each([
  ['a constant column', (row) => [...row, 5]],
  ['a column twice', (row) => [...row, row[0]]],
  ['values on a coarse grid', (row) => row.map((value) => Math.round(20 * value))],
  ['one feature', (_, at) => [(at % 3) + 0.1 * _[0] - 0.1 * _[1]]],
])('takes %s', async (_, change) => {
  const { data, truth } = blobs(600, 2, 3, { noise: 0.1 });
  expect(agreement(await cdibm(data.map(change)), truth).ari).toBeGreaterThan(0.9);
});

test('makes one cluster of one point, and refuses more than 8 features', async () => {
  expect(
    await cdibm([
      [1, 2],
      [1, 2],
    ]),
  ).toMatchObject({ centers: [[1, 2]], sizes: [2], warnings: [{ code: 'single-cluster' }] });
  await expect(cdibm(blobs(50, 9, 2).data)).rejects.toMatchObject({ code: 'too-many-features' });
});
