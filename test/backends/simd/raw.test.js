// The threaded passes over the rows as they were given, against the same steps in plain JavaScript.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnsOf, packRows } from '../../../src/backends/layout.js';
import { Dataset } from '../../../src/data/dataset.js';
import { fcm } from '../../../src/index.js';
import { createRandom } from '../../../src/math/random.js';
import { drawAt } from '../../../src/rows/draw.js';
import { largestDifference } from '../../support/data.js';

import { measured, never } from '../../support/measured.js';

function table(cols, Type, { shift = 0, unit = 1, cells = 700000, seed = 1 } = {}) {
  const random = createRandom(seed);
  const rows = Math.ceil(cells / cols);
  return { data: Type.from({ length: rows * cols }, () => shift + unit * Math.floor(200 * random())), rows, cols };
}

const prepared = (data, backend, { weights, threads } = {}) =>
  measured(data, { backend, threads }, { weights, missing: 'skip' });

async function packed(dataset, height, tiles) {
  const pieces = [];
  await packRows(
    dataset,
    height,
    tiles,
    () => pieces[pieces.push(new Float32Array(tiles * height * columnsOf(dataset)).fill(7)) - 1],
  );
  return Buffer.concat(pieces.map(({ buffer }) => Buffer.from(buffer)));
}

test('for any large table, the statistics, the sample and the tiles are those of the host', async () => {
  const kinds = fc.record({
    cols: fc.constantFrom(1, 2, 3, 7, 33, 784),
    Type: fc.constantFrom(Float32Array, Float64Array, Uint8Array),
    frame: fc.constantFrom({}, { shift: 1e6 }, { unit: 1e-20 }, { shift: -3e21, unit: 1e20 }),
    weighted: fc.boolean(),
    incomplete: fc.boolean(),
    height: fc.constantFrom(32, 64, 256),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(kinds, async ({ cols, Type, frame, weighted, incomplete, height, seed }) => {
    const data = table(cols, Type, { ...(Type !== Uint8Array && frame), seed, cells: 600000 + (seed % 1000) });
    if (incomplete)
      for (const row of [0, 1, 63, 64, 500, data.rows - 1]) data.data[row * cols + (row % cols)] = Number.NaN;
    const weights = weighted ? Array.from({ length: data.rows }, (_, row) => (row % 5) * 1e3) : null;
    const ours = await prepared(data, 'simd', { weights });
    const host = await prepared(data, 'reference', { weights });
    expect([ours.scanner.kind, host.scanner.kind]).toEqual(['threads', 'host']);
    for (const key of ['rows', 'skipped', 'totalWeight', 'min', 'max', 'spaced'])
      expect(ours.stats[key]).toEqual(host.stats[key]);
    expect(
      largestDifference(
        ours.frame.scale.map((scale, col) => scale / host.frame.scale[col]),
        host.frame.scale.map(() => 1),
      ),
    ).toBeLessThan(1e-9);
    expect(largestDifference(ours.moments.mean, host.moments.mean)).toBeLessThan(1e-9);

    const [first, second] = [ours, host].map((own) => new Dataset(own, host.frame, never));
    expect((await packed(first, height, 37)).equals(await packed(second, height, 37))).toBe(true);
    const places = Float64Array.from({ length: 200 }, (_, at) => at + 0.37);
    const draw = { ...host.moments, size: 200, totalWeight: first.totalWeight, places, spareRows: 0 };
    const drawn = await drawAt(first, draw);
    const expected = await drawAt(second, draw);
    expect(largestDifference(drawn.values, expected.values)).toBe(0);
    expect(largestDifference(drawn.weights, expected.weights)).toBeLessThan(1e-6);
  });
  await fc.assert(property, { seed: 1, numRuns: 16 });
});

test('neither the threads nor the chunks change a bit, even where f64 follows f32', async () => {
  const { data, rows, cols } = table(5, Float32Array, { unit: 0.37, cells: 5e6 });
  const part = (from, to, Type) => ({ data: Type.from(data.subarray(from * cols, to * cols)), rows: to - from, cols });
  const source = {
    chunks: () => [part(0, 11, Float32Array), part(11, 70001, Float32Array), part(70001, rows, Float64Array)],
  };
  const one = await prepared({ data, rows, cols }, 'simd', { threads: 1 });
  const many = await prepared(source, 'simd', { threads: 3 });
  expect([many.frame, many.moments]).toEqual([one.frame, one.moments]);
});

test('units whose squares leave f64 get their moments too', async () => {
  const [plain, tiny] = await Promise.all(
    [1, 1e-200].map((unit) => prepared(table(3, Float64Array, { unit }), 'simd')),
  );
  expect(tiny.frame.scale[0] / plain.frame.scale[0] / 1e-200).toBeCloseTo(1, 9);
});

test.each([
  [Number.NaN, {}, { code: 'missing-value', row: 100000, column: 2 }],
  [Number.POSITIVE_INFINITY, { missing: 'skip' }, { code: 'out-of-range', row: 100000, column: 2 }],
  [
    1,
    { weights: Array.from({ length: 175000 }, (_, row) => (row === 99999 ? '2' : 1)) },
    { code: 'invalid-weights', row: 99999 },
  ],
])('the first bad row of a large table is named (%#)', async (value, options, fields) => {
  const data = table(4, Float32Array);
  data.data[4 * 100000 + 2] = value;
  data.data[4 * 170000] = Number.NEGATIVE_INFINITY;
  await expect(fcm(data, options)).rejects.toMatchObject(fields);
});

test('a new row that is too far for f32 is named', async () => {
  const data = table(4, Float64Array);
  const model = await fcm(data, { maxIterations: 1 });
  data.data[4 * 150001 + 3] = 1e30;
  await expect(model.predict(data)).rejects.toMatchObject({
    code: 'out-of-range',
    row: 150001,
    column: 3,
    value: 1e30,
  });
});
