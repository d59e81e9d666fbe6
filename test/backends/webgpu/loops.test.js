// Kernel and categorical fits whose iterations stay on the device.

import { describe, expect, test } from 'vitest';
import { fit } from '../../../src/index.js';
import { CASES } from '../../support/cases.js';
import { stopClock } from '../../support/clock.js';
import { blobs, codesOf, largestDifference, squaredDistance } from '../../support/data.js';
import { deviceOf, FIRST_ADAPTER, watch } from '../../support/devices.js';
import { expectParity, NARROW } from '../../support/parity.js';

const caseOf = (name, options) => ({ ...CASES.find(({ title }) => title === name), options });

describe.each(FIRST_ADAPTER)('on %s', (name) => {
  test.each([
    ['kernel-fcm', {}],
    ['kernel-kmeans', { landmarks: 32 }],
    ['kernel-pcm', {}],
    ['kernel-entropy-fcm', { clusterSizes: true, landmarks: 32 }],
    ['kernel-competitive', { mode: 'batch' }],
    ['fuzzy-kmodes', {}],
    ['fkmawcw', {}],
  ])(
    'more iterations of %s %j add at most one readback in 4, and no upload that grows with the rows',
    async (algorithm, options) => {
      const data = caseOf(algorithm).adapt(blobs(...NARROW, { noise: 0.4 }).data);
      stopClock();
      const real = await deviceOf(name);
      const counts = async (maxIterations) => {
        const { device, seen } = watch(real);
        let iterations = 0;
        const settings = {
          device,
          init: data.slice(0, NARROW[2]),
          tolerance: 0,
          maxIterations,
          onProgress: () => iterations++,
        };
        const model = await fit(algorithm, data, { ...options, ...settings });
        expect([model.warnings.filter(({ code }) => code === 'cpu-updates'), seen.live]).toEqual([[], 0]);
        return { ...seen, iterations };
      };
      const short = await counts(4);
      const long = await counts(104);
      const added = (field) => (long[field] - short[field]) / (long.iterations - short.iterations);
      expect(added('readbacks')).toBeLessThanOrEqual(1 / 4);
      expect(added('uploaded')).toBeLessThan(4);
    },
  );

  test.each([
    ['kernel-fcm', { landmarks: 50 }],
    ['kernel-fcm', { kernel: 'polynomial', landmarks: 7, m: 1.5 }],
    ['kernel-competitive', { mode: 'batch', landmarks: 21 }],
    ['kernel-entropy-fcm', { clusterSizes: true }],
    ['fkmawcw', { q: 2, beta: 0.9, pStep: 0.2 }],
  ])('%s %j agrees with reference', async (algorithm, options) => {
    await expectParity(
      caseOf(algorithm, options),
      NARROW,
      { device: await deviceOf(name) },
      { weights: algorithm === 'kernel-fcm' },
    );
  });

  test('a precomputed kernel agrees with reference', async () => {
    const { data } = blobs(150, 2, 3, { noise: 0.4 });
    const matrix = data.map((a, i) =>
      data.map((b, j) => (1 + (i % 3) / 9) * (1 + (j % 3) / 9) * Math.exp(-squaredDistance(a, b))),
    );
    const options = {
      kernel: 'precomputed',
      m: 2,
      tolerance: 0,
      maxIterations: 20,
      weights: data.map((_, row) => 1 + (row % 2)),
    };
    const model = await fit('kernel-fcm', matrix, { ...options, device: await deviceOf(name) });
    const expected = await fit('kernel-fcm', matrix, { ...options, backend: 'reference' });
    expect([codesOf(model), model.labels]).toEqual([[], expected.labels]);
    expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-4);
  });

  test.each([
    ['kernel-fcm', {}],
    ['kernel-fcm', { landmarks: 64 }],
    ['fuzzy-kmodes', {}],
    ['fkmawcw', {}],
  ])('%s %j converges with its defaults, to the partition of reference', async (algorithm, options) => {
    const data = caseOf(algorithm).adapt(blobs(240, 4, 3, { noise: 0.3 }).data);
    const model = await fit(algorithm, data, { ...options, device: await deviceOf(name) });
    const expected = await fit(algorithm, data, { ...options, backend: 'reference' });
    expect([model.converged, model.labels]).toEqual([true, expected.labels]);
    expect(Math.abs(model.iterations - expected.iterations)).toBeLessThanOrEqual(2);
  });

  test('a fit that is too large for the bindings goes on with its rule on the host, and says so', async () => {
    const { data } = blobs(2000, 2, 5);
    const { device } = watch(await deviceOf(name), { maxStorageBufferBindingSize: 2 ** 17 });
    const options = { landmarks: 20, m: 2, maxIterations: 2, tolerance: 0 };
    const model = await fit('kernel-fcm', data, { ...options, device });
    expect([model.backend, codesOf(model)]).toEqual(['webgpu', ['cpu-updates']]);
    expect(largestDifference(model.centers, (await fit('kernel-fcm', data, options)).centers)).toBeLessThan(1e-4);
  });
});

test.each(FIRST_ADAPTER)("on %s, landmarks take a hardware GPU's tile sizes", async (name) => {
  const which = caseOf('kernel-fcm', { landmarks: 30 });
  await expectParity(
    which,
    [1201, 3, 27],
    { device: await deviceOf(name) },
    { m: 1.5, maxIterations: 3 },
    { tiles: 'hardware', pieceWork: 2 ** 19 },
  );
});
