import { describe, expect, test } from 'vitest';
import { runFit } from '../../src/algorithms/fit.js';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { CASES } from './cases.js';
import { blobs, largestGap, spreadOf } from './data.js';
import { deviceOf, on, watch } from './devices.js';

/** Against the reference back end: from the same start, after 20 iterations. */
export async function expectParity(
  { name, options: own, adapt },
  [rows, features, clusters],
  where,
  options = {},
  tuning = {},
) {
  const algorithm = findAlgorithm(name);
  const data = adapt(blobs(rows, features > algorithm.maxFeatures ? 5 : features, clusters, { noise: 0.4 }).data);
  const weights = options.weights && data.map((_, row) => 0.5 + (row % 3));
  const settings = { init: data.slice(0, clusters), tolerance: 0, maxIterations: 20, ...own, ...options, weights };
  const expected = await runFit(algorithm, data, { ...settings, backend: 'reference' });
  const model = await runFit(algorithm, data, { ...settings, ...where }, tuning);
  expect(largestGap(model.centers, expected.centers)).toBeLessThanOrEqual(1e-4 * spreadOf(data));
  expect(Math.abs(model.objective - expected.objective)).toBeLessThanOrEqual(1e-4 * Math.abs(expected.objective));
  const [ours, theirs] = [await model.predict(data, where), await expected.predict(data)];
  expect(largestGap(ours.memberships.data, theirs.memberships.data)).toBeLessThanOrEqual(1e-3);
  expect(largestGap(ours.typicalities?.data ?? [], theirs.typicalities?.data ?? [])).toBeLessThanOrEqual(1e-3);
  expect(largestGap(model.featureWeights ?? [], expected.featureWeights ?? [])).toBeLessThanOrEqual(1e-3);
  // A label may differ only where the memberships' own tolerance reaches across a tie or the outlier threshold.
  for (const [row, label] of expected.labels.entries()) {
    if (label === model.labels[row]) continue;
    const of = ({ data }) => data.subarray(row * model.clusters, (row + 1) * model.clusters);
    const shares = of(theirs.memberships);
    const total = () => of(theirs.typicalities).reduce((sum, value) => sum + value);
    const margin =
      Math.min(label, model.labels[row]) < 0
        ? total() - expected.params.outlierThreshold
        : shares[label] - shares[model.labels[row]];
    expect(Math.abs(margin)).toBeLessThanOrEqual(1e-3);
  }
}

/** Every algorithm in the registry on one back end or adapter. Each has a file of its own, to run side by side.
 * `movingCases` also have their rows moved about, in shards and from disk. */
export function paritySuite(target, movingCases = CASES) {
  describe.each(CASES)(`$title on ${target}`, (which) => {
    // On a GPU these are a fused, a split and a tiled sweep.
    const shapes = which.quadratic ? [[[301, 2, 5]], [[131, 34, 6]]] : [[[301, 2, 5]], [[515, 34, 6]], [[1500, 3, 45]]];
    test.each(shapes)('rows × features × clusters %j', async (shape) => {
      // Among many overlapping clusters, EPCM's thresholds drop whole clusters, which magnifies any rounding.
      const onePass = which.name === 'epcm' && shape[2] > 10;
      await expectParity(which, shape, await on(target), onePass ? { maxIterations: 1, alpha: 0.2 } : {});
    });

    if (!movingCases.includes(which)) return;

    test('out of core', async () => {
      await expectParity(which, [which.quadratic ? 300 : 4500, 2, 5], await on(target), {
        memoryLimit: '64KB',
        maxIterations: 3,
      });
    });

    test('with weights, in many shards and pieces', async () => {
      const lower = { maxBufferSize: 2 ** 18, maxStorageBufferBindingSize: 2 ** 18, maxUniformBufferBindingSize: 64 };
      const where = target === 'simd' ? await on(target) : { device: watch(await deviceOf(target), lower).device };
      await expectParity(
        which,
        [which.quadratic ? 299 : 2999, 3, 3],
        where,
        { weights: true },
        { shardBytes: 2 ** 15, pieceWork: 2 ** 13, sliceMs: 0 },
      );
    });
  });
}
