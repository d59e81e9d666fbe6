// The passes over f32 rows as the user gave them, in WGSL, beside plain f64.

import { describe, expect, test } from 'vitest';
import { Dataset } from '../../../src/data/dataset.js';
import { fcm, kmeans } from '../../../src/index.js';
import { drawAt } from '../../../src/rows/draw.js';
import { blobs, codesOf, largestDifference, toMatrix, total } from '../../support/data.js';
import { ADAPTERS, deviceOf, watch } from '../../support/devices.js';
import { measured, never } from '../../support/measured.js';

const f32 = (rows, map = (value) => value) =>
  toMatrix(
    rows.map((row) => row.map(map)),
    Float32Array,
  );

describe.each(ADAPTERS)('on %s', (name) => {
  /** Its small bindings cut the rows into several windows and shards. */
  const small = async () => watch(await deviceOf(name), { maxStorageBufferBindingSize: 2 ** 19 });

  test.each([
    ['narrow rows', 70001, 3, false, undefined],
    ['wide rows with weights', 2003, 131, true, undefined],
    ['values far from 0', 50000, 3, true, (value) => value + 4096],
    ['units of 1e20', 50000, 3, false, (value) => value * 1e20],
    ['units of 1e-20', 50000, 3, false, (value) => value * 1e-20],
  ])('%s have the statistics and the sample of f64', async (_, rows, features, weighted, map) => {
    const matrix = f32(blobs(rows, features, 4).data, map);
    const weights = weighted ? Array.from({ length: rows }, (_, row) => (row % 5) * 1e40) : null;
    const { device, seen } = await small();
    const ours = await measured(matrix, { backend: 'webgpu', device }, { weights });
    const plain = await measured(matrix, { backend: 'reference' }, { weights });
    expect(seen.shaders.map(({ label }) => label)).toContain('raw/measure');
    for (const field of ['rows', 'min', 'max', 'spaced']) expect(ours.stats[field]).toEqual(plain.stats[field]);
    expect(ours.stats.totalWeight / plain.stats.totalWeight).toBeCloseTo(1, 6);
    expect(
      largestDifference(
        ours.frame.scale.map((size, j) => size / plain.frame.scale[j]),
        plain.frame.scale.map(() => 1),
      ),
    ).toBeLessThan(1e-5);
    expect(largestDifference(ours.moments.mean, plain.moments.mean)).toBeLessThan(1e-5);

    const places = Float64Array.from({ length: 1000 }, (_, unit) => unit + 0.5);
    const draw = {
      ...plain.moments,
      size: places.length,
      totalWeight: plain.dataset.totalWeight,
      places,
      spareRows: 0,
    };
    const framed = new Dataset(ours, plain.frame, never);
    const drawn = await drawAt(framed, draw);
    const expected = await drawAt(plain.dataset, draw);
    expect(seen.shaders.map(({ label }) => label)).toContain('raw/importance');
    expect(drawn.expected).toBeCloseTo(expected.expected, 2);
    expect(total(drawn.weights) / total(expected.weights)).toBeCloseTo(1, 2);
    // Rounding may move a draw that falls on the border between two rows.
    const firsts = ({ values }) => values.filter((_, at) => at % features === 0);
    // The device gives a row as its passes will see it, in f32.
    const wanted = firsts(expected);
    const isWanted = (value) => wanted.some((own) => Math.abs(own - value) <= 2 ** -22 * Math.abs(own) + 1e-9);
    expect(firsts(drawn).filter(isWanted).length / expected.rows).toBeGreaterThan(0.98);
    ours.scanner.release();
    expect(seen.live).toBe(0);
  });

  test.each([false, true])(
    'the packed rows give the bits of those packed on the CPU, with weights %s',
    async (weighted) => {
      const { data } = blobs(70001, 5, 3, { noise: 0.6 });
      const matrix = f32(data);
      const weights = weighted ? data.map((_, row) => row % 3) : undefined;
      const { device, seen } = await small();
      const options = { device, weights, init: data.slice(0, 3), m: 2, tolerance: 0, maxIterations: 3 };
      const model = await fcm(matrix, options);
      expect(seen.shaders.map(({ label }) => label)).toContain('raw/pack');
      expect(model).toEqual(await fcm({ ...matrix, data: Float64Array.from(matrix.data) }, options));
    },
  );

  const { data } = blobs(50000, 3, 3);
  const spoilt = (row, value) => f32(data.with(row, [0, value, 0]));

  test.each([
    [Number.NaN, 'missing-value'],
    [Number.NEGATIVE_INFINITY, 'out-of-range'],
  ])('%d is refused with its row and column', async (value, code) => {
    const { device } = await small();
    await expect(kmeans(spoilt(49001, value), { device })).rejects.toMatchObject({ code, row: 49001, column: 1 });
  });

  test('a bad weight is refused with its row', async () => {
    const weights = data.map((_, row) => (row === 40000 ? -1 : 1));
    await expect(kmeans(f32(data), { device: await deviceOf(name), weights })).rejects.toMatchObject({
      code: 'invalid-weights',
      row: 40000,
    });
  });

  test('a row too far from a model is refused', async () => {
    const device = await deviceOf(name);
    const model = await kmeans(data.slice(0, 99));
    await expect(model.predict(spoilt(7, 1e20), { device })).rejects.toMatchObject({ code: 'out-of-range', row: 7 });
  });

  test.each([
    ['incomplete rows', spoilt(5, Number.NaN)],
    ['values near the largest f32', f32(data, (value) => value * 1e37)],
    ['subnormal values', f32(data, (value) => value * 1e-40)],
  ])('%s are set up on the CPU, and the model says so', async (_, matrix) => {
    const options = { missing: 'skip', init: [0, 1, 2].map((row) => matrix.data.slice(3 * row, 3 * row + 3)) };
    const model = await kmeans(matrix, { ...options, device: await deviceOf(name) });
    expect([model.backend, codesOf(model)[0]]).toEqual(['webgpu', 'cpu-set-up']);
    expect(model.labels).toEqual((await kmeans(matrix, { ...options, backend: 'reference' })).labels);
  });

  test('rows in shared memory are taken', async () => {
    const matrix = f32(data);
    const shared = new Float32Array(new SharedArrayBuffer(matrix.data.byteLength));
    shared.set(matrix.data);
    const device = await deviceOf(name);
    expect(await kmeans({ ...matrix, data: shared }, { device })).toEqual(await kmeans(matrix, { device }));
  });
});
