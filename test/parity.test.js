// Every algorithm in the registry against the reference back end: from the same start, after 20 iterations.
import { describe, expect, test } from 'vitest';
import { runFit } from '../src/algorithms/fit.js';
import { allAlgorithms, findAlgorithm } from '../src/algorithms/registry.js';
import { blobs, largestGap, spreadOf } from './support/data.js';
import { ADAPTERS, deviceOf, on, watch } from './support/devices.js';

const TARGETS = ['simd', ...ADAPTERS];

async function expectParity(algorithm, [rows, features, clusters], where, options = {}, tuning = {}) {
  const { data } = blobs(rows, features, clusters, { noise: 0.4 });
  const weights = options.weights && data.map((_, row) => 0.5 + (row % 3));
  const settings = { init: data.slice(0, clusters), tolerance: 0, maxIterations: 20, ...options, weights };
  const expected = await runFit(algorithm, data, { ...settings, backend: 'reference' });
  const model = await runFit(algorithm, data, { ...settings, ...where }, tuning);
  expect(largestGap(model.centers, expected.centers)).toBeLessThanOrEqual(1e-4 * spreadOf(data));
  expect(Math.abs(model.objective - expected.objective)).toBeLessThanOrEqual(1e-4 * Math.abs(expected.objective));
  const [ours, theirs] = [await model.predict(data, where), await expected.predict(data)];
  expect(largestGap(ours.memberships.data, theirs.memberships.data)).toBeLessThanOrEqual(1e-3);
  expect(model.labels).toEqual(expected.labels);
}

describe.each(allAlgorithms())('$name', (algorithm) => {
  describe.each(TARGETS)('on %s', (target) => {
    // On a GPU these are a fused, a split and a tiled sweep.
    test.each([[[301, 2, 5]], [[515, 34, 6]], [[1500, 6, 45]]])('rows × features × clusters %j', async (shape) => {
      await expectParity(algorithm, shape, await on(target));
    });

    test('with weights, in many shards and pieces', async () => {
      const lower = { maxBufferSize: 2 ** 15, maxStorageBufferBindingSize: 2 ** 15, maxUniformBufferBindingSize: 64 };
      const where = target === 'simd' ? await on(target) : { device: watch(await deviceOf(target), lower).device };
      const tuning = { shardBytes: 2 ** 15, pieceWork: 2 ** 13, sliceMs: 0 };
      await expectParity(algorithm, [2999, 6, 3], where, { weights: true }, tuning);
    });
  });
});

describe.each(TARGETS)('the passes on %s', (target) => {
  const fcm = findAlgorithm('fcm');

  test.each([[[1, 1, 1]], [[37, 1, 2]], [[64, 3, 1]], [[257, 7, 9]], [[130, 4096, 3]], [[2100, 3, 1024]]])(
    'take rows × features × clusters %j',
    async (shape) => expectParity(fcm, shape, await on(target), { m: 1.5 }),
  );

  test('take many features and many clusters at once', async () => {
    await expectParity(fcm, [300, 1025, 131], await on(target), { m: 1.2, maxIterations: 2 });
  });

  test.each([1.1, 3])('take m = %d', async (m) => expectParity(fcm, [301, 2, 5], await on(target), { m }));
});

describe.each(ADAPTERS)("a hardware GPU's tile sizes on %s", (target) => {
  test.each([[[3001, 3, 5]], [[3001, 33, 13]], [[3001, 9, 45]]])(
    'take rows × features × clusters %j',
    async (shape) => {
      await expectParity(
        findAlgorithm('fcm'),
        shape,
        await on(target),
        { m: 1.7 },
        { tiles: 'hardware', pieceWork: 2 ** 19 },
      );
    },
  );
});
