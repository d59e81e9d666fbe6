// A real device, wrapped to behave as those of other platforms do.

import { describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../../src/algorithms/registry.js';
import { runFit } from '../../../src/fitting/fit.js';
import { fcm, fit } from '../../../src/index.js';
import { CASES } from '../../support/cases.js';
import { stopClock } from '../../support/clock.js';
import { blobs, codesOf, iris } from '../../support/data.js';
import { deviceOf, FIRST_ADAPTER, newDevice, watch } from '../../support/devices.js';
import { expectParity } from '../../support/parity.js';

const caseOf = (title) => CASES.find((which) => which.title === title);

describe.each(FIRST_ADAPTER)('limits, on %s', (name) => {
  const HUGE = {
    maxUniformBufferBindingSize: 2 ** 32,
    maxStorageBufferBindingSize: 2 ** 34,
    maxBufferSize: 2 ** 36,
    maxComputeWorkgroupsPerDimension: 2 ** 31,
  };
  const LEAST = {
    maxUniformBufferBindingSize: 2 ** 14,
    maxStorageBufferBindingSize: 2 ** 27,
    maxBufferSize: 2 ** 28,
    maxComputeWorkgroupsPerDimension: 65535,
  };

  test.each([
    ['far above the least, as on Metal and Vulkan', HUGE],
    ['at the least of the specification', LEAST],
  ])('%s, take 300,000 clusters × features', async (_, limits) => {
    const { device, seen } = watch(await deviceOf(name), limits);
    await expectParity(caseOf('fcm'), [320, 1000, 300], { device }, { m: 1.2, maxIterations: 1 });
    await expectParity(caseOf('kernel-fcm'), [131, 2, 3], { device }, { maxIterations: 2 });
    const uniform = seen.shaders.filter(({ code }) => code.includes('var<uniform> prototypes'));
    const bytes = uniform.map(({ code }) => 16 * Number(/PROTOTYPE_VECTORS = (\d+)/.exec(code)[1]));
    expect(Math.max(...bytes)).toBeLessThanOrEqual(Math.min(2 ** 16, limits.maxUniformBufferBindingSize));
  });
});

describe.each(FIRST_ADAPTER)("waits that each take 110 ms, as Firefox's do, on %s", (name) => {
  const slow = async () => watch(await deviceOf(name), {}, { clock: stopClock(), waitMs: 110 });

  test('100 small iterations take at most 15 readbacks, with a second batch in flight, and give the same model', async () => {
    const { device, seen } = await slow();
    const options = { tolerance: 0, maxIterations: 100 };
    expect(await fcm(iris, { ...options, device })).toEqual(
      await fcm(iris, { ...options, device: await deviceOf(name) }),
    );
    expect(seen.readbacks).toBeLessThanOrEqual(15);
    expect([seen.mostWaiting, seen.live]).toEqual([2, 0]);
  });

  test.each(['fcm', 'kernel-fcm'])(
    'the batch behind the one in which %s converges changes nothing',
    async (algorithm) => {
      const { device, seen } = await slow();
      expect(await fit(algorithm, iris, { device })).toEqual(
        await fit(algorithm, iris, { device: await deviceOf(name) }),
      );
      await expect.poll(() => seen.live).toBe(0);
    },
  );

  test('the slices of a long pass overlap', async () => {
    const { device, seen } = await slow();
    const options = { m: 2, maxIterations: 1, init: 'random' };
    const cut = (own) =>
      runFit(
        findAlgorithm('fcm'),
        blobs(1024, 4, 3).data,
        { ...options, device: own },
        { tuning: { pieceWork: 2 ** 13, sliceMs: 0 } },
      );
    expect(await cut(device)).toEqual(await cut(await deviceOf(name)));
    expect(seen.mostWaiting).toBeGreaterThan(1);
  });
});

describe.each(FIRST_ADAPTER)('reading back, on %s', (name) => {
  test('a map that is rejected on a healthy device is tried again', async () => {
    const real = await deviceOf(name);
    const { device } = watch(real, {}, { refuses: (readback) => readback % 3 !== 0 });
    expect(await fcm(iris, { device })).toEqual(await fcm(iris, { device: real }));
  });

  test("one that is always rejected ends 'webgpu' with the cause, and 'auto' goes on", async () => {
    const { device, seen } = watch(await deviceOf(name), {}, { refuses: () => true });
    await expect(fcm(iris, { device, backend: 'webgpu' })).rejects.toThrow(/could not be read \(Busy/);
    expect([(await fcm(iris, { device })).backendReason, seen.live]).toEqual([expect.stringMatching(/Busy.*simd/), 0]);
  });

  test("a device that forbids mapped ranges, as in Electron's main process, names that", async () => {
    const device = await newDevice(name);
    const create = device.createBuffer.bind(device);
    const getMappedRange = () => {
      throw new Error('External buffers are not allowed');
    };
    device.createBuffer = (descriptor) => Object.assign(create(descriptor), { getMappedRange });
    expect(await fcm(iris, { device })).toMatchObject({
      backend: 'simd',
      backendReason: expect.stringContaining('External buffers'),
    });
  });
});

describe.each(FIRST_ADAPTER)('a model fitted on %s says what ran on the host:', (name) => {
  const ring = Array.from({ length: 80 }, (_, at) => [Math.cos(at), Math.sin(at)]);

  test.each([
    ['gustafson-kessel', iris, {}],
    ['kernel-sequential', iris, { maxIterations: 2 }],
    ['wfcs', blobs(140, 130, 127).data, { clusters: 127, m: 1.1, maxIterations: 1 }],
    ['spherical-shells', ring, { clusters: 1 }],
  ])('the updates of %s', async (algorithm, data, options) => {
    const model = await fit(algorithm, data, { ...options, device: await deviceOf(name) });
    expect(codesOf(model).filter((code) => code === 'cpu-updates')).toHaveLength(1);
  });

  test('the search of a small sample', async () => {
    const model = await fcm(iris, { device: await deviceOf(name) });
    expect([model.backendReason, model.warnings]).toEqual([
      expect.stringContaining('search for a start ran on simd'),
      [],
    ]);
  });
});
