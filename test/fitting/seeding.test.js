import { describe, expect, test } from 'vitest';
import { kmeans } from '../../src/index.js';
import { agreement } from '../../src/metrics/agreement.js';
import { blobs, largestDifference } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';

describe('from rows', () => {
  test('k-means++ finds a tiny, far cluster in data too large to seed from whole', async () => {
    const { data } = blobs(100000, 2, 1);
    for (const row of [40001, 70003]) data[row] = [500, 500];
    for (const seed of [0, 1, 2]) {
      expect((await kmeans(data, { clusters: 2, seed, maxIterations: 0 })).sizes.toSorted()).toEqual([2, 99998]);
    }
  });

  test.each(['kmeans++', 'random'])('%s starts from different rows, however rare they are', async (init) => {
    const data = Array.from({ length: 50000 }, (_, row) => [row === 31007 ? 1 : 0]);
    expect((await kmeans(data, { clusters: 2, init, maxIterations: 0 })).centers.flat().toSorted()).toEqual([0, 1]);
  });

  test('restarts keep the lowest objective', async () => {
    const { data, truth } = blobs(600, 3, 6, { noise: 0.05 });
    const finals = new Map();
    const onProgress = ({ run, objective }) => finals.set(run, objective);
    const model = await kmeans(data, { clusters: 6, init: 'random', restarts: 150, onProgress });
    expect(Math.max(...finals.values())).toBeGreaterThan(2 * model.objective);
    expect(model.objective / Math.min(...finals.values())).toBeCloseTo(1, 5);
    expect(agreement(model.labels, truth).accuracy).toBe(1);
  });
});

describe("init: 'density-peaks'", () => {
  const options = { init: 'density-peaks', maxIterations: 0 };

  test.each(ALL_TARGETS)(
    'on %s, starts inside each cluster and on no outlier, as the reference does',
    async (target) => {
      const { data, truth } = blobs(1000, 3, 5, { noise: 0.1 });
      const rows = [[9, 0, 0], ...data, [0, -9, 0]];
      const model = await kmeans(rows, { ...options, clusters: 5, ...(await on(target)) });
      expect(agreement(model.labels.slice(1, -1), truth).accuracy).toBeGreaterThan(0.99);
      expect(
        largestDifference(
          model.centers,
          (await kmeans(rows, { ...options, clusters: 5, backend: 'reference' })).centers,
        ),
      ).toBeLessThan(1e-6);
    },
  );

  test('breaks ties by the order of the rows, and finds centers however close they must be', async () => {
    const { centers } = await kmeans([[5], [0], [1e-3], [2e-3]], { ...options, clusters: 4, backend: 'reference' });
    expect(largestDifference(centers, [5, 0, 1e-3, 2e-3])).toBeLessThan(1e-12);
  });

  test('works on a seeded sample of large data', async () => {
    const { data, truth } = blobs(51000, 2, 3, { noise: 0.05 });
    expect(agreement(await kmeans(data, options), truth).accuracy).toBeGreaterThan(0.99);
  });
});
