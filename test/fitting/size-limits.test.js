// Limits on the sizes of clusters. The Python tests compare their cost with SciPy's.
import { describe, expect, test } from 'vitest';
import { assess, fcm, fit, kmeans, loadData, loadModel, validity } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { describe as describeClusters } from '../../src/report/index.js';
import { blobs, codesOf, largestDifference, rowsOf, squaredDistance, total } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';

const NAMES = ['kmeans', 'fcm', 'entropy-fcm'];

/** Groups of which each has half the rows of the one before. */
function unequal(rows, features, groups, seed = 1) {
  const { data } = blobs(rows * groups, features, groups, { seed });
  const random = createRandom(seed);
  return Array.from(
    { length: rows },
    (_, row) => data[row * groups + Math.min(groups - 1, Math.floor(-Math.log2(random())))],
  );
}

const data = unequal(301, 3, 4);
const range = (values) => [Math.min(...values), Math.max(...values)];

function loadsOf({ labels, clusters }, weights) {
  const loads = Array(clusters).fill(0);
  for (const [row, label] of labels.entries()) if (label >= 0) loads[label] += weights[row];
  return loads;
}

/** The most that one round of moves between clusters can save, by Floyd and Warshall. It is 0 in the best assignment. */
function bestCycle({ labels, centers }, rows) {
  const ways = centers.map(() => centers.map(() => Number.POSITIVE_INFINITY));
  for (const [row, from] of labels.entries())
    for (const to of centers.keys())
      ways[from][to] = Math.min(
        ways[from][to],
        squaredDistance(rows[row], centers[to]) - squaredDistance(rows[row], centers[from]) + 1e-4,
      );
  for (const via of centers.keys())
    for (const from of ways) for (const to of centers.keys()) from[to] = Math.min(from[to], from[via] + ways[via][to]);
  return Math.max(0, ...ways.map((from, i) => -from[i]));
}

describe.each(BACKENDS)('on %s', (target) => {
  test.each(NAMES)('%s is balanced at the least cost, and its prices give its labels', async (name) => {
    const where = await on(target);
    const model = await fit(name, data, { clusters: 4, balanced: true, order: 'size', ...where });
    expect(model.sizes).toEqual([76, 75, 75, 75]);
    expect(bestCycle(model, data)).toBe(0);
    expect(codesOf(model).filter((code) => code !== 'cpu-updates')).toEqual([]);
    const { labels, memberships } = await loadModel(JSON.parse(JSON.stringify(model))).predict(data, where);
    const cheapest = data.map((row) => {
      const costs = model.centers.map((center, i) => squaredDistance(row, center) + model.prices[i]);
      return costs.indexOf(Math.min(...costs));
    });
    const largest = rowsOf(memberships).map((own) => own.indexOf(Math.max(...own)));
    for (const own of [labels, cheapest, largest])
      expect(model.labels.filter((label, row) => label !== own[row]).length).toBeLessThan(4);
    expect(largestDifference(rowsOf(memberships).map(total), Array(301).fill(1))).toBeLessThan(1e-5);
  });

  test.each([
    ['cosine', data],
    ['correlation', data],
    ['geographic', data.map(([x, y]) => [20 * x, 40 * y])],
    ['kl', data.map((row) => row.map(Math.exp))],
    ['hellinger', data.map((row) => row.map(Math.exp))],
    ['euclidean', data.map((row, at) => row.with(at % 3, at % 5 ? row[at % 3] : Number.NaN))],
  ])('the metric %s keeps the limits', async (metric, rows) => {
    const options = { metric, ...(metric === 'euclidean' && { missing: 'keep' }), ...(await on(target)) };
    const model = await fcm(rows, { init: rows.slice(1, 5), minClusterSize: 60, maxClusterSize: 90, ...options });
    expect(range([...model.sizes, 60, 90])).toEqual([60, 90]);
    const { labels } = await model.predict(rows);
    expect(model.labels.filter((label, row) => label !== labels[row]).length).toBeLessThan(4);
  });
});

test.each([0, 1, 2, 3, 4, 5, 6, 7])('random limits hold at the least cost, on seed %i', async (seed) => {
  const random = createRandom(seed);
  const clusters = 2 + Math.floor(30 * random());
  const rows = unequal(1500, 1 + (seed % 4), 6, seed);
  const least = Math.floor((1500 / clusters) * random());
  const most = Math.ceil((1500 / clusters) * (1 + random()));
  const model = await kmeans(rows, { clusters, minClusterSize: least, maxClusterSize: most, seed });
  expect(range([...model.sizes, least, most])).toEqual([least, most]);
  expect(bestCycle(model, rows)).toBe(0);
  expect(
    model.objective / total(rows.map((row, at) => squaredDistance(row, model.centers[model.labels[at]]))),
  ).toBeCloseTo(1, 4);
});

test.each(NAMES)('limits that %s meets anyway change nothing', async (name) => {
  const plain = await fit(name, data, { clusters: 4 });
  const { centers, labels, prices } = await fit(name, data, { clusters: 4, minClusterSize: 2, maxClusterSize: 300 });
  expect({ centers, labels, prices }).toEqual({ centers: plain.centers, labels: plain.labels, prices: [0, 0, 0, 0] });
  expect(await fit(name, data, { clusters: 4, balanced: false })).toEqual(plain);
});

test('a list has a limit for each cluster, and follows it when they are sorted', async () => {
  const sizes = [21, 200, 80];
  expect((await kmeans(data, { clusters: 3, maxClusterSize: sizes })).sizes).toEqual(sizes);
  const sorted = await kmeans(data, { clusters: 3, minClusterSize: sizes, order: 'size' });
  expect([sorted.sizes, sorted.params.minClusterSize]).toEqual(Array(2).fill([200, 80, 21]));
});

test.each(NAMES)('%s parts equal rows, and leaves skipped ones out', async (name) => {
  const rows = Array.from({ length: 603 }, (_, row) => (row < 3 ? [Number.NaN] : [row % 20 ? row % 2 : 7]));
  const model = await fit(name, rows, { clusters: 3, balanced: true, missing: 'skip', order: 'center' });
  expect(model.sizes).toEqual([200, 200, 200]);
  const described = async (own) =>
    (await describeClusters(loadModel(model.toJSON()), own)).clusters.map((one) => one.rows);
  expect(await described(rows)).toEqual([200, 200, 200]);
  // Other rows at the same positions go by the prices.
  expect(await described(rows.map(() => [9]))).toEqual([0, 0, 603]);
});

test('one wild row costs the others no digits', async () => {
  const rows = [...unequal(999, 2, 3), [1e5, -1e5]];
  const model = await kmeans(rows, { clusters: 10, balanced: true });
  expect(range(model.sizes)).toEqual([100, 100]);
  const others = model.centers.filter((_, i) => i !== model.labels[999]);
  const kept = [...rows.keys()].filter((row) => model.labels[row] !== model.labels[999]);
  const labels = kept.map((row) => model.labels[row] - Number(model.labels[row] > model.labels[999]));
  expect(
    bestCycle(
      { centers: others, labels },
      kept.map((row) => rows[row]),
    ),
  ).toBe(0);
});

describe('with weights', () => {
  const rows = unequal(1200, 2, 4);
  const drawn = (seed, weigh) => Array.from(rows, createRandom(seed)).map(weigh);

  test.each([1, 2, 3])('whole ones are balanced within 1, on seed %i', async (seed) => {
    const weights = drawn(seed, (share) => Math.floor(30 * share));
    const model = await kmeans(rows, { clusters: 4 * seed, balanced: true, weights });
    const [least, most] = range(loadsOf(model, weights));
    expect([most - least <= 1, model.warnings]).toEqual([true, []]);
  });

  test.each(NAMES)('%s keeps narrow bounds on skewed ones', async (name) => {
    const weights = drawn(1, (share) => 1e-3 * Math.exp(4 * share));
    const [least, most] = [0.999, 1.001].map((factor) => (factor * total(weights)) / 6);
    const model = await fit(name, rows, { clusters: 6, minClusterSize: least, maxClusterSize: most, weights });
    expect(range([...loadsOf(model, weights), least, most])).toEqual([least, most]);
    expect(model.warnings).toEqual([]);
  });

  test.each([
    [{ maxClusterSize: 500 }, /weighs 600, which is 100 above its most, 500/],
    [{ balanced: true }, /differ by 30[01]/],
  ])('a row that is too heavy for %o is alone, with a warning', async (limits, message) => {
    const weights = rows.map((_, row) => (row === 7 ? 600 : 1));
    const model = await kmeans(rows, { clusters: 5, weights, ...limits });
    expect(model.sizes[model.labels[7]]).toBe(1);
    expect(model.warnings.find(({ code }) => code === 'size-limit-missed').message).toMatch(message);
  });
});

test.each([
  [{ minClusterSize: 101 }, /3 × 101 = 303, but the data has 301 rows. Lower it to 100/, 'impossible-limits'],
  [{ maxClusterSize: 100.9 }, /3 × 100 = 300, but the data has 301 rows. Raise it to 101/, 'impossible-limits'],
  [{ maxClusterSize: [100, 50, 20] }, /hold 170/, 'impossible-limits'],
  [{ minClusterSize: 50, maxClusterSize: 40 }, /at least 50 and at most 40/, 'impossible-limits'],
  [{ maxClusterSize: 120, weights: Array(301).fill(1.5) }, /a weight of 451.5/, 'impossible-limits'],
  [{ minClusterSize: 200, clusters: 'auto' }, /at most 1 cluster/, 'impossible-limits'],
  [
    { maxClusterSize: 10, clusters: 'auto' },
    /at least 31 clusters, but only 17 are tried.*maxClusters/,
    'impossible-limits',
  ],
  [{ maxClusterSize: [200, 200] }, /2 values/, 'invalid-option'],
  [{ balanced: true, backend: 'gpujs' }, /backend does not go with balanced/, 'invalid-option'],
])('limits %# are refused before any run', async (options, message, code) => {
  const onProgress = () => expect.unreachable();
  await expect(kmeans(data, { ...options, onProgress })).rejects.toEqual(refusal(message, code));
});

test("clusters: 'auto' tries only the numbers that the limits allow", async () => {
  const model = await kmeans(data, { clusters: 'auto', minClusterSize: 40, maxClusterSize: 60 });
  expect(model.scan.candidates.map(({ clusters }) => clusters)).toEqual([6, 7]);
  expect(range([...model.sizes, 40, 60])).toEqual([40, 60]);
});

test('the indices and the stability take the limits along', async () => {
  const model = await fcm(data, { clusters: 3, minClusterSize: 90 });
  expect((await validity(model, data)).silhouette).toBeGreaterThan(0.1);
  expect(Math.max(...(await assess(model, data, { repeats: 3 })).stability)).toBeGreaterThan(0.7);
});

test('rows on disk and loaded rows are balanced as those in memory are', async () => {
  const rows = unequal(40000, 4, 5);
  const options = { clusters: 8, balanced: true };
  const { objective } = await kmeans(rows, options);
  const loaded = await loadData(rows);
  for (const model of [await kmeans(rows, { ...options, memoryLimit: '256KB' }), await kmeans(loaded, options)]) {
    expect(range(model.sizes)).toEqual([5000, 5000]);
    expect(model.objective / objective).toBeCloseTo(1, 2);
  }
  await loaded.close();
});

test.each(['kmeans', 'fcm'])('%s makes 1,500 groups of at least ten', async (name) => {
  const model = await fit(name, unequal(16000, 3, 7), { clusters: 1500, minClusterSize: 10 });
  expect(Math.min(...model.sizes)).toBe(10);
});
