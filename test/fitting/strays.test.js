// One wild row: the possibilistic algorithms leave it out, and the others name the cluster that it takes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blobsAround, randomCenters } from '../../bench/accuracy/blobs.js';
import { fcm, fit, kmeans, loadData, noiseFcm } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { CASES } from '../support/cases.js';
import { codesOf, createNormal, largestDifference, rowsOf } from '../support/data.js';
import { BACKENDS, on } from '../support/devices.js';
import { ROOT } from '../support/shell.js';

const { matrix, centers } = blobsAround(randomCenters(5, 4, 15, 3), () => 100, 1, 3);
const clean = rowsOf(matrix);
const sorted = (model) => model.centers.toSorted((a, b) => a[0] - b[0]);
const warningOf = (model, code) => model.warnings.find((warning) => warning.code === code);

describe('a possibilistic fit', () => {
  const RESISTING = CASES.filter(({ name, title, tags, lengths }) => name === title && tags.resistsOutliers && lengths);
  const strays = fc.array(fc.tuple(fc.nat(3), fc.constantFrom(200, -300, 9999, 1e7)), { minLength: 1, maxLength: 5 });

  test.each(RESISTING)('of $name is the same with a few wild values as without their rows', ({ name }) =>
    fc.assert(
      fc.asyncProperty(strays, fc.boolean(), fc.constantFrom('none', 'zscore'), async (cells, hasStart, scale) => {
        const options = { clusters: 5, scale, ...(hasStart && { init: centers }) };
        const wild = cells.map(([col, value], at) => clean[at].with(col, value));
        const model = await fit(name, [...clean, ...wild], options);
        expect(largestDifference(sorted(model), sorted(await fit(name, clean, options)))).toBeLessThan(0.01);
        expect(warningOf(model, 'stray-rows')).toMatchObject({
          row: clean.length,
          message: expect.stringMatching(`^${wild.length} row`),
        });
        // By default, fpcm rejects no row.
        if (name !== 'fpcm') expect([...model.labels.subarray(clean.length)]).toEqual(wild.map(() => -1));
      }),
      { seed: 1, numRuns: 6 },
    ),
  );

  test.each(BACKENDS)('on %s finds the penguins beside a typo that would crush its column', async (target) => {
    const birds = JSON.parse(readFileSync(join(ROOT, 'node_modules/vega-datasets/data/penguins.json'), 'utf8'));
    birds[10]['Beak Length (mm)'] *= 10;
    const model = await noiseFcm(birds, {
      scale: 'zscore',
      missing: 'skip',
      rejectRate: 0.01,
      order: 'size',
      ...(await on(target)),
    });
    expect(largestDifference(model.sizes, [132, 121, 86])).toBeLessThanOrEqual(2);
    expect([model.labels[10], warningOf(model, 'stray-rows').row]).toEqual([-1, 10]);
  });

  test('finds a stray among many loaded rows, with weights and missing values', async () => {
    const large = blobsAround(centers, () => 8000, 1, 1).matrix;
    large.data[4 * 30001 + 2] = 5000;
    large.data[4 * 7] = Number.NaN;
    const loaded = await loadData(large, { missing: 'keep', weights: new Float64Array(large.rows).fill(3) });
    const model = await noiseFcm(loaded, { clusters: 5 });
    await loaded.close();
    expect([model.labels[30001], codesOf(model)]).toEqual([-1, ['loaded-again', 'stray-rows']]);
  });

  test.each([
    ['a small far cluster of varied rows', rowsOf(blobsAround([[300, 0, 0, 0]], () => 12, 1, 1).matrix), {}],
    ['a far row that a given center expects', [[300, 0, 0, 0]], { init: [...centers, [300, 0, 0, 0]] }],
  ])('keeps %s', async (_, far, options) => {
    const model = await noiseFcm([...clean, ...clean, ...far], { clusters: 6, ...options });
    expect([warningOf(model, 'stray-rows'), model.sizes[model.labels.at(-1)]]).toEqual([undefined, far.length]);
  });

  test('gives no center to the end of a tail that has no gap', async () => {
    const tail = Array.from({ length: 9 }, (_, at) => clean[at].with(at % 4, 40 * 2 ** at));
    const model = await noiseFcm([...clean, ...tail], { clusters: 5 });
    expect(
      largestDifference(
        sorted(model),
        centers.toSorted((a, b) => a[0] - b[0]),
      ),
    ).toBeLessThan(0.5);
  });

  test('finds no strays in the tails of skewed columns', async () => {
    const normal = createNormal(1);
    const rows = Array.from({ length: 3000 }, () => [0, 1, 2].map(() => Math.exp(normal())));
    expect(codesOf(await noiseFcm(rows))).not.toContain('stray-rows');
  });
});

describe('a tiny cluster', () => {
  const records = (rows) => rows.map(([a, b, c, d]) => ({ a, b, c, d }));
  const totals = clean[0].map((_, col) => clean.reduce((sum, row) => sum + Math.abs(row[col]), 0));

  test.each(['kmeans', 'fcm', 'entropy-fcm', 'gath-geva', 'sequential', 'fcs'])(
    'of %s is named with its row and its value',
    async (name) => {
      const model = await fit(name, records(clean.with(7, clean[7].with(2, 9999))), {
        clusters: 6,
        scale: 'none',
        order: 'size',
      });
      expect(warningOf(model, 'tiny-cluster')).toMatchObject({
        row: 7,
        column: 'c',
        message: expect.stringMatching(
          /Cluster 5 has only 1 row \(row 7\)\. At its center, column "c" is [\d.]{4,}, against/,
        ),
      });
    },
  );

  test.each([
    ['a row of totals', [totals]],
    ['a code for a missing value', clean.slice(0, 20).map((row) => row.with(1, -999))],
  ])('shows %s', async (_, odd) => {
    expect(warningOf(await fcm([...clean, ...odd], { clusters: 6 }), 'tiny-cluster')).toMatchObject({
      row: clean.length,
    });
  });

  test('of categories is named with the answers that set it apart', async () => {
    const rows = [...Array(40).fill(['a', 'x']), ...Array(40).fill(['b', 'y']), ['typo', 'z']];
    expect(warningOf(await fit('fuzzy-kmodes', rows), 'tiny-cluster').message).toMatch(
      /\(row 80\)\. At its center, column 0 is "typo"/,
    );
  });

  test.each([
    ['among the others', rowsOf(blobsAround([[0, 0, 0, 20]], () => 4, 1, 1).matrix), {}],
    ['far away, but of many varied rows', rowsOf(blobsAround([[400, 0, 0, 0]], () => 15, 1, 1).matrix), {}],
    ['of one row that weighs as much as a cluster', [[400, 0, 0, 0]], { weights: [...clean.map(() => 1), 100] }],
  ])('is honest if it is %s', async (_, small, options) => {
    const model = await kmeans([...clean, ...small], { init: [...centers, small[0]], scale: 'none', ...options });
    expect([model.sizes[5], codesOf(model)]).toEqual([small.length, []]);
  });

  test('is not reported among a thousand clusters of skewed rows', async () => {
    const random = createRandom(1);
    const rows = Array.from({ length: 6000 }, () => [0, 1].map(() => -Math.log(1 - random())));
    const model = await kmeans(rows, { clusters: 1000, effort: 'quick' });
    expect([Math.min(...model.sizes), codesOf(model)]).toEqual([1, []]);
  });
});
