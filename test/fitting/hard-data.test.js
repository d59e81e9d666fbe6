// Data that is made to defeat a quick search: rare clusters, heavy rows, wide rows, and many clusters.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blobsAround, gridCenters, partitionError, randomCenters } from '../../bench/accuracy/blobs.js';
import { ladder } from '../../src/fitting/search/ladder.js';
import { agreement, fcm, fit, kmeans, loadData, validity } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { codesOf, iris, rowsOf, squaredDistance } from '../support/data.js';
import { FIRST_ADAPTER, on } from '../support/devices.js';

const holds = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 1, numRuns });
const algorithms = fc.constantFrom(kmeans, fcm);
const excessOf = ({ matrix, truth }, { labels }, weights) =>
  partitionError(matrix, labels, weights) / partitionError(matrix, truth, weights);
/** 50 clusters, and 20 more of 6 rows each, of which a sample of 6,000 rows holds about half. */
const withRare = (seed) =>
  blobsAround(randomCenters(70, 10, 30, seed), (cluster) => (cluster < 50 ? 1200 : 6), 0.3, seed);

describe('what the sample has missed', () => {
  test('rare clusters are found, and called no strays', () =>
    holds(4, algorithms, fc.nat(), async (run, seed) => {
      const blobs = withRare(seed);
      const model = await run(blobs.matrix, { clusters: 70, seed });
      expect([excessOf(blobs, model) < 1.05, codesOf(model)]).toEqual([true, []]);
    }));

  test.each(FIRST_ADAPTER)('they are found on %s, in loaded rows with missing values', async (target) => {
    const blobs = withRare(1);
    const data = blobs.matrix.data.map((value, at) => (at % 97 === 0 ? Number.NaN : value));
    const loaded = await loadData({ ...blobs.matrix, data }, { missing: 'keep', ...(await on(target)) });
    expect(excessOf(blobs, await kmeans(loaded, { clusters: 70 }))).toBeLessThan(1.05);
    await loaded.close();
  });

  test('very heavy rows hide no light ones, however many rows there are', () =>
    holds(
      6,
      algorithms,
      fc.nat(),
      fc.constantFrom(1e6, 1e9),
      fc.constantFrom(1200, 2500),
      async (run, seed, weight, size) => {
        const blobs = blobsAround(randomCenters(12, 40, 5, seed), () => size, 1, seed);
        const weights = new Float64Array(blobs.matrix.rows).fill(1);
        for (const cluster of [0, 1, 2]) weights[blobs.truth.lastIndexOf(cluster)] = weight;
        expect(excessOf(blobs, await run(blobs.matrix, { clusters: 12, seed, weights }), weights)).toBeLessThan(1.001);
      },
    ));
});

test('on wide rows with weak clusters, a default fit is as good as a converged one', () =>
  holds(4, algorithms, fc.nat(), fc.constantFrom([192, 0.28], [64, 0.55]), async (run, seed, [features, reach]) => {
    const { matrix, truth } = blobsAround(randomCenters(8, features, reach, seed), () => 2500, 1, seed);
    const ariWith = async (options) => agreement(await run(matrix, { clusters: 8, seed, ...options }), truth).ari;
    expect(await ariWith({})).toBeGreaterThan((await ariWith({ tolerance: 1e-5 })) - 0.02);
  }));

describe("clusters: 'auto'", () => {
  test('the ladder finds any single peak, in few tries', () =>
    holds(200, fc.integer({ min: 2, max: 256 }), fc.integer({ min: 2, max: 20 }), async (peak, fewest) => {
      const order = ladder(fewest, 25, 256);
      const tried = [];
      const meritOf = (clusters) => Math.min(clusters / peak, peak / clusters);
      for (let next = order.next(); !next.done; next = order.next(meritOf(next.value))) tried.push(next.value);
      expect(tried).toContain(Math.max(peak, fewest));
      expect([new Set(tried).size, tried.length < 36]).toEqual([tried.length, true]);
    }));

  test.each([
    ['on a grid, past a valley', blobsAround(gridCenters(31, 8, 10), () => 40, 0.5, 1)],
    ['of wide rows', blobsAround(randomCenters(12, 300, 0.8, 1), () => 25, 1, 1)],
  ])('finds many clusters %s', async (_, { matrix, centers }) => {
    const { clusters, scan } = await fcm(matrix, { clusters: 'auto' });
    const counts = scan.candidates.map((candidate) => candidate.clusters);
    expect([clusters, counts]).toEqual([centers.length, counts.toSorted((a, b) => a - b)]);
    expect(scan.candidates.every(({ m }) => m > 1)).toBe(true);
  });

  test.each(['silhouette', 'calinskiHarabasz', 'daviesBouldin'])(
    'is not decided by a stray, under %s',
    async (criterion) => {
      const { matrix } = blobsAround(gridCenters(3, 2, 8), () => 30, 1, 1);
      const model = await fcm([...rowsOf(matrix), [70, -60]], { clusters: 'auto', criterion });
      expect([model.sizes.toSorted((a, b) => a - b), codesOf(model)]).toEqual([[1, 30, 30, 30], ['tiny-cluster']]);
    },
  );

  test.each([
    [1, 5],
    [2, 3],
    [2, 5],
    [3, 2],
  ])('gives %i columns of %i answers no cluster for each value', async (columns, answers) => {
    const random = createRandom(1);
    const rows = Array.from({ length: 900 }, () =>
      Array.from({ length: columns }, () => Math.floor(answers * random())),
    );
    expect((await kmeans(rows, { clusters: 'auto' })).clusters).toBeLessThanOrEqual(answers ** columns / 2);
  });

  test('a precomputed kernel has no indices that would take its rows for coordinates', async () => {
    const matrix = iris.map((a) => iris.map((b) => Math.exp(-squaredDistance(a, b) / 4)));
    const model = await fit('kernel-fcm', matrix, { kernel: 'precomputed', clusters: 'auto', maxClusters: 3 });
    expect(await validity(model, matrix)).toMatchObject({
      silhouette: null,
      xieBeni: null,
      daviesBouldin: null,
      partitionCoefficient: expect.any(Number),
    });
  });
});

test.each(['fcm', 'kmeans', 'noise-fcm'])('%s converges where a cluster lacks a column, and says so', async (name) => {
  const centers = [
    [0, 0, 0],
    [12, 0, 6],
    [0, 14, -3],
  ];
  const { matrix, truth } = blobsAround(centers, (cluster) => 100 + 10 * cluster, 1, 1);
  const records = rowsOf(matrix).map(([a, b, c], row) => ({ a, b, c: truth[row] === 2 ? null : c }));
  const model = await fit(name, records, { missing: 'keep', order: 'size' });
  expect([model.converged, model.warnings]).toEqual([
    true,
    [expect.objectContaining({ code: 'unknown-center', column: 'c', message: expect.stringMatching(/cluster 0 /) })],
  ]);
});
