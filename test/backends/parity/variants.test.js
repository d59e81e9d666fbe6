// Metrics and missing values, on each back end beside the reference.
import { describe, expect, test } from 'vitest';
import { fcm } from '../../../src/index.js';
import { blobs, largestDifference, toMatrix } from '../../support/data.js';
import { ADAPTERS, FIRST_ADAPTER, on } from '../../support/devices.js';
import { withMissing } from '../../support/missing.js';
import { expectParity } from '../../support/parity.js';

const matrixOf = (rows) => toMatrix(rows, Float32Array);
const shifted = (rows) => rows.map((row) => row.map((value, col) => value + 3 * col));
const CASES = [
  ['fcm', { metric: 'cosine' }, shifted, [515, 34, 6]],
  ['pfcm', { metric: 'correlation' }, shifted, [301, 5, 3]],
  ['noise-fcm', { metric: 'geographic' }, (rows) => rows.map(([x, y]) => [50 + x / 100, 180 + y / 100]), [301, 2, 5]],
  ['fcm', { missing: 'keep' }, (rows) => withMissing(rows, 5), [301, 3, 5]],
  ['pcm', { missing: 'keep' }, (rows) => withMissing(rows, 6), [515, 34, 6]],
  ['kmeans', { missing: 'keep' }, (rows) => withMissing(rows, 45), [1500, 9, 45]],
];

describe.each(['simd', ...FIRST_ADAPTER])('on %s', (target) => {
  test.each(CASES)('%s with %j', async (name, options, adapt, shape) => {
    await expectParity({ name, options, adapt }, shape, await on(target), { weights: true });
  });

  test('a default fit that searches and extrapolates ends at unit centers of the same optimum', async () => {
    const rows = matrixOf(blobs(20000, 8, 4, { noise: 1 }).data);
    const options = { clusters: 4, metric: 'cosine', m: 1.5, tolerance: 1e-6 };
    const model = await fcm(rows, { ...options, ...(await on(target)) });
    const exact = await fcm(rows, { ...options, init: model.centers, backend: 'reference' });
    expect(model.converged).toBe(true);
    expect(largestDifference(model.centers, exact.centers)).toBeLessThan(1e-4);
    expect(model.objective / exact.objective).toBeCloseTo(1, 5);
  });

  test('a far cluster does not stop the others early', async () => {
    const near = Array.from({ length: 300 }, (_, at) => [Math.sin(at) ** 3]);
    const init = [[-0.1], [0], [0.2]];
    const alone = await fcm(near, { init, m: 2, backend: 'reference' });
    const model = await fcm([...near, ...Array(30).fill([-9999])], {
      init: [...init, [-9999]],
      m: 2,
      ...(await on(target)),
    });
    expect(largestDifference(model.centers.slice(0, 3), alone.centers)).toBeLessThan(1e-3);
  });
});

test('the last adapter takes incomplete rows on a sphere', async () => {
  const which = {
    name: 'fcm',
    options: { metric: 'cosine', missing: 'keep' },
    adapt: (rows) => withMissing(shifted(rows), 3),
  };
  await expectParity(which, [301, 5, 3], await on(ADAPTERS.at(-1)));
});

test.each([
  { metric: 'cosine' },
  { metric: 'correlation', missing: 'keep' },
  { missing: 'keep', scale: 'zscore' },
  { missing: 'keep', missingValues: [-999.9], memoryLimit: '256KB' },
])('the threads set up large data with %j as the host does', async (options) => {
  const whole = shifted(blobs(20001, 7, 3, { noise: 0.4 }).data).with(9, Array(7).fill(0));
  const holed = options.missing ? withMissing(whole, 3).with(11, Array(7).fill(Number.NaN)) : whole;
  const rows = holed.map((row) => row.map((value) => (Number.isNaN(value) && options.missingValues ? -999.9 : value)));
  const weights = rows.map((_, at) => at % 3);
  const settings = {
    missing: 'skip',
    init: whole.slice(0, 3),
    weights,
    m: 2,
    tolerance: 0,
    maxIterations: 3,
    ...options,
  };
  for (const data of [matrixOf(rows), rows]) {
    const ours = await fcm(data, { ...settings, backend: 'simd' });
    const theirs = await fcm(data, { ...settings, backend: 'reference' });
    expect(largestDifference(ours.centers, theirs.centers)).toBeLessThan(1e-4);
    expect(ours.frame.scale).toEqual(theirs.frame.scale.map((value) => expect.closeTo(value, 9)));
    expect([ours.skipped, ours.labels[options.metric ? 9 : 11]]).toEqual([theirs.skipped, -1]);
  }
});
