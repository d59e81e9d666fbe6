import { expect, test } from 'vitest';
import { createRandom } from '../../src/math/random.js';
import { bandNames, stripsOf } from '../../src/vision/segmentation/bands/bands.js';
import { PixelSample } from '../../src/vision/segmentation/bands/sample.js';
import { segmentBands } from '../../src/vision/segmentation/bands/segment-bands.js';

/** Slanted stripes of three kinds under noise. Band j is in units of 10^j, if `hasUnits`. */
function stripes({ width, height, depth = 1 }, count, noise, hasUnits = false) {
  const random = createRandom(1);
  const truth = new Uint8Array(width * height * depth).map(
    (_, pixel) => Math.floor(((pixel % width) + (Math.floor(pixel / width) % height)) / 24) % 3,
  );
  const data = new Float32Array(truth.length * count).map((_, at) => {
    const band = at % count;
    const value = ((truth[Math.floor(at / count)] + band) % 3) + 2 * noise * (random() + random() + random() - 1.5);
    return hasUnits ? value * 10 ** band : value;
  });
  const read = async (first, rows) => data.slice(first * width * count, (first + rows) * width * count);
  return { truth, data, bands: { width, height, depth, names: bandNames(count), read } };
}

function accuracy(labels, truth) {
  const counts = [0, 1, 2].map(() => [0, 0, 0]);
  for (const [pixel, label] of labels.entries()) counts[label][truth[pixel]]++;
  return counts.reduce((total, own) => total + Math.max(...own), 0) / labels.length;
}

test.each([
  ['simd', { width: 96, height: 96 }],
  ['webgpu', { width: 96, height: 96 }],
  ['simd', { width: 64, height: 48, depth: 12 }],
])('on %s, spatial removes the noise of five bands in different units: %j', async (backend, grid) => {
  const { bands, truth } = stripes(grid, 5, 0.9, true);
  const options = { scale: 'zscore', algorithm: 'kmeans', backend };
  expect(accuracy((await segmentBands(bands, options)).labels, truth)).toBeLessThan(0.95);
  expect(accuracy((await segmentBands(bands, { ...options, spatial: true })).labels, truth)).toBeGreaterThan(0.98);
});

test('no seam shows between strips, and the phases report progress', async () => {
  const { bands, data } = stripes({ width: 2100, height: 1500 }, 3, 0.5);
  // The raster repeats every 72 rows, so a row at a seam has the same neighbours as one far from it.
  const period = 72 * 2100;
  for (let at = 3 * period; at < data.length; at++) data[at] = data[at - 3 * period];
  const [{ end }] = stripsOf(bands, 3, 8);
  expect(end).toBeLessThan(1490);
  const phases = [];
  const result = await segmentBands(bands, { spatial: true, onPhase: (progress) => phases.push(progress) });
  const around = (values, row) => [...values.subarray((row - 6) * 2100, (row + 6) * 2100)];
  expect(around(result.labels, end)).toEqual(around(result.labels, end - 720));
  for await (const plane of result.memberships())
    expect(around(plane, end)).toEqual(around(plane, end - 720).map((value) => expect.closeTo(value, 5)));
  expect(phases).toContainEqual({ phase: 'labelling', done: end / 1500 });
});

test('a sample is even, and has no pixel twice', () => {
  const cols = 512;
  const sample = new PixelSample(2 ** 18, cols, createRandom(0));
  const strip = new Float32Array(2 ** 12 * cols);
  for (let first = 0; first < 2 ** 18; first += 2 ** 12) {
    for (let pixel = 0; pixel < 2 ** 12; pixel++) strip[pixel * cols] = first + pixel;
    sample.add(strip);
  }
  const { data, rows } = sample.rows;
  const drawn = new Set(Array.from({ length: rows }, (_, row) => data[row * cols]));
  expect(drawn.size).toBe(2 ** 16);
  // Each eighth holds 8,192 of them, with a deviation of 73.
  for (let eighth = 0; eighth < 8; eighth++)
    expect(Math.abs([...drawn].filter((pixel) => pixel >> 15 === eighth).length - 8192)).toBeLessThan(300);
});
