import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allAlgorithms } from '../../src/algorithms/registry.js';
import { agreement, createStream, fcm, fit, kmeans, loadData, loadModel, noiseFcm, validity } from '../../src/index.js';
import { readTable } from '../../src/io/index.js';
import { buildReportData } from '../../src/report/build-data.js';
import { largestDifference } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { caseFile, readAll } from '../support/files.js';
import { scratch } from '../support/shell.js';

const { softmeans, write } = scratch();
const TABLES = {
  cosine: await readAll(caseFile('vectors-unequal-lengths.csv'), { truth: 'topic' }),
  correlation: await readAll(caseFile('genes-raw.csv'), { truth: 'pattern' }),
  geographic: await readAll(caseFile('geo.csv'), { truth: 'place' }),
};
const countOf = (truth) => new Set(truth).size;
const takers = (metric) =>
  allAlgorithms().flatMap(({ name, options }) => (options.metric?.accepts(metric) ? name : []));

describe.each(Object.entries(TABLES))('%s', (metric, { rows, truth }) => {
  test.each(takers(metric).filter((name) => name !== 'spc'))(
    '%s finds the classes, and its saved model labels alike',
    async (name) => {
      const model = await fit(name, rows, { clusters: countOf(truth), metric });
      const { labels, memberships } = await loadModel(JSON.parse(JSON.stringify(model))).predict(rows);
      const largest = rows.map((_, row) => {
        const own = memberships.data.subarray(row * model.clusters, (row + 1) * model.clusters);
        return own.indexOf(Math.max(...own));
      });
      expect(labels).toEqual(model.labels);
      // Under sparse-pcm, an outlier has the same baseline in every cluster.
      const scored = (_, row) => name !== 'sparse-pcm' || labels[row] >= 0;
      expect(agreement(largest.filter(scored), truth.filter(scored)).ari).toBeGreaterThanOrEqual(0.98);
    },
  );

  test('the indices and the report see the rows as the fit did', async () => {
    const model = await fcm(rows, { clusters: countOf(truth), metric });
    expect((await validity(model, rows)).silhouette).toBeGreaterThan(0.3);
    const [{ dots, centers }] = await buildReportData(model, rows, { title: '', sampleSize: 5000 });
    const nearest = ({ x, y }) =>
      centers
        .map(([a, b]) => Math.hypot(a - x, b - y))
        .reduce((best, gap, at, all) => (gap < all[best] ? at : best), 0);
    expect(dots.filter((dot) => nearest(dot) === dot.label).length).toBeGreaterThan(0.75 * rows.length);
  });

  test('a stream gives what spc does, wherever it was saved', async () => {
    const first = createStream({ metric, warmup: 50 });
    first.push(rows.slice(0, 100));
    const second = createStream(JSON.parse(JSON.stringify(first)));
    second.push(rows.slice(100));
    const whole = await fit('spc', rows, { metric, warmup: 50 });
    expect(largestDifference(second.snapshot().centers, whole.centers)).toBeLessThan(1e-9);
    expect((await second.snapshot().predict(rows)).labels).toEqual(whole.labels);
  });
});

test('a cosine center is the sum of its unit rows, at length 1', async () => {
  const { rows } = TABLES.cosine;
  const unit = (row) => row.map((value) => value / Math.hypot(...row));
  const { centers, labels } = await kmeans(rows, { clusters: 5, metric: 'cosine' });
  const sums = centers.map((center, i) =>
    center.map((_, col) => rows.reduce((sum, row, at) => sum + (labels[at] === i ? unit(row)[col] : 0), 0)),
  );
  expect(largestDifference(centers, sums.map(unit))).toBeLessThan(1e-6);
});

test('the length of a row changes nothing under cosine, nor its level under correlation', async () => {
  const { rows } = TABLES.correlation;
  const changes = fc.array(fc.tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: -99, max: 99 })), {
    minLength: 5,
  });
  const property = fc.asyncProperty(changes, fc.constantFrom('cosine', 'correlation'), async (own, metric) => {
    const changed = rows.map((row, at) => {
      const [power, level] = own[at % own.length];
      return row.map((value) => 10 ** power * (value + (metric === 'cosine' ? 0 : level)));
    });
    const options = { metric, init: [0, 60, 120].map((at) => rows[at]), m: 2, tolerance: 0, maxIterations: 5 };
    expect(largestDifference((await fcm(changed, options)).centers, (await fcm(rows, options)).centers)).toBeLessThan(
      1e-4,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
  const [center] = (await fcm(rows, { metric: 'correlation' })).centers;
  expect([center.reduce((a, b) => a + b), Math.hypot(...center) ** 2 / 6]).toEqual([
    expect.closeTo(0, 9),
    expect.closeTo(1, 9),
  ]);
});

describe('places', () => {
  test('have their lengths in kilometres, and a center across the date line', async () => {
    const model = await noiseFcm(
      [
        [0, 179.5],
        [0, -179.5],
      ],
      { clusters: 1, metric: 'geographic', delta: 1000 },
    );
    expect([model.centers[0][0], Math.abs(model.centers[0][1])]).toEqual([
      expect.closeTo(0, 6),
      expect.closeTo(180, 4),
    ]);
    expect([
      ...(
        await model.predict([
          [8.9, 180],
          [9.1, 180],
        ])
      ).labels,
    ]).toEqual([0, -1]);
  });

  test('are found by the names of their columns, in a fit and in a stream', async () => {
    const { rows } = TABLES.geographic;
    const records = rows.map(([Latitude, lng], at) => ({ lng, depth: at / 7, Latitude }));
    const model = await fcm(records, { metric: 'geographic' });
    expect(model).toMatchObject({
      features: ['Latitude', 'lng'],
      centers: (await fcm(rows, { metric: 'geographic' })).centers,
    });
    expect(model.warnings[0].message).toMatch(/Left out: "depth"/);
    write('places.jsonl', records.map((record) => JSON.stringify(record)).join('\n'));
    const stream = createStream({ metric: 'geographic' });
    stream.push(records);
    const { centers } = JSON.parse(softmeans('stream places.jsonl --metric geographic').stdout);
    expect(centers).toEqual(stream.snapshot().centers);
    expect(centers.every(([latitude]) => latitude < -10 && latitude > -40)).toBe(true);
  });
});

test.each([
  [
    [
      [1, 2],
      [0, 0],
      [2, 1],
    ],
    { metric: 'cosine' },
    /^Row 1 has no direction, since its values are all 0/,
  ],
  [
    [
      [1, 2, 3],
      [0.1, 0.1, 0.1],
      [3, 2, 1],
    ],
    { metric: 'correlation' },
    /^Row 1 has no direction, since its values are all the same/,
  ],
  [
    [
      [1, 2],
      [Number.POSITIVE_INFINITY, 0],
    ],
    { metric: 'cosine' },
    /holds Infinity/,
  ],
  [
    [
      [1, 2],
      [91, 0],
    ],
    { metric: 'geographic' },
    /^Row 1.* holds 91, but a latitude/,
  ],
  [[[1, 2, 3]], { metric: 'geographic' }, /a latitude and a longitude, but the data has 3/],
  [
    [
      [1, 2],
      [2, 1],
    ],
    { metric: 'correlation' },
    /3 features or more/,
  ],
  [
    [
      [1, 2],
      [2, 1],
    ],
    { metric: 'cosine', scale: 'zscore' },
    /directions, which cannot be scaled/,
  ],
  [
    [
      [1, 2],
      [2, 1],
    ],
    { metric: 'cosine', init: [[0, 0]] },
    /no direction/,
  ],
])('%j with %j is refused', async (rows, options, message) => {
  await expect(fcm(rows, { clusters: 1, ...options })).rejects.toEqual(refusal(message));
});

test('a row without a direction can be skipped, and opposite rows still give a center', async () => {
  const model = await kmeans(
    [
      [1, 0],
      [0, 0],
      [-1, 0],
    ],
    { clusters: 1, metric: 'cosine', missing: 'skip' },
  );
  expect([[...model.labels], Math.hypot(...model.centers[0])]).toEqual([[0, -1, 0], 1]);
  expect(model.warnings[0].message).toMatch(/values are all 0/);
});

test('loaded rows that a metric must load again say so', async () => {
  const loaded = await loadData(await readTable(caseFile('geo.csv')));
  expect((await fcm(loaded, { metric: 'cosine' })).warnings.map(({ code }) => code)).toContain('loaded-again');
  await loaded.close();
});
