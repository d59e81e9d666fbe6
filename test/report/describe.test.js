import fc from 'fast-check';
import { expect, test } from 'vitest';
import { normal } from '../../bench/accuracy/generated.js';
import { fcm, fit, kmeans } from '../../src/index.js';
import { quantile } from '../../src/math/quantile.js';
import { createRandom } from '../../src/math/random.js';
import { buildReportData } from '../../src/report/build-data.js';
import { describe } from '../../src/report/index.js';
import { CASES } from '../support/cases.js';
import { blobs, iris, total } from '../support/data.js';
import { refusal } from '../support/errors.js';

const random = createRandom(1);

function quantileOf(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = share * (sorted.length - 1);
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((at) => sorted[at]);
  return low + (place % 1) * (high - low);
}

test('a quantile by weights is that of the repeated values', () => {
  const pairs = fc.array(fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 1, max: 4 })), { minLength: 1 });
  const property = fc.property(pairs, fc.constantFrom(0, 0.25, 0.5, 0.9, 1), (given, share) => {
    const [values, weights] = [0, 1].map((at) => Float64Array.from(given, (pair) => pair[at]));
    const repeated = given.flatMap(([value, weight]) => Array(weight).fill(value));
    expect(quantile(values, weights, share)).toBeCloseTo(quantileOf(repeated, share), 9);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("has the exact figures of each cluster's rows, by their weights and in their own units", async () => {
  // There are more rows than a sample or a piece has, a rare cluster, and a column far from 0.
  const rows = Array.from({ length: 300000 }, (_, at) => [
    Math.exp(normal(random) + (at % 10000 === 0 ? 14 : 5 * (at % 2))),
    at % 5 === 0 ? Number.NaN : 1e9 + normal(random),
  ]);
  const weights = rows.map((_, at) => at % 3);
  const options = { weights, missing: 'keep', log: true };
  const model = await fcm(rows, { ...options, maxIterations: 0, init: [1, 150, 1e6].map((value) => [value, 1e9]) });
  const { labels, memberships } = await model.predict(rows);
  const { clusters, overall } = await describe(model, rows, { weights, memoryLimit: '16MB' });
  expect(model.sizes[2]).toBeLessThan(100);
  for (const [cluster, found] of [...clusters.entries(), [undefined, overall]]) {
    const own = [...rows.keys()].filter((row) => cluster === undefined || labels[row] === cluster);
    const repeated = own.flatMap((row) => Array(weights[row]).fill(rows[row]));
    expect([found.rows, found.weight]).toEqual([own.length, repeated.length]);
    for (const [col, origin] of [0, 1e9].entries()) {
      const values = repeated.map((row) => row[col] - origin).filter(Number.isFinite);
      expect(found.means[col] - origin).toBeCloseTo(total(values) / values.length, 5);
      expect(found.medians[col] - origin).toBeCloseTo(quantileOf(values, 0.5), 5);
    }
    if (cluster !== undefined)
      expect(found.core).toBe(own.filter((row) => memberships.data[3 * row + cluster] >= 0.7).length);
  }
  expect(clusters[2].typical.map((row) => labels[row])).toEqual([2, 2, 2]);
});

test.each([
  ['fcm', { encode: true, columnWeights: { spend: 100 } }],
  [
    'fuzzy-kmodes',
    {
      features: ['spend', 'plan'],
      init: [
        [1, 'free'],
        [9, 'pro'],
      ],
    },
  ],
])('has the share of each category under %s', async (name, options) => {
  const rows = [...'fffp'].map((plan) => [1, plan]).concat([...'pp'].map((plan) => [9, plan]));
  const records = rows.map(([spend, plan]) => ({ spend, plan: { f: 'free', p: 'pro' }[plan] }));
  const { clusters } = await describe(await fit(name, records, { clusters: 2, order: 'center', ...options }), records);
  expect(clusters.map(({ categories }) => categories.plan)).toEqual([
    [
      { category: 'free', share: 0.75 },
      { category: 'pro', share: 0.25 },
    ],
    [{ category: 'pro', share: 1 }],
  ]);
});

const { data: points } = blobs(120, 4, 3, { noise: 0.3 });
test.each(CASES)('counts the rows of $title as its fit did', async ({ name, options, adapt }) => {
  const model = await fit(name, adapt(points), options);
  const { clusters, outliers } = await describe(model, adapt(points));
  expect([clusters.map(({ rows }) => rows), outliers]).toEqual([model.sizes, model.outliers]);
});

test('typical rows are nearly complete', async () => {
  const rows = blobs(600, 17, 3).data.map((row, at) =>
    at % 4 ? row : row.map((value, col) => (col < 2 ? value : Number.NaN)),
  );
  const { clusters } = await describe(await fcm(rows, { missing: 'keep' }), rows);
  expect(clusters.flatMap(({ typical }) => typical).filter((row) => row % 4 === 0)).toEqual([]);
});

test('the mean of places on the date line lies there', async () => {
  const places = [
    [0, 179],
    [0, -178],
    [50, 10],
    [52, 12],
  ];
  const { clusters } = await describe(
    await kmeans(places, { clusters: 2, metric: 'geographic', order: 'center' }),
    places,
  );
  expect((clusters[0].means[1] + 360) % 360).toBeCloseTo(180.5, 9);
});

test.each([
  [
    'English',
    ['How do I bake bread', 'How do I bake a cake'],
    ['How far is the moon', 'How big is the moon'],
    'bake',
    'moon',
  ],
  ['Japanese', ['パンを焼きます', 'ケーキを焼きます'], ['宇宙は広いです', '宇宙は暗いです'], '焼き', '宇宙'],
])('a vector beside a text in %s is described by its words', async (_, first, second, ...words) => {
  const documents = Array.from({ length: 40 }, (__, at) => ({
    id: `doc-x${at}`,
    text: `${[first, second][at % 2][Math.floor(at / 2) % 2]} ${at}`,
    embedding: [at % 2, 1, 0].map((value) => value + normal(random) / 20),
  }));
  const model = await fcm(documents, { clusters: 2, order: 'center' });
  const { clusters } = await describe(model, documents);
  for (const [cluster, word] of words.entries()) expect(clusters[cluster].words).toContain(word);
  expect(clusters.flatMap((own) => own.words)).not.toContain('how');
  const [{ descriptions, profiles }] = await buildReportData(model, documents, { title: '', sampleSize: 100 });
  expect(JSON.stringify([descriptions, profiles])).not.toMatch('embedding');
});

test('weights that are too few are refused', async () =>
  expect(describe(await fcm(iris), iris, { weights: [1, 2] })).rejects.toThrow(refusal(/2 weights for 150 rows/)));
