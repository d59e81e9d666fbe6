import { describe, expect, test } from 'vitest';
import { findAlgorithm } from '../../src/algorithms/registry.js';
import { runFit } from '../../src/fitting/fit.js';
import { DeviceError, fcm } from '../../src/index.js';
import { platform } from '../../src/platform/node.js';
import { stopClock } from '../support/clock.js';
import { blobs, iris, toMatrix } from '../support/data.js';
import { ADAPTERS, deviceOf, newDevice, watch } from '../support/devices.js';

const algorithm = findAlgorithm('fcm');

describe.each(ADAPTERS)('on %s', (name) => {
  const endless = { tolerance: 0, maxIterations: 1e9 };

  test('100 iterations on small data need at most 15 readbacks', async () => {
    stopClock();
    const { device, seen } = watch(await deviceOf(name));
    const model = await fcm(iris, { device, tolerance: 0, maxIterations: 100 });
    expect(model.iterations).toBe(100);
    expect(seen.readbacks).toBeGreaterThan(0);
    expect(seen.readbacks).toBeLessThanOrEqual(15);
  });

  test('the size of a batch does not change the result', async () => {
    const options = { device: await deviceOf(name) };
    const single = await runFit(algorithm, iris, options, { tuning: { batch: 1 } });
    expect(single.converged).toBe(true);
    for (const batch of [2, 7, 64, undefined])
      expect(await runFit(algorithm, iris, options, { tuning: { batch } })).toEqual(single);
  });

  test('a long pass is cut into several submits, with the same result', async () => {
    const { data } = blobs(4096, 4, 3);
    const cut = async (sliceMs) => {
      const { device, seen } = watch(await deviceOf(name));
      const model = await runFit(
        algorithm,
        data,
        { device, maxIterations: 1 },
        { tuning: { pieceWork: 256 * 4 * 3, sliceMs } },
      );
      return { model, submits: seen.submits - seen.readbacks };
    };
    const whole = await cut(1e9);
    const sliced = await cut(0);
    expect(whole.submits).toBeLessThanOrEqual(1);
    expect(sliced.submits).toBeGreaterThanOrEqual(2 * 15);
    expect(sliced.model).toEqual(whole.model);
  });

  test('no buffer outlives a fit, whether it ends or is cancelled', async () => {
    const { device, seen } = watch(await deviceOf(name));
    await (await fcm(iris, { device })).predict(iris, { device });
    const controller = new AbortController();
    await expect(
      fcm(iris, { device, ...endless, signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow();
    expect(seen.buffers).toBeGreaterThan(0);
    expect(seen.live).toBe(0);
  });

  test('fits that share a device at one time do not disturb each other', async () => {
    const device = await deviceOf(name);
    const together = await Promise.all([1, 2, 3].map((seed) => fcm(iris, { device, seed })));
    for (const model of together) expect(model).toEqual(await fcm(iris, { device, seed: model.params.seed }));
  });

  test('work that the device refuses is an error, never zeros', async () => {
    const real = await newDevice(name);
    const create = real.createBindGroup.bind(real);
    real.createBindGroup = (descriptor) => create({ ...descriptor, entries: descriptor.entries.slice(1) });
    await expect(fcm(iris, { device: real, backend: 'webgpu' })).rejects.toMatchObject({ code: 'gpu-error' });
  });

  test('a shape that cannot fit the limits is refused with the reason', async () => {
    const { device } = watch(await deviceOf(name), { maxStorageBufferBindingSize: 64 });
    await expect(fcm(iris, { device, backend: 'webgpu' })).rejects.toThrow(DeviceError);
    await expect(fcm(iris, { device, backend: 'webgpu' })).rejects.toThrow(/binds at most 64/);
  });

  test('rows in shared memory are taken', async () => {
    const matrix = toMatrix(iris);
    const data = new Float64Array(new SharedArrayBuffer(matrix.data.byteLength));
    data.set(matrix.data);
    const device = await deviceOf(name);
    expect(await fcm({ ...matrix, data }, { device })).toEqual(await fcm(matrix, { device }));
  });
});

describe('on simd', () => {
  const data = toMatrix(blobs(60000, 20, 16, { noise: 1 }).data);
  const options = { clusters: 16, m: 1.5, tolerance: 0, maxIterations: 40, backend: 'simd' };
  const workers = () => process.report.getReport().workers.length;

  test('the number of threads changes no bit, and none outlives the fit', async () => {
    const single = await runFit(algorithm, data, { ...options, threads: 1 }, { tuning: { shardBytes: 2 ** 21 } });
    const model = await runFit(algorithm, data, { ...options, threads: 3 }, { tuning: { shardBytes: 2 ** 21 } });
    expect([model.centers, model.labels, model.objective]).toEqual([single.centers, single.labels, single.objective]);
    expect(workers()).toBe(0);
  });

  test('nor where tight clusters make a sweep change its way of taking distances', async () => {
    const mixed = blobs(60000, 20, 16, { noise: 1 }).data.toSpliced(
      20000,
      20000,
      ...blobs(20000, 20, 16, { noise: 0.01 }).data,
    );
    const init = blobs(1, 20, 16).means;
    const [single, shared] = await Promise.all(
      [1, 3].map((threads) =>
        runFit(algorithm, mixed, { ...options, init, maxIterations: 6, threads }, { tuning: { pieceWork: 2 ** 18 } }),
      ),
    );
    expect(shared.centers).toEqual(single.centers);
  });

  test('threads start for a large job only', async () => {
    let started = 0;
    const note = () => started++;
    process.on('worker', note);
    await fcm(iris, { threads: 3 });
    expect(started).toBe(0);
    await fcm(data, { ...options, threads: 3 });
    process.off('worker', note);
    expect(started).toBe(2);
  });
});

test("'auto' passes over software adapters, also for a large job", async () => {
  const { data } = blobs(4200, 128, 256);
  const model = await fcm(data, { init: data.slice(0, 256), m: 2, maxIterations: 1 });
  expect(model.backend).toBe((await platform.whyNoHardwareGpu()) ? 'simd' : 'webgpu');
});
