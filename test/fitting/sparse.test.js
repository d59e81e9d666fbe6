// Default fits of sparse rows that are too wide to be dense, and all that is done with their models.
import { expect, test } from 'vitest';
import { agreement, assess, fcm, fit, kmeans, loadData, loadModel, validity } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { createReport, describe } from '../../src/report/index.js';
import { withFixtures } from '../support/commands.js';
import { codesOf } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { documents, fromCells, toDense } from '../support/sparse.js';

const COLS = 5000;
const { cells, truth, matrix } = documents(400, COLS, 4);
const ariOf = (model, classes = truth) => agreement(model.labels.slice(0, classes.length), classes).ari;
const scaled = (rows, factorOf) => rows.map((own, row) => own.map(([col, value]) => [col, value * factorOf(row)]));

test.each([
  ['kmeans', {}],
  ['kmeans', { metric: 'kl', init: 'random', restarts: 8 }],
  ['fcm', { metric: 'cosine', order: 'size', names: ['a', 'b', 'c', 'd'] }],
  ['fcm', { metric: 'kl', backend: 'reference' }],
  ['entropy-fcm', { metric: 'hellinger', init: 'density-peaks' }],
  ['noise-fcm', { log: true }],
])('%s with %o finds the topics, and its saved model labels them again', async (name, options) => {
  const model = await fit(name, matrix, { clusters: 4, ...options });
  expect([ariOf(model), model.warnings]).toEqual([1, []]);
  expect((await loadModel(model.toBytes()).predict(matrix, { top: 1 })).labels).toEqual(model.labels);
});

test('the most features work, and one more is refused', async () => {
  const wide = documents(90, 2 ** 20, 2);
  expect(ariOf(await fcm(wide.matrix, { clusters: 2 }), wide.truth)).toBe(1);
  await expect(fcm({ ...matrix, cols: 2 ** 20 + 1 })).rejects.toEqual(refusal(/the limit is 1048576/));
});

test('more than 1,024 clusters keep to their nearest few', async () => {
  const many = documents(1100, 400, 1100);
  const model = await fcm(many.matrix, { clusters: 1030, effort: 'quick' });
  const { labels, memberships } = await model.predict(many.matrix);
  expect([labels, new Set(labels).size]).toEqual([model.labels, 1030]);
  expect(memberships.data.subarray(0, 1030).filter(Boolean).length).toBeLessThanOrEqual(16);
});

test('a scan finds the number of topics, and keeps a wild row apart from those', async () => {
  const model = await fcm(fromCells([...cells, [[7, 1e6]]], COLS), { clusters: 'auto', maxClusters: 8 });
  expect([model.clusters, ariOf(model)]).toEqual([5, 1]);
  expect(model.warnings).toContainEqual(expect.objectContaining({ code: 'tiny-cluster', row: 400, column: 7 }));
});

test('noise-fcm gives a wild row no weight, but leaves a small far cluster its own', async () => {
  const far = cells
    .slice(0, 12)
    .map((own, row) => [[9, 400 + row / 10], ...own.slice(0, 2).filter(([col]) => col !== 9)]);
  const many = documents(6000, COLS, 2).cells;
  const model = await fit('noise-fcm', fromCells([[[7, 1e6]], ...far, ...many], COLS), { clusters: 3, order: 'size' });
  expect([model.labels[0], model.sizes[2]]).toEqual([-1, 12]);
  expect(model.warnings).toEqual([expect.objectContaining({ code: 'stray-rows', row: 0 })]);
});

test('rare topics keep their clusters', async () => {
  const all = documents(20000, COLS, 5, { own: 0.8 });
  const isKept = (_, row) => row % 5 < 3 || row < 1000;
  const model = await kmeans(fromCells(all.cells.filter(isKept), COLS), { clusters: 5, metric: 'hellinger' });
  expect(ariOf(model, all.truth.filter(isKept))).toBeGreaterThan(0.999);
});

test('where lengths decide the clusters, a warning names the metrics that do better', async () => {
  const factors = cells.map(createRandom(1));
  const uneven = fromCells(
    scaled(cells, (row) => Math.exp(4 * factors[row] ** 2)),
    COLS,
  );
  for (const clusters of [2, 4]) expect(codesOf(await kmeans(uneven, { clusters }))).toContain('row-lengths');
  expect(ariOf(await kmeans(uneven, { clusters: 4, metric: 'cosine' }))).toBe(1);
});

test.each([1e-70, 1e70])('units of %d give the same labels, and another model notices them', async (unit) => {
  const other = fromCells(
    scaled(cells, () => unit),
    COLS,
  );
  expect(ariOf(await kmeans(other, { clusters: 4 }))).toBe(1);
  const model = await kmeans(matrix, { clusters: 4 });
  expect(
    codesOf(
      await model.predict(
        fromCells(
          scaled(cells, () => unit ** 0.03),
          COLS,
        ),
      ),
    ),
  ).toEqual(['unlike-training']);
  expect(codesOf(await model.predict(matrix))).toEqual([]);
});

test.each([
  ['cosine', /Row 1 has no direction/],
  ['hellinger', /Row 1.*no distribution.*missing: 'skip'/],
  ['kl', /Row 1.*no distribution/],
])('under %s an empty row is refused, or skipped if that is asked for', async (metric, message) => {
  const narrow = documents(40, 8, 2).cells;
  for (const rows of [fromCells([cells[0], [], ...cells], COLS), toDense([narrow[0], [], ...narrow], 8)]) {
    await expect(kmeans(rows, { metric })).rejects.toEqual(refusal(message));
    const model = await kmeans(rows, { metric, missing: 'skip' });
    expect([model.labels[1], model.skipped]).toEqual([-1, 1]);
    expect(model.warnings[0].message).toContain('its values are all 0');
  }
});

test.each([
  ['fcm', [[3, Number.NaN]], {}, /Row 0, column 3 is missing/],
  ['fcm', [[3, -9]], { missingValues: [-9] }, /Row 0, column 3 is missing/],
  ['fcm', [[3, Infinity]], { missing: 'skip', metric: 'cosine' }, /Row 0, column 3 holds Infinity/],
  ['fcm', [[3, -1]], { metric: 'kl' }, /Row 0, column 3 holds -1, but this metric takes counts/],
  ['fcm', [[COLS, 1]], {}, /Row 0 has the index 5000/],
  ['fcm', [], { weights: [1] }, /1 weight for 401 rows/],
  ['fcm', [], { weights: [-1, ...truth] }, /Row 0 has the weight -1/],
  ['fcm', [], { clusters: 402 }, /only 401 distinct rows/],
  ['fcm', [], { metric: 'correlation' }, /5,000 features, but metric: 'correlation' needs dense ones/],
  ['kmeans', [], { balanced: true }, /balanced needs dense ones/],
  ['pcm', [], {}, /pcm needs dense ones. kmeans, fcm/],
  ['kernel-kmeans', [], {}, /kernel-kmeans needs dense ones/],
  ['kmedoids', [], {}, /kmedoids needs dense ones/],
])('%s refuses a first row of %j with %o', async (name, row, options, message) => {
  await expect(fit(name, fromCells([row, ...cells], COLS), options)).rejects.toEqual(refusal(message));
});

test.each(['pcm', 'kernel-kmeans', 'kernel-fcm', 'kmedoids', 'fuzzy-kmodes'])(
  '%s makes narrow rows dense',
  async (name) => {
    const narrow = documents(60, 200, 2).cells;
    const expected = await fit(name, toDense(narrow, 200), { clusters: 2 });
    expect((await fit(name, fromCells(narrow, 200), { clusters: 2 })).labels).toEqual(expected.labels);
  },
);

test('rows of another width, and rows to be loaded, are refused', async () => {
  const model = await kmeans(matrix, { clusters: 4 });
  await expect(model.predict({ ...matrix, cols: COLS + 1 })).rejects.toEqual(refusal(/5,001 features, but the model/));
  await expect(loadData(matrix)).rejects.toEqual(refusal(/loadData needs dense ones/));
});

test('named columns are matched by name', async () => {
  const features = Array.from({ length: COLS }, (_, col) => `word ${col}`);
  const model = await kmeans({ ...matrix, features }, { clusters: 4 });
  const mirrored = { ...matrix, indices: matrix.indices.map((col) => COLS - 1 - col), features: features.toReversed() };
  expect((await model.predict(mirrored)).labels).toEqual(model.labels);
  expect((await kmeans(mirrored, { init: model })).labels).toEqual(model.labels);
});

test('a fit resumes from its checkpoint, and refuses that of other rows', async () => {
  const options = { clusters: 6, m: 1.05, checkpoint: withFixtures().path('sparse.json') };
  const whole = await fcm(matrix, { ...options, checkpoint: undefined });
  await fcm(matrix, options);
  let iterations = 0;
  const resumed = await fcm(matrix, { ...options, onProgress: () => iterations++ });
  expect([iterations, resumed.labels]).toEqual([0, whole.labels]);
  await expect(
    fcm(
      fromCells(
        scaled(cells, () => 2),
        COLS,
      ),
      options,
    ),
  ).rejects.toEqual(refusal(/other data/));
});

test.each(['euclidean', 'kl'])(
  'under %s, the indices and the description are those of the dense rows',
  async (metric) => {
    const own = documents(200, 120, 3).cells;
    const sparse = fromCells(own, 120);
    const weights = own.map((_, row) => row % 4);
    const model = await fcm(sparse, { metric, backend: 'reference' });
    const near = (value) =>
      JSON.parse(JSON.stringify(value), (_, leaf) => (typeof leaf === 'number' ? expect.closeTo(leaf, 4) : leaf));
    expect(await validity(model, sparse, { weights })).toEqual(
      near(await validity(model, toDense(own, 120), { weights })),
    );
    expect(await describe(model, sparse, { weights })).toEqual(
      near(await describe(model, toDense(own, 120), { weights })),
    );
  },
);

test('topics are groups and are stable, and noise is neither', async () => {
  const model = await kmeans(matrix, { clusters: 4, metric: 'hellinger' });
  expect(await assess(model, matrix, { repeats: 2 })).toMatchObject({
    structure: { verdict: 'groups' },
    stability: [1, 1, 1, 1],
  });
  const noise = documents(400, COLS, 4, { own: 0 }).matrix;
  const { structure, stability } = await assess(await kmeans(noise, { clusters: 4 }), noise, { repeats: 2 });
  expect(structure.verdict).toBe('none');
  expect(Math.min(...stability)).toBeLessThan(0.5);
});

test('topics behind a few noisy columns are groups only for a model that has found them', async () => {
  const random = createRandom(1);
  const noisy = () => Array.from({ length: 30 }, (_, col) => [COLS + col, random() < 0.3 ? 8 * random() : 0]);
  const rows = fromCells(
    cells.map((own) => [...own, ...noisy()]),
    COLS + 30,
  );
  const [found, missed] = [
    await kmeans(rows, { clusters: 4, metric: 'hellinger' }),
    await kmeans(rows, { clusters: 4 }),
  ];
  expect([ariOf(found) > 0.95, ariOf(missed) < 0.1]).toEqual([true, true]);
  expect((await assess(found, rows, { repeats: 0 })).structure.verdict).toBe('groups');
  expect((await assess(missed, rows, { repeats: 0 })).structure.verdict).toBe('none');
});

test("a report names each cluster's telling features, and shows their names as text", async () => {
  const features = Array.from({ length: COLS }, (_, col) => `<i>${col}`);
  const html = await createReport(await fcm({ ...matrix, features }, { clusters: 4 }), { ...matrix, features });
  expect(html).toContain('most telling of 5,000 features');
  expect(html).not.toMatch(/<i>\d/);
});
