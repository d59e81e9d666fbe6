import { describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { acquireGpu } from '../../src/backends/webgpu/gpu.js';
import { runFit } from '../../src/fitting/fit.js';
import { fcm, fit } from '../../src/index.js';
import { blobs, codesOf, largestDifference } from '../support/data.js';
import { ADAPTERS, newDevice, watch } from '../support/devices.js';

const { data } = blobs(3000, 4, 3, { noise: 0.8 });
const options = { m: 2, tolerance: 0, maxIterations: 8 };

/** Progress that destroys a device at an iteration, and notes every iteration that it sees. */
function destroyAt(iteration, device) {
  const seen = [];
  const onProgress = (progress) => {
    if (seen.push(progress.iteration) === iteration) device.destroy();
  };
  return { seen, onProgress };
}

describe.each(ADAPTERS)("the caller's own device on %s", (name) => {
  test.each([3, 8])("is lost at iteration %d: 'auto' goes on with simd from there", async (iteration) => {
    const device = await newDevice(name);
    const { seen, onProgress } = destroyAt(iteration, device);
    const model = await runFit(
      findAlgorithm('fcm'),
      data,
      { ...options, device, onProgress },
      { tuning: { batch: 1 } },
    );
    const expected = await fcm(data, { ...options, backend: 'reference' });
    expect([model.backend, codesOf(model), seen]).toEqual(['simd', ['backend-changed'], [1, 2, 3, 4, 5, 6, 7, 8]]);
    expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-5);
    expect(model.labels).toEqual(expected.labels);
  });

  test("is lost: 'webgpu' fails, and never gives zeros", async () => {
    const device = await newDevice(name);
    const fitting = fcm(data, {
      ...options,
      onProgress: destroyAt(1, device).onProgress,
      device,
      backend: 'webgpu',
    });
    await expect(fitting).rejects.toMatchObject({ name: 'DeviceError', code: 'device-lost' });
  });

  /** No adapter here can be made to run out of memory, so this one says that it has, in WebGPU's own way. */
  async function smallDevice(largestBuffer) {
    const real = await newDevice(name);
    const [create, push, pop] = [real.createBuffer, real.pushErrorScope, real.popErrorScope].map((method) =>
      method.bind(real),
    );
    const scopes = [];
    real.pushErrorScope = (filter) => {
      scopes.push({ filter });
      push(filter);
    };
    real.createBuffer = (descriptor) => {
      if (descriptor.size > largestBuffer)
        scopes.findLast(({ filter }) => filter === 'out-of-memory').error = { message: 'full' };
      return create(descriptor);
    };
    real.popErrorScope = async () => {
      const { error } = scopes.pop();
      return (await pop()) ?? error ?? null;
    };
    return watch(real);
  }

  test('runs out of memory: the fit goes on in smaller shards', async () => {
    const large = blobs(150000, 4, 3).data;
    const { device, seen } = await smallDevice(2 ** 21);
    const model = await fcm(large, { ...options, device, backend: 'webgpu' });
    expect([model.backend, new Set(codesOf(model)), seen.live]).toEqual(['webgpu', new Set(['smaller-shards']), 0]);
    expect(largestDifference(model.centers, (await fcm(large, options)).centers)).toBeLessThan(1e-5);
  });

  test("has no memory at all: 'auto' goes on with simd, and 'webgpu' fails", async () => {
    const { device } = await smallDevice(0);
    expect(await fcm(data, { ...options, device })).toMatchObject({
      backend: 'simd',
      centers: (await fcm(data, options)).centers,
    });
    await expect(fcm(data, { ...options, device, backend: 'webgpu' })).rejects.toMatchObject({ code: 'out-of-memory' });
  });
});

test.each(['fcm', 'epcm', 'gustafson-kessel', 'kernel-fcm'])(
  '%s goes on with a new device if ours is lost, to the same bits',
  async (name) => {
    const expected = await fit(name, data, { ...options, backend: 'webgpu' });
    const { onProgress } = destroyAt(name.endsWith('fcm') ? 1 : 9, (await acquireGpu()).device);
    const model = await fit(name, data, { ...options, backend: 'webgpu', onProgress });
    expect(codesOf(model).sort()).toEqual(['device-replaced', ...codesOf(expected)].sort());
    expect({ ...model, warnings: expected.warnings }).toEqual({ ...expected });
  },
);
