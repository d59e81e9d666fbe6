import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fcm, kmeans } from '../../src/index.js';
import { agreement } from '../../src/metrics/agreement.js';
import { blobs, codesOf, iris, largestDifference, squaredDistance, total } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';

// What an optimiser does to the arithmetic is under test here, so llvmpipe keeps its own.
delete process.env.GALLIVM_PERF;

describe.each(ALL_TARGETS)('on %s', (target) => {
  const line = [[0], [1], [2], [4], [8]];
  const membershipsAt = async (init, rows, m) => {
    const model = await fcm(line, { init, m, maxIterations: 0, ...(await on(target)) });
    return [...(await model.predict(rows, await on(target))).memberships.data];
  };

  test('one iteration is memberships from centers, then centers from memberships', async () => {
    // From centers 0 and 4, the rows have memberships 1, 9/10, 1/2, 0 and 1/5 in the first.
    const first = [1, 0.9, 0.5, 0, 0.2];
    const mean = (u) =>
      u.reduce((sum, share, row) => sum + share ** 2 * line[row][0], 0) / u.reduce((sum, share) => sum + share ** 2, 0);
    const model = await fcm(line, { init: [[0], [4]], m: 2, maxIterations: 1, tolerance: 0, ...(await on(target)) });
    expect(largestDifference(model.centers, [mean(first), mean(first.map((share) => 1 - share))])).toBeLessThan(1e-5);
  });

  test.each([2, 1.5])('with m = %d, a row on several centers is shared among those alone', async (m) => {
    const memberships = await membershipsAt([[1], [1], [4]], [[1], [4]], m);
    expect(memberships).toEqual([0.5, 0.5, 0, 0, 0, 1]);
  });

  test('a row that is only very near two centers is not taken to be on them', async () => {
    const memberships = await membershipsAt([[2], [2 + 3e-12], [8]], [[2 + 1e-12]], 2);
    expect(largestDifference(memberships, [0.8, 0.2, 0])).toBeLessThan(1e-3);
  });

  test('wide rows keep their small distances, however far they lie from the middle of the data', async () => {
    // As ‖x‖² + ‖v‖² − 2 x · v in f32, a distance within these clusters would be mostly rounding error.
    const { data, means, truth } = blobs(1300, 33, 13, { noise: 1e-3 });
    const scatter = total(data.map((row, at) => squaredDistance(row, means[truth[at]])));
    const model = await kmeans(data, { init: means, maxIterations: 0, ...(await on(target)) });
    expect(model.objective / scatter).toBeCloseTo(1, 4);
    const onCenters = await fcm(means, { init: means, m: 2, maxIterations: 0, ...(await on(target)) });
    expect(onCenters.objective).toBe(0);
  });

  test.each([9, 30])(
    'wide rows go to the nearer of two centers that are almost equally near, among %i',
    async (clusters) => {
      // Each pair of rows lies 1e-5 of the way to either side of the middle between two centers: too fine for 16 bits.
      const { means } = blobs(1, 37, clusters);
      const between = (i, share) => means[i].map((value, j) => value + share * (means[(i + 1) % clusters][j] - value));
      const close = means.flatMap((_, i) => [between(i, 0.5 - 1e-5), between(i, 0.5 + 1e-5)]);
      const data = blobs(40 * clusters, 37, clusters).data.flatMap((row, at) =>
        at % 20 ? [row] : [row, close[at / 20]],
      );
      const nearest = data
        .map((row) => means.map((mean) => squaredDistance(row, mean)))
        .map((own) => own.indexOf(Math.min(...own)));
      const expected = means.map((mean, i) => {
        const own = data.filter((_, row) => nearest[row] === i);
        return mean.map((_, j) => total(own.map((row) => row[j])) / own.length);
      });
      const model = await kmeans(data, { init: means, maxIterations: 1, ...(await on(target)) });
      expect(largestDifference(model.centers, expected)).toBeLessThan(1e-5);
    },
  );

  test('m = 1.0001 is k-means, and m = 10 is finite', async () => {
    const options = { init: [iris[0], iris[60], iris[120]], ...(await on(target)) };
    const hard = await kmeans(iris, options);
    const nearlyHard = await fcm(iris, { ...options, m: 1.0001 });
    const soft = await fcm(iris, { ...options, m: 10 });
    expect(nearlyHard.labels).toEqual(hard.labels);
    for (const model of [nearlyHard, soft]) {
      const { data } = (await model.predict(iris, await on(target))).memberships;
      expect(data.reduce((sum, share) => sum + share)).toBeCloseTo(150, 3);
    }
  });

  test('ten million rows do not drift', async () => {
    const rows = 1e7;
    const values = Float32Array.of(0.1, 0.3, 100.7, 100.9);
    const data = new Float32Array(rows).map((_, row) => values[(row % 2) + (row < rows / 2 ? 0 : 2)]);
    const model = await kmeans(
      { data, rows, cols: 1 },
      { init: [[0], [100]], maxIterations: 1, ...(await on(target)) },
    );
    // Summed one by one in f32, these means would be off by more than 1.
    expect(largestDifference(model.centers, [0.2, 100.8])).toBeLessThan(5e-4);
    expect(model.sizes).toEqual([5e6, 5e6]);
  });

  test('a cluster that loses all its mass keeps its center, with a warning', async () => {
    const model = await kmeans(line, { init: [[0], [7], [1000]], ...(await on(target)) });
    expect(largestDifference(model.centers, [1, 6, 1000])).toBeLessThan(1e-5);
    expect(codesOf(model)).toEqual(['empty-cluster']);
  });

  test('a constant column changes nothing, and is left unscaled', async () => {
    const options = { scale: 'zscore', ...(await on(target)) };
    const model = await fcm(
      iris.map((row) => [...row, 0.1]),
      options,
    );
    expect(model.labels).toEqual((await fcm(iris, options)).labels);
    expect(model.centers.map((center) => center[4])).toEqual([0.1, 0.1, 0.1]);
    expect(codesOf(model)).toEqual(['constant-column']);
  });

  test('one wild row does not blur the others', async () => {
    const { data, truth, means } = blobs(240, 4, 3);
    const wild = [1e12, 0, 0, 0];
    const model = await kmeans([...data, wild], { init: [...means, wild], ...(await on(target)) });
    expect([...model.labels]).toEqual([...truth, 3]);
  });

  test('identical rows make one cluster', async () => {
    const model = await fcm(Array(5).fill([7]), { clusters: 1, ...(await on(target)) });
    expect(model).toMatchObject({ centers: [[7]], objective: 0, converged: true, warnings: [] });
  });
});

describe('the fuzzifier', () => {
  const { data, truth } = blobs(1000, 60, 10, { noise: 2 });

  test('a given m that pulls the centers together gets a warning', async () => {
    expect(codesOf(await fcm(data, { clusters: 10, m: 2 }))).toContain('coincident-centers');
  });

  test("'auto' keeps them apart", async () => {
    const model = await fcm(data, { clusters: 10, restarts: 3 });
    expect(model.params.m).toBeLessThan(1.2);
    expect(model.warnings).toEqual([]);
    expect(agreement(model.labels, truth).ari).toBeGreaterThan(0.9);
  });

  test("'auto' starts halfway to the bound", async () => {
    // The rows ±eᵢ in 6 dimensions have λ = 1/6, so the bound is 3/2.
    const axes = [0, 1, 2, 3, 4, 5].flatMap((axis) => [1, -1].map((sign) => Array(6).fill(0).with(axis, sign)));
    expect((await fcm(axes, { clusters: 1 })).params.m).toBe(1.25);
    expect((await fcm(iris)).params.m).toBe(2);
  });
});

describe('for any small table', () => {
  const tables = fc.integer({ min: 1, max: 5 }).chain((length) =>
    fc.uniqueArray(fc.array(fc.integer({ min: -50, max: 50 }), { minLength: length, maxLength: length }), {
      minLength: 4,
      maxLength: 90,
      selector: String,
    }),
  );
  const cases = fc.record({
    data: tables,
    clusters: fc.integer({ min: 1, max: 4 }),
    m: fc.double({ min: 1.01, max: 6, noNaN: true }),
  });

  test.each(['reference', 'simd'])('on %s, memberships add up to 1 and the objective never rises', (backend) =>
    fc.assert(
      fc.asyncProperty(cases, async ({ data, clusters, m }) => {
        const objectives = [];
        const model = await fcm(data, {
          clusters,
          m,
          backend,
          onProgress: ({ objective }) => objectives.push(objective),
        });
        objectives.push(model.objective);
        for (let at = 1; at < objectives.length; at++)
          expect(objectives[at]).toBeLessThanOrEqual(objectives[at - 1] * (1 + 1e-5));
        const { data: shares } = (await model.predict(data)).memberships;
        const totals = data.map((_, row) =>
          shares.subarray(row * clusters, (row + 1) * clusters).reduce((sum, share) => sum + share),
        );
        expect(
          largestDifference(
            totals,
            data.map(() => 1),
          ),
        ).toBeLessThan(1e-5);
      }),
      { seed: 1, numRuns: 60 },
    ),
  );
});
