// From the same start, sparse rows on each back end give what the same rows give when dense, in f64.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../../src/algorithms/registry.js';
import { runFit } from '../../../src/fitting/fit.js';
import { fit, kmeans } from '../../../src/index.js';
import { ALL_TARGETS, BACKENDS, deviceOf, FIRST_ADAPTER, newDevice, on, watch } from '../../support/devices.js';
import { documents, fromCells, toDense } from '../../support/sparse.js';

const COLS = 130;
const { cells } = documents(300, COLS, 5);
const weights = cells.map((_, row) => row % 4);
const init = toDense(documents(5, COLS, 5, { draws: 90 }).cells, COLS).map((row) => row.map((value) => value / 4));

function worst(found, expected) {
  expect(found).toHaveLength(expected.length);
  return expected.reduce((most, value, at) => Math.max(most, Math.abs(found[at] - value)), 0);
}

async function expectParity(target, name, given, rows = cells, tuning = {}) {
  const options = { init, maxIterations: 20, tolerance: 0, ...given };
  const dense = toDense(rows, COLS);
  const matrix = fromCells(rows, COLS);
  const place = await on(target);
  const expected = await fit(name, dense, { ...options, backend: 'reference' });
  const found = await runFit(findAlgorithm(name), matrix, { ...options, ...place }, { tuning });
  // Only rows that were made dense leave their extent in a model.
  expect(found.state.extent).toBeUndefined();
  const size = worst(expected.centers[0], Array(COLS).fill(0));
  const bound = target === 'reference' ? 1e-9 : 1e-5;
  expect(worst(found.centers.flat(), expected.centers.flat())).toBeLessThan(bound * size);
  expect(Math.abs(found.objective / expected.objective - 1)).toBeLessThan(bound);
  expect([found.labels, found.params.m]).toEqual([expected.labels, expected.params.m]);
  const [ours, theirs] = [await found.predict(matrix, place), await expected.predict(dense)];
  expect(worst(ours.memberships.data, theirs.memberships.data)).toBeLessThan(100 * bound);
  return { matrix, dense, found, expected, place };
}

describe.each(BACKENDS)('on %s', (target) => {
  test.each([
    ['kmeans', { weights }],
    ['kmeans', { metric: 'kl' }],
    ['fcm', { scale: 'zscore', log: true, m: 1.1 }],
    ['fcm', { metric: 'cosine', weights }],
    ['fcm', { metric: 'kl', m: 1.2, weights }],
    ['entropy-fcm', { metric: 'hellinger', nu: 0.1, clusterSizes: true }],
    ['entropy-fcm', { nu: 8, clusterSizes: true, nearest: 2 }],
    ['noise-fcm', { m: 1.05, delta: 6, weights }],
    ['noise-fcm', { metric: 'kl', m: 1.2, delta: 1.5 }],
  ])('%s, case %#', (name, options) => expectParity(target, name, options));

  test('the top clusters and their distances are those of dense rows', async () => {
    const { matrix, dense, found, expected, place } = await expectParity(target, 'fcm', { m: 1.3, nearest: 2 });
    for (const options of [{ top: 3, distances: true }, { distances: true }]) {
      const [ours, theirs] = [
        await found.predict(matrix, { ...options, ...place }),
        await expected.predict(dense, options),
      ];
      expect(ours.clusters).toEqual(theirs.clusters);
      expect(worst(ours.distances.data, theirs.distances.data)).toBeLessThan(1e-4);
    }
  });
});

describe.each(ALL_TARGETS)('on %s', (target) => {
  test('many shards, with empty rows, give the same', () =>
    expectParity(target, 'fcm', { m: 1.2 }, [[], ...cells, [], []], { shardBytes: 2 ** 14, tiles: 'hardware' }));

  test('a tight cluster far from 0 keeps its distances, and a full column near 1e9 its digits', async () => {
    const rows = cells.map((own, row) => [
      [0, 1e9 + (row % 3)],
      [1, row % 5 ? 0 : 4096],
      ...own.filter(([col]) => col > 1),
    ]);
    const start = init.map((center, i) => [1e9, i ? 0 : 4096, ...center.slice(2)]);
    const { found, expected } = await expectParity(target, 'kmeans', { init: start }, rows);
    expect(worst(found.centers[1], expected.centers[1])).toBeLessThan(1e-5);
  });

  test('a row of more cells than a shader has turns counts whole', async () => {
    const cols = 70000;
    const long = Array.from({ length: cols }, (_, col) => [col, 1]);
    const start = [Array(cols).fill(0), Array(cols).fill(0.9)];
    const matrix = fromCells([long, [[5, 3]], [[6, 1]]], cols);
    const { objective } = await kmeans(matrix, { init: start, maxIterations: 0, ...(await on(target)) });
    expect(objective / (0.01 * cols + 10)).toBeCloseTo(1, 3);
  });
});

test.each(['simd', ...FIRST_ADAPTER])('on %s, the sums of many equal cells do not drift', async (target) => {
  const rows = 200000;
  const indptr = new Int32Array(rows + 1).map((_, row) => row);
  const matrix = {
    indptr,
    indices: indptr.slice(1).map((row) => row % 4),
    data: new Float32Array(rows).fill(0.1),
    rows,
    cols: 40,
  };
  const { centers } = await kmeans(matrix, { init: [Array(40).fill(0)], ...(await on(target)) });
  expect(worst(centers[0].slice(0, 4), Array(4).fill(0.025))).toBeLessThan(1e-7);
});

test('the threads change no bit', async () => {
  const { matrix } = documents(3000, 20000, 30, { draws: 60 });
  const [first, second] = [
    await fit('fcm', matrix, { clusters: 30, threads: 1, effort: 'quick' }),
    await fit('fcm', matrix, { clusters: 30, threads: 3, effort: 'quick' }),
  ];
  expect(second.objective).toBe(first.objective);
  expect(second.centers.every((center, i) => center.every((value, col) => value === first.centers[i][col]))).toBe(true);
});

test('any sparse rows get the distances that they have when dense', async () => {
  const cell = fc.tuple(fc.nat(COLS - 1), fc.constantFrom(0, 1, 2.5, -3, 1e-3));
  const model = await kmeans(toDense(cells, COLS), { init, backend: 'reference' });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(cell), { minLength: 1, maxLength: 70 }), async (rows) => {
      const found = await model.predict(fromCells(rows, COLS), { distances: true, backend: 'simd' });
      const expected = await model.predict(toDense(rows, COLS), { distances: true });
      expect(worst(found.distances.data, expected.distances.data)).toBeLessThan(1e-4);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each(FIRST_ADAPTER)('on %s, a fit frees its buffers, and outlives the loss of its device', async (name) => {
  const matrix = fromCells(cells, COLS);
  const { device, seen } = watch(await deviceOf(name));
  const whole = await kmeans(matrix, { init, device });
  expect([whole.backend, seen.live]).toEqual(['webgpu', 0]);
  const lost = await newDevice(name);
  const { labels, backend } = await kmeans(matrix, { init, device: lost, onProgress: () => lost.destroy() });
  expect([labels, backend]).toEqual([whole.labels, 'simd']);
});
