// What a fit on a GPU costs the host: uploads, compiles and slices.

import { describe, expect, test } from 'vitest';
import { prototypesOf, sessionOn } from '../../../bench/shaders/passes.js';
import { recordingDevice } from '../../../bench/shaders/recorder.js';
import { findAlgorithm } from '../../../src/algorithms/registry.js';
import { mean } from '../../../src/engine/updates/mean.js';
import { runFit } from '../../../src/fitting/fit.js';
import { kmeans, loadData } from '../../../src/index.js';
import { stopClock } from '../../support/clock.js';
import { blobs, codesOf, toMatrix } from '../../support/data.js';
import { deviceOf, FIRST_ADAPTER, watch } from '../../support/devices.js';

/** More than the places of the largest sample's draws and a fit's prototypes take. */
const DRAW_BYTES = 6e5;

describe.each(FIRST_ADAPTER)('f32 rows on %s', (name) => {
  const matrix = toMatrix(blobs(200001, 5, 4).data, Float32Array);
  const bytes = matrix.data.byteLength;
  const weights = Array.from({ length: matrix.rows }, (_, row) => row % 3);
  /** Its small bindings cut the rows into several windows and shards. */
  const small = async () => watch(await deviceOf(name), { maxStorageBufferBindingSize: 2 ** 20 });

  test('are uploaded once by a default fit, and once by a prediction', async () => {
    const { device, seen } = await small();
    const model = await kmeans(matrix, { device, clusters: 4 });
    expect(seen.shaders.map(({ label }) => label)).toContain('raw/importance');
    const fitted = seen.uploaded;
    expect(fitted).toSatisfy((own) => own >= bytes && own < bytes + DRAW_BYTES);
    await model.predict(matrix, { device });
    expect([(seen.uploaded - fitted) / bytes, seen.live]).toEqual([expect.closeTo(1, 2), 0]);
  });

  test.each([{}, { weights, scale: 'zscore' }])(
    'are uploaded by no fit after loadData, and give the same model',
    async (options) => {
      const { device, seen } = await small();
      const loaded = await loadData(matrix, { ...options, device });
      const before = seen.uploaded;
      await kmeans(loaded, { clusters: 4, seed: 1 });
      const model = await kmeans(loaded, { clusters: 4, seed: 2 });
      expect(seen.uploaded - before).toBeLessThan(2 * DRAW_BYTES);
      await loaded.close();
      expect(model.centers).toEqual((await kmeans(matrix, { ...options, device, clusters: 4, seed: 2 })).centers);
      expect(seen.live).toBe(0);
    },
  );

  test('give the same sample from their shards as from the host, where they do not fit', async () => {
    const device = await deviceOf(name);
    const options = { device, weights, clusters: 4, init: 'random', restarts: 1, tolerance: 100 };
    const whole = await kmeans(matrix, options);
    const spilled = await kmeans(matrix, { ...options, memoryLimit: '2MB' });
    expect(spilled.centers.flat()).toEqual(whole.centers.flat().map((value) => expect.closeTo(value, 4)));
  });

  test.each([1000, 150001, 300000])('are all taken from a source that announces %d of 200,001', async (rows) => {
    const { device, seen } = await small();
    const source = { rows, fast: true, chunks: () => [matrix] };
    const options = {
      device,
      init: [0, 1, 2, 3].map((row) => matrix.data.slice(5 * row, 5 * row + 5)),
      maxIterations: 2,
    };
    const model = await kmeans(source, options);
    expect([model.centers, codesOf(model)]).toEqual(
      await kmeans(matrix, options).then((own) => [own.centers, codesOf(own)]),
    );
    expect(seen.live).toBe(0);
  });

  test('are freed if the fit is refused after their upload', async () => {
    const { device, seen } = await small();
    const init = [[0], [1]];
    await expect(kmeans(matrix, { device, init })).rejects.toMatchObject({ option: 'init' });
    await expect(loadData(matrix, { device, weights: weights.map(() => 0) })).rejects.toMatchObject({
      option: 'weights',
    });
    expect([seen.uploaded > 2 * bytes, seen.live]).toEqual([true, 0]);
  });

  test("have all of a default fit's shaders compiling before the search, on a hardware GPU", async () => {
    const { device, seen } = watch(await deviceOf(name));
    let before;
    const onPhase = ({ phase }) => {
      if (phase === 'loading') before ??= seen.shaders.length;
    };
    await runFit(findAlgorithm('fcm'), matrix, { device, clusters: 4, onPhase }, { tuning: { tiles: 'hardware' } });
    expect(seen.shaders.map(({ label }) => label)).toEqual(expect.arrayContaining(['extrapolate/apply', 'assign']));
    expect(seen.shaders.slice(before).map(({ label }) => label)).toEqual([]);
  });
});

test('iterations that the device skips do not lengthen its slices, and sweeps that it does quickly do', async () => {
  stopClock();
  // All that this device reports is 0, so no iteration counts as done.
  const { device } = recordingDevice([]);
  let submits = 0;
  device.queue.submit = () => submits++;
  const submitsOf = async (work) => {
    submits = 0;
    await work();
    return submits;
  };
  const size = [2 ** 20, 64, 256];
  const recipe = { distance: 'euclidean', rule: { name: 'hard' }, sums: 'means' };
  const start = prototypesOf(recipe, size);
  const session = await sessionOn(device, size);
  const loop = await session.loop({ recipe, update: mean, start, threshold: 0 });
  const first = await submitsOf(() => loop.advance(4));
  expect(first).toBeGreaterThan(8);
  expect(await submitsOf(() => loop.advance(4))).toBe(first);
  for (let turn = 0; turn < 4; turn++) await session.sweep(recipe, start);
  expect(await submitsOf(() => loop.advance(4))).toBeLessThan(first / 2);
});
