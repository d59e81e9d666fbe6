import { tableFromArrays } from '@uwdata/flechette';
import { describe, expect, test } from 'vitest';
import { fcm, fit, InputError, kmeans } from '../../src/index.js';
import { codesOf, iris, largestDifference, toMatrix } from '../support/data.js';

const names = ['a', 'b', 'c', 'd'];
const records = iris.map(([a, b, c, d], row) => ({ name: `flower ${row}`, a, b, c, d }));

describe('every kind of data gives the same model', () => {
  const columns = Object.fromEntries(Object.keys(records[0]).map((key) => [key, records.map((record) => record[key])]));
  test.each([
    ['a matrix', toMatrix(iris)],
    ['typed rows', iris.map((row) => Float64Array.from(row))],
    ['records', records],
    ['an Arrow table', tableFromArrays(columns)],
    [
      'a row source',
      {
        features: names,
        async *chunks() {
          for (let row = 0; row < 150; row += 7) yield toMatrix(iris.slice(row, row + 7));
        },
      },
    ],
  ])('%s', async (_, data) => {
    const model = await fcm(data);
    const plain = await fcm(iris);
    expect([model.centers, model.labels]).toEqual([plain.centers, plain.labels]);
  });
});

describe('named columns', () => {
  test('text columns are left out with a warning', async () => {
    const model = await fcm(records);
    expect([model.features, codesOf(model)]).toEqual([names, ['ignored-columns']]);
  });

  test('features picks them in its own order, and predict matches them by name', async () => {
    const model = await fcm(records, { features: ['d', 'a'] });
    const picked = iris.map(([a, , , d]) => [d, a]);
    expect(model.centers).toEqual((await fcm(picked)).centers);
    for (const rows of [records, picked, { features: names, chunks: () => [toMatrix(iris)] }]) {
      expect((await model.predict(rows)).labels).toEqual(model.labels);
    }
  });

  test('a key that the first record lacks is a missing value, not a lost column', async () => {
    await expect(fcm([{ a: 1 }, ...records])).rejects.toMatchObject({ code: 'missing-value', row: 0, column: 'b' });
  });
});

describe('scaling', () => {
  const stretched = iris.map(([a, b, c, d]) => [1000 * a, b - 50, c / 1000, d]);

  test.each(['zscore', 'minmax'])("%s makes each column's unit irrelevant, and is kept for predict", async (scale) => {
    const model = await fcm(stretched, { scale });
    const plain = await fcm(iris, { scale });
    expect(model.labels).toEqual(plain.labels);
    expect(
      largestDifference(
        model.centers.map(([a]) => a / 1000),
        plain.centers.map(([a]) => a),
      ),
    ).toBeLessThan(1e-4);
    expect((await model.predict(stretched.slice(70, 73))).labels).toEqual(plain.labels.slice(70, 73));
  });

  test('the objective is in the units of the scaled data', async () => {
    const rows = [[0], [10], [20], [30]];
    const objective = async (scale) => (await kmeans(rows, { clusters: 1, scale })).objective;
    expect(await objective('none')).toBeCloseTo(500, 3);
    expect(await objective('zscore')).toBeCloseTo(4, 5);
    expect(await objective('minmax')).toBeCloseTo(500 / 900, 5);
  });
});

describe('bad input is refused before any device is touched', () => {
  const device = { createBuffer: () => expect.unreachable() };
  const once = [toMatrix(iris)].values();
  const changed = (row, values) => iris.with(row, values);

  test.each([
    ['missing-value', changed(3, [1, Number.NaN, 3, 4]), {}, /Row 3, column 1 .*missing: 'skip'/],
    [
      'out-of-range',
      changed(4, [1, 2, Number.POSITIVE_INFINITY, 4]),
      { missing: 'skip' },
      /Row 4, column 2 holds Infinity/,
    ],
    ['out-of-range', changed(4, [1e200, 2, 3, 4]), {}, /1e\+200/],
    ['not-a-number', changed(5, [1, 2, 3, '4']), {}, /Row 5, column 3 holds "4"/],
    ['not-a-number', records.with(9, { ...records[9], c: 'n/a' }), {}, /Row 9, column "c" holds "n\/a"/],
    ['ragged-rows', changed(6, [1, 2, 3]), {}, /Row 6 has 3 values, but row 0 has 4/],
    ['ragged-rows', changed(6, null), {}, /Row 6 is null/],
    ['no-rows', [], {}, /no rows/],
    ['no-rows', [[null], [null]], { missing: 'skip' }, /missing value/],
    ['no-features', [{ a: '1' }], {}, /"a"/],
    ['invalid-data', [1, 2, 3], {}, /\[\[1\], \[2\]\]/],
    ['invalid-data', 'iris.csv', {}, /"iris.csv"/],
    ['invalid-data', null, {}, /null/],
    ['invalid-data', { data: new Float32Array(5), rows: 2, cols: 3 }, {}, /5 long/],
    ['source-changed', { chunks: () => once }, {}, /same rows/],
    ['too-many-features', [Array(4097).fill(0)], { clusters: 1 }, /4,097 features/],
    ['too-many-clusters', [[1], [1], [2], [2]], { clusters: 3 }, /only 2 distinct rows/],
    ['too-many-clusters', [[1], [2], [3]], { weights: [1, 1, 0] }, /only 2 distinct rows with weight/],
    ['invalid-weights', iris, { weights: [1, 2] }, /2 weights for 150 rows/],
    ['invalid-weights', iris, { weights: iris.map((_, row) => (row === 8 ? -1 : 1)) }, /Row 8 has the weight -1/],
    ['invalid-weights', iris, { weights: iris.map(() => 0) }, /add up to zero/],
    ['unknown-column', records, { features: ['a', 'nme'] }, /Did you mean "name"/],
    ['unknown-option', iris, { maxIteration: 5 }, /Did you mean "maxIterations"/],
    ['unknown-option', iris, { constructor: 5 }, /"constructor"/],
    ['invalid-option', iris, { m: 1 }, /m is 1.*above 1/],
    ['invalid-option', iris, { m: 500 }, /at most 65/],
    ['invalid-option', iris, { clusters: 2.5 }, /whole number from 1 to 262144/],
    ['invalid-option', iris, { tolerance: Number.NaN }, /tolerance is NaN/],
    ['invalid-option', iris, { init: [iris[0]], clusters: 2 }, /1 center, but clusters is 2/],
    ['invalid-option', iris, { init: [[1, 2]] }, /2 values in center 0/],
    ['invalid-option', iris, { init: [[1, 2, Number.NaN, 4]] }, /NaN in center 0, column 2/],
    ['invalid-option', iris, { backend: 'simd' }, /device was given/],
  ])('%s (%#)', async (code, data, options, message) => {
    const error = await fcm(data, { device, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('an unknown algorithm gets a suggestion', async () => {
    await expect(fit('kmean', iris)).rejects.toThrow(/Did you mean "kmeans"/);
  });
});

describe('predict', () => {
  test('refuses rows of another width, and rows too far for f32', async () => {
    const model = await fcm(iris);
    await expect(model.predict([[1, 2]])).rejects.toMatchObject({ code: 'feature-mismatch' });
    await expect(model.predict([[1, 2, 3, 1e30]])).rejects.toMatchObject({ code: 'out-of-range', row: 0, column: 3 });
  });

  test('takes no rows, and gives a skipped row no membership', async () => {
    const model = await kmeans(iris, { init: [iris[0], iris[100]] });
    expect((await model.predict([])).labels).toHaveLength(0);
    const { labels, memberships } = await model.predict([iris[0], [1, null, 1, 1], iris[100]], { missing: 'skip' });
    expect([[...labels], [...memberships.data]]).toEqual([
      [0, -1, 1],
      [1, 0, 0, 0, 0, 1],
    ]);
  });
});
