import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fit, loadModel, validity } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { createRandom } from '../../src/math/random.js';
import { blobs, codesOf, largestDifference, rowsOf, squaredDistance, total } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';
import { scratch } from '../support/shell.js';

const { folder, write } = scratch();
const MANY = 1100;
const ALGORITHMS = ['kmeans', 'fcm', 'entropy-fcm', 'noise-fcm'];

function uniform(rows, features, seed = 1) {
  const random = createRandom(seed);
  return Array.from({ length: rows }, () => Array.from({ length: features }, random));
}

const rows = uniform(6000, 4);
const distancesOf = (row, centers) => centers.map((center) => squaredDistance(row, center));
const errorOf = (data, { centers }) => total(data.map((row) => Math.min(...distancesOf(row, centers))));

/** Every 7th row that is no outlier has its nearest center, but for rounding. */
function expectExact(data, { centers, labels }) {
  for (let row = 0; row < data.length; row += 7) {
    const distances = distancesOf(data[row], centers);
    if (labels[row] >= 0) expect(distances[labels[row]]).toBeLessThanOrEqual(1.0001 * Math.min(...distances));
  }
}

describe.each(BACKENDS)('past 1,024 clusters on %s', (target) => {
  test.each(ALGORITHMS)('%s has exact labels, which predict repeats, and no empty cluster', async (algorithm) => {
    const place = await on(target);
    const model = await fit(algorithm, rows, { clusters: MANY, ...place });
    expect(codesOf(model)).toEqual(model.backend === 'webgpu' ? ['cpu-updates'] : []);
    expect(Math.min(...model.sizes)).toBeGreaterThan(0);
    expectExact(rows, model);
    expect((await model.predict(rows, { top: 1, ...place })).labels).toEqual(model.labels);
  });
});

describe('past 1,024 clusters', () => {
  const twice = [...rows.slice(0, 1200), ...rows.slice(0, 1200), ...Array(4000).fill(rows[0])];
  const cases = {
    'one wild row': [...rows, [1e7, 0, 0, 0]],
    'skewed columns': rows.map(([a, b, c, d]) => [Math.exp(8 * a), b, 1e-3 * c, 1e6 + d]),
    'few distinct rows': twice,
    'wide rows': uniform(3000, 300),
    'one feature': uniform(6000, 1),
  };
  describe.each(['kmeans', 'fcm'])('%s', (algorithm) => {
    test.each(Object.keys(cases))('fills every cluster of data with %s', async (name) => {
      const model = await fit(algorithm, cases[name], { clusters: MANY, backend: 'simd' });
      expect(Math.min(...model.sizes)).toBeGreaterThan(0);
      expect(codesOf(model)).not.toContain('coincident-centers');
      expectExact(cases[name], model);
    });
  });

  test('rare clusters far from the bulk each get a center', async () => {
    const rare = uniform(60, 4, 2).flatMap((row) => [0, 1, 2].map((k) => row.map((value) => 30 * value + 1e-3 * k)));
    const model = await fit('kmeans', [...uniform(30000, 4), ...rare], { clusters: MANY, backend: 'simd' });
    expect(errorOf(rare, model)).toBeLessThan(1);
  });

  test('rows on disk give the model of rows in memory', async () => {
    const data = uniform(40000, 16);
    write('rows.csv', `${data.join('\n')}\n`);
    const options = { clusters: MANY, effort: 'quick', backend: 'simd' };
    const reading = { memoryLimit: '2MB' };
    const onDisk = await fit('fcm', await readTable(join(folder, 'rows.csv'), reading), { ...options, ...reading });
    const inMemory = await fit('fcm', data, options);
    expect(onDisk.objective / inMemory.objective).toBeCloseTo(1, 2);
    expectExact(data.slice(0, 5000), onDisk);
  });

  test.each(ALGORITHMS)('%s resumes from a checkpoint to the same bits', async (algorithm) => {
    const options = { clusters: MANY, backend: 'simd' };
    let whole = 0;
    const expected = await fit(algorithm, rows, { ...options, onProgress: () => whole++ });
    const checkpoint = join(folder, `${algorithm}.json`);
    const controller = new AbortController();
    const stopped = { ...options, checkpoint, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(fit(algorithm, rows, stopped)).rejects.toThrow(/aborted/);
    let left = 0;
    expect(await fit(algorithm, rows, { ...options, checkpoint, onProgress: () => left++ })).toEqual(expected);
    expect(left).toBe(whole - 1);
  });

  test('a checkpoint that could not be read again is refused at the start', () =>
    expect(fit('kmeans', uniform(2100, 2048), { clusters: 2050, checkpoint: join(folder, 'no.json') })).rejects.toThrow(
      refusal(/at most 2048 centers of 2048 features/),
    ));

  test('the chosen fuzzifier keeps centers of wide rows about as far apart as hard ones', async () => {
    const data = uniform(12000, 24);
    const [hard, fuzzy] = [await fit('kmeans', data, { clusters: MANY }), await fit('fcm', data, { clusters: MANY })];
    expect(errorOf(data, fuzzy)).toBeLessThan(1.02 * errorOf(data, hard));
  });

  test('the silhouette is that of its definition', async () => {
    const data = rows.slice(0, 3000);
    const model = await fit('kmeans', data, { clusters: MANY });
    const widths = data.map((row, at) => {
      const own = model.labels[at];
      const sums = new Float64Array(MANY);
      for (const [k, other] of data.entries()) sums[model.labels[k]] += Math.sqrt(squaredDistance(row, other));
      const inside = sums[own] / (model.sizes[own] - 1);
      const outside = Math.min(...sums.map((sum, i) => (i === own ? Number.POSITIVE_INFINITY : sum / model.sizes[i])));
      return (outside - inside) / Math.max(inside, outside) || 0;
    });
    const { silhouette } = await validity(model, data, { indices: ['silhouette'] });
    expect(silhouette).toBeCloseTo(total(widths) / data.length, 4);
  });

  test('quick labels are exact too', async () => {
    expectExact(rows, await fit('kmeans', rows, { clusters: MANY, effort: 'quick' }));
  });

  test('centers go where the weight is', async () => {
    const weights = rows.map(([x]) => (x < 0.5 ? 1 : 1e-4));
    const { centers } = await fit('kmeans', rows, { clusters: MANY, weights });
    expect(centers.filter(([x]) => x < 0.5).length).toBeGreaterThan(0.95 * MANY);
  });

  test('cosine labels are those of the least angle', async () => {
    const signed = rows.map((row, at) => row.map((value) => (value - 0.5) * (1 + (at % 9))));
    const model = await fit('fcm', signed, { clusters: MANY, metric: 'cosine' });
    expect(Math.min(...model.sizes)).toBeGreaterThan(0);
    expectExact(
      signed.map((row) => row.map((value) => value / Math.hypot(...row))),
      model,
    );
  });

  test.each(ALGORITHMS)('%s leaves about the error that the search for 1,024 centers does', async (algorithm) => {
    const data = uniform(30000, 4);
    const errorAt = async (name, clusters) => {
      const { centers, labels } = await fit(name, data, { clusters, backend: 'simd' });
      return total(data.map((row, at) => (labels[at] < 0 ? 0 : squaredDistance(row, centers[labels[at]]))));
    };
    expect(await errorAt(algorithm, 1025)).toBeLessThan(1.05 * (await errorAt('kmeans', 1024)));
  });

  test.each(['kmeans', 'noise-fcm'])('top and distances of %s are the head of the whole result', async (algorithm) => {
    const model = await fit(algorithm, rows, { clusters: MANY });
    const some = [...uniform(40, 4, 3), [9, 9, 9, 9]];
    const [all, top] = [
      await model.predict(some, { distances: true }),
      await model.predict(some, { distances: true, top: 20 }),
    ];
    expect(top.labels).toEqual(all.labels);
    for (const [at, row] of some.entries()) {
      const lengths = distancesOf(row, model.centers).map(Math.sqrt);
      const order = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]).slice(0, 20);
      expect(rowsOf(top.clusters)[at]).toEqual(order);
      expect(largestDifference(rowsOf(all.distances)[at], lengths)).toBeLessThan(1e-4);
      expect(
        largestDifference(
          rowsOf(top.distances)[at],
          order.map((i) => lengths[i]),
        ),
      ).toBeLessThan(1e-4);
      expect(rowsOf(top.memberships)[at]).toEqual(order.map((i) => rowsOf(all.memberships)[at][i]));
    }
  });

  test.each([
    ['pcm', {}, /pcm takes at most 1024. kmeans, fcm, entropy-fcm and noise-fcm take more/],
    ['kernel-fcm', {}, /kernel-fcm takes at most 1024/],
    ['fcm', { missing: 'keep' }, /does not go with more than 1024 clusters/],
    ['fcm', { clusters: 262145 }, /262144/],
    ['kmeans', { clusters: 6001 }, /6,?000/],
  ])('%s refuses %j', (algorithm, options, message) =>
    expect(fit(algorithm, rows, { clusters: MANY, ...options })).rejects.toThrow(refusal(message)),
  );
});

describe.each(BACKENDS)('nearest on %s', (target) => {
  const few = blobs(600, 3, 8).data;

  test("gives fcm's memberships among a row's nearest clusters, and none in the others", async () => {
    const place = await on(target);
    const fitted = await fit('fcm', few, { clusters: 8, nearest: 3, m: 2, ...place });
    const model = loadModel(fitted.toBytes());
    const found = rowsOf((await model.predict(few, place)).memberships);
    for (const [at, row] of few.entries()) {
      const distances = distancesOf(row, model.centers);
      const third = distances.toSorted((a, b) => a - b)[2];
      const affinities = distances.map((distance) => (distance <= third ? 1 / distance : 0));
      expect(
        largestDifference(
          found[at],
          affinities.map((own) => own / total(affinities)),
        ),
      ).toBeLessThan(1e-4);
    }
  });

  test('of all clusters is the default', async () => {
    const options = { clusters: 8, ...(await on(target)) };
    expect((await fit('fcm', few, { ...options, nearest: 8 })).centers).toEqual(
      (await fit('fcm', few, options)).centers,
    );
  });
});
