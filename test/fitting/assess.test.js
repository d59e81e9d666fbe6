import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normal } from '../../bench/accuracy/generated.js';
import { cloudRows, NOISES, noiseRows } from '../../bench/accuracy/noise.js';
import { unimodal } from '../../src/fitting/assess/unimodal.js';
import { assess, fcm, fit, kmeans, loadData, loadModel } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { CASES } from '../support/cases.js';
import { blobs, codesOf, iris } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';

async function verdictOn(rows, options, name = 'kmeans') {
  const model = await fit(name, rows, options);
  return (await assess(model, rows, { repeats: 0, weights: options.weights })).structure.verdict;
}

/** Gaussians of deviation 1, of which the second lies so far from the first along the diagonal. */
function twoGroups(rows, features, apart, every = 2) {
  const random = createRandom(3);
  const shift = apart / Math.sqrt(features);
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: features }, () => normal(random) + (row % every === 0 ? shift : 0)),
  );
}

describe('the verdict', () => {
  test.each(Object.keys(NOISES))('on noise is none: %s', async (name) => {
    const rows = noiseRows(NOISES[name], 400, createRandom(1));
    expect(await verdictOn(rows, { clusters: 4, scale: 'zscore', ...NOISES[name].options })).toBe('none');
  });

  const random = createRandom(2);
  test.each([
    ['Gaussian', undefined, {}],
    ['skewed', Math.exp, {}],
    ['in five steps', (value) => Math.max(-2, Math.min(2, Math.round(1.3 * value))), {}],
    ['with missing values', (value) => (random() < 0.2 ? Number.NaN : value), { missing: 'keep' }],
  ])('on one correlated cloud is a trend: %s', async (_, map, options) => {
    expect(await verdictOn(cloudRows(600, 6, random, map), { clusters: 3, ...options })).toBe('trend');
  });

  test.each([
    ['iris', iris, { clusters: 3 }],
    ['one feature', twoGroups(500, 1, 5), {}],
    ['wide rows', twoGroups(1000, 300, 8), {}],
    ['a rare cluster', twoGroups(3000, 4, 20, 150), {}],
    ['one wild row', [...twoGroups(500, 3, 6), [1e6, 0, 0]], { clusters: 3 }],
    ['orders of magnitude', twoGroups(500, 3, 6).map((row) => row.map((value) => Math.exp(6 + value))), { log: true }],
    [
      'directions',
      twoGroups(500, 8, 6).map((row, at) => row.map((value) => (value - 1) * (1 + (at % 7)))),
      { metric: 'cosine' },
    ],
  ])('on groups is groups: %s', async (_, rows, options) => {
    expect(await verdictOn(rows, { clusters: 2, ...options })).toBe('groups');
  });

  test("goes by the model's scaling", async () => {
    const rows = twoGroups(500, 1, 8).map(([x]) => [x, 1000 * normal(random)]);
    expect(await verdictOn(rows, { clusters: 2 })).toBe('none');
    expect(await verdictOn(rows, { clusters: 2, scale: 'zscore' })).toBe('groups');
  });

  test('goes by the weights, and takes no heavy row for a cluster', async () => {
    const even = Array.from({ length: 2000 }, () => [random(), random()]);
    const nearCorners = even.map(([x, y]) => (Math.abs(x + y - 1) > 0.5 ? 1 : 0.001));
    expect(await verdictOn(even, { clusters: 2, weights: nearCorners })).toBe('groups');
    expect(await verdictOn(even, { clusters: 6, weights: even.map(() => Math.exp(2 * normal(random))) })).toBe('none');
  });

  test('on places goes across the date line', async () => {
    const places = Array.from({ length: 600 }, () => [3 * normal(random), ((3 * normal(random) + 360) % 360) - 180]);
    expect(await verdictOn(places, { clusters: 2, metric: 'geographic' })).toBe('none');
  });

  test.each([
    ['fuzzy-kmodes', {}],
    ['fcm', { encode: true }],
  ])('on categories in %s is groups only if the columns agree', async (name, options) => {
    const table = (agreement) =>
      Array.from({ length: 400 }, (_, row) =>
        Object.fromEntries(
          [...'abcde'].map((column) => [column, 'xyz'[random() < agreement ? row % 3 : Math.floor(3 * random())]]),
        ),
      );
    expect(await verdictOn(table(0.7), options, name)).toBe('groups');
    expect(await verdictOn(table(0), options, name)).toBe('none');
  });

  test.each([
    ['kernel-fcm', iris, {}, /compact clusters/],
    ['fcm', iris, { clusters: 1 }, /only one cluster/],
    ['fcm', iris.slice(0, 12), {}, /rows cannot tell 3 clusters/],
  ])('of %s is left open, with the reason, where it would not be sound', async (name, rows, options, reason) => {
    const { structure, stability } = await assess(await fit(name, rows, options), rows, { repeats: 2 });
    expect(structure).toEqual({ verdict: null, gain: null, reason: expect.stringMatching(reason) });
    expect(stability[0]).toBeGreaterThan(0);
  });

  test('is taken by a scan, and by no other fit', async () => {
    const noise = noiseRows(NOISES.Gaussian, 300, random);
    expect(codesOf(await fcm(noise, { clusters: 'auto' }))).toContain('no-structure');
    expect(codesOf(await fcm(noise))).toEqual([]);
    expect(codesOf(await fcm(iris, { clusters: 'auto' }))).toEqual([]);
  });
});

test('a column made unimodal keeps its ends, and its steps fall and then rise', () => {
  const column = fc.uniqueArray(fc.integer({ min: -1000, max: 1000 }), { minLength: 3, maxLength: 60 });
  const property = fc.property(column, (given) => {
    const sorted = Float64Array.from(given).sort();
    const { values } = unimodal(sorted);
    expect([values[0], values.at(-1)]).toEqual([sorted[0], expect.closeTo(sorted.at(-1), 6)]);
    const steps = [...values.subarray(1)].map((value, at) => value - values[at]);
    const turns = steps
      .slice(1)
      .map((step, at) => (step > steps[at] + 1e-6 ? '+' : step < steps[at] - 1e-6 ? '-' : ''));
    expect(turns.join('')).toMatch(/^-*\+*$/);
  });
  fc.assert(property, { seed: 1 });
});

describe('stability', () => {
  test.each(BACKENDS)("on %s is that of R's clusterboot", async (target) => {
    const place = await on(target);
    const model = await kmeans(iris, { order: 'size', restarts: 5 });
    const { stability } = await assess(model, iris, { ...place, repeats: 50 });
    // fpc 2.2, with 2,000 draws and 20 starts.
    for (const [cluster, expected] of [0.958, 1, 0.947].entries())
      expect(Math.abs(stability[cluster] - expected)).toBeLessThan(0.05);
  });

  test('is low for the halves of a round lump, and high for a group that lies apart', async () => {
    const rows = twoGroups(600, 15, 20, 3);
    const { stability } = await assess(await kmeans(rows, { order: 'center' }), rows, { repeats: 50 });
    expect(Math.max(stability[0], stability[1])).toBeLessThan(0.8);
    expect(stability[2]).toBeGreaterThan(0.95);
  });

  const { data: apart } = blobs(120, 4, 3, { noise: 0.05 });
  test.each(CASES)('of $title is a share for each cluster', async ({ name, options, adapt }) => {
    const rows = adapt(apart);
    const model = await fit(name, rows, options);
    const { stability } = await assess(model, rows, { repeats: 2 });
    expect(stability).toHaveLength(model.clusters);
    expect(Math.max(...stability)).toBeGreaterThan(0.5);
    expect(Math.max(...stability)).toBeLessThanOrEqual(1);
  });

  test('is the same for a saved model, loaded rows, and other units', async () => {
    const options = { scale: 'zscore', order: 'center' };
    const model = await fcm(iris, options);
    const expected = await assess(model, iris, { repeats: 10 });
    const loaded = await loadData(iris, { scale: 'zscore' });
    expect(await assess(loadModel(model.toBytes()), loaded, { repeats: 10 }).finally(loaded.close)).toEqual(expected);
    const inMillimetres = iris.map(([first, ...rest]) => [1024 * first, ...rest]);
    const { stability } = await assess(await fcm(inMillimetres, options), inMillimetres, { repeats: 10 });
    expect(stability).toEqual(expected.stability.map((own) => expect.closeTo(own, 2)));
  });
});

test('assess takes the model first', () => expect(assess(iris, {})).rejects.toThrow(refusal(/takes a model/)));
