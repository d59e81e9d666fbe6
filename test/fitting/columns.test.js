import { describe, expect, test } from 'vitest';
import { normal } from '../../bench/accuracy/generated.js';
import { agreement, createStream, fcm, fit, kmeans, loadModel } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { blobs, codesOf, iris, largestDifference } from '../support/data.js';
import { refusal } from '../support/errors.js';

const random = createRandom(1);
const log = (value) => Math.sign(value) * Math.log1p(Math.abs(value));
const { data: points } = blobs(300, 3, 3, { noise: 0.3 });
const skewed = points.map(([x, y, z]) => ({ spend: Math.sinh(x), visits: y, debt: Math.sinh(z) }));
const reloaded = (model) => loadModel(JSON.parse(JSON.stringify(model)));

describe('log', () => {
  const byHand = skewed.map(({ spend, visits, debt }) => [log(spend), visits, log(debt)]);

  test.each(['fcm', 'pfcm', 'gustafson-kessel', 'kernel-fcm', 'cdibm'])(
    "in %s is a fit of the logarithms, with centers in the data's units",
    async (name) => {
      const model = await fit(name, skewed, { log: ['spend', 'debt'], scale: 'zscore' });
      const expected = await fit(name, byHand, { scale: 'zscore' });
      expect(model.labels).toEqual(expected.labels);
      const logged = model.centers.map(([spend, visits, debt]) => [log(spend), visits, log(debt)]);
      expect(largestDifference(logged, expected.centers)).toBeLessThan(1e-9);
      expect((await reloaded(model).predict(skewed)).labels).toEqual(model.labels);
      expect((await reloaded(model).predict(skewed.map(Object.values))).labels).toEqual(model.labels);
    },
  );

  test("leaves categories alone, and takes centers in the data's units", async () => {
    const rows = skewed.map((row, at) => ({ ...row, plan: 'ab'[at % 2] }));
    const model = await kmeans(rows, { log: true, encode: true });
    expect(model.centers.map((center) => center[3] + center[4])).toEqual(
      [1, 1, 1].map((one) => expect.closeTo(one, 5)),
    );
    expect((await reloaded(model).predict(rows)).labels).toEqual(model.labels);
    const again = await kmeans(rows, { ...model.params, init: model.centers, maxIterations: 0 });
    expect(again.labels).toEqual(model.labels);
  });

  test('comes before a direction, and keeps missing values', async () => {
    const counts = iris.map((row, at) => row.map((value, col) => (at % 9 === col ? Number.NaN : Math.exp(value))));
    const options = { metric: 'correlation', missing: 'keep' };
    const model = await fcm(counts, { ...options, log: true });
    const expected = await fcm(
      counts.map((row) => row.map(log)),
      options,
    );
    expect(largestDifference(model.centers, expected.centers)).toBeLessThan(1e-6);
    expect((await reloaded(model).predict(counts)).labels).toEqual(expected.labels);
  });

  test('names a stray by its own value', async () => {
    const rows = [...iris, [1e9, 3, 4, 1]];
    const { warnings } = await kmeans(rows, { log: true, clusters: 4 });
    expect(warnings.find(({ code }) => code === 'tiny-cluster').message).toMatch('is 1000000000');
  });
});

describe("scale: 'robust'", () => {
  test('divides by the range between the quartiles, as NumPy takes them', async () => {
    const rows = [1, 2, 4, 8, 16, 1000].map((value, at) => [value, at < 5 ? 0 : 6]);
    // The quartiles of the first column are 2.5 and 14. The second has none, and the deviation √5.
    const { frame } = await kmeans(rows, { clusters: 2, scale: 'robust' });
    expect(frame.scale).toEqual([expect.closeTo(11.5, 9), expect.closeTo(Math.sqrt(5), 9)]);
  });

  test('counts a row of weight 2 twice', async () => {
    const weights = iris.map((_, at) => 1 + (at % 3));
    const repeated = iris.flatMap((row, at) => Array(weights[at]).fill(row));
    const [first, second] = [await fcm(iris, { scale: 'robust', weights }), await fcm(repeated, { scale: 'robust' })];
    expect(largestDifference(first.frame.scale, second.frame.scale)).toBeLessThan(1e-9);
  });

  test('keeps a column that one wild row would flatten', async () => {
    const rows = Array.from({ length: 400 }, (_, at) => [8 * (at % 2) + normal(random) / 4, normal(random)]);
    const model = await kmeans([...rows, [1e5, 0]], { scale: 'robust', columnWeights: [9, 1] });
    expect(
      agreement(
        model.labels.slice(0, 400),
        rows.map((_, at) => at % 2),
      ).ari,
    ).toBe(1);
  });
});

describe('columnWeights', () => {
  test('of 9 equals a column that is three times as large, after scaling', async () => {
    const model = await fcm(skewed, { scale: 'minmax', columnWeights: { visits: 9 } });
    const { frame } = await fcm(skewed, { scale: 'minmax' });
    const byHand = skewed.map((row) =>
      Object.values(row).map((value, col) => ([1, 3, 1][col] * value) / frame.scale[col]),
    );
    expect(model.objective).toBeCloseTo((await fcm(byHand)).objective, 3);
    expect((await reloaded(model).predict(skewed)).labels).toEqual(model.labels);
  });

  test('takes a column of categories by its name', async () => {
    const rows = skewed.map((row, at) => ({ ...row, plan: 'ab'[Number(at % 7 < 3)] }));
    const model = await kmeans(rows, { clusters: 2, encode: true, columnWeights: { plan: 100 } });
    expect(
      agreement(
        model,
        rows.map(({ plan }) => plan),
      ).ari,
    ).toBe(1);
  });
});

test('the empty forms of log and columnWeights equal leaving them out', async () => {
  const expected = await fcm(skewed);
  for (const options of [{ log: false }, { log: [] }, { columnWeights: {} }])
    expect(await fcm(skewed, options)).toEqual(expected);
});

test.each([
  ['fcm', { log: ['spent'] }, /Did you mean "spend"/],
  ['fcm', { columnWeights: { spent: 2 } }, /Did you mean "spend"/],
  ['fcm', { columnWeights: { spend: 0 } }, /columnWeights/],
  ['fcm', { columnWeights: [1, 2] }, /each of 3 features/],
  ['fcm', { columnWeights: { spend: 2 }, metric: 'cosine' }, /these rows are directions/],
  ['fcm', { log: true, metric: 'hellinger' }, /these rows are counts/],
  ['fuzzy-kmodes', { log: true }, /categories/],
  ['spc', { scale: 'robust' }, /quartiles of all rows/],
])('%s refuses %j', (name, options, message) => expect(fit(name, skewed, options)).rejects.toThrow(refusal(message)));

test('a stream has no quartiles to scale by', () =>
  expect(() => createStream({ scale: 'robust' })).toThrow(refusal(/scale/)));

describe('a long tail', () => {
  const table = (draw) => Array.from({ length: 1500 }, (_, at) => ({ amount: draw(at), age: 40 + 5 * normal(random) }));
  const lognormal = () => Math.exp(4 + 1.3 * normal(random));

  test.each([
    ['upward', lognormal],
    ['downward', () => -lognormal()],
    ['of counts', () => Math.floor(lognormal() / 8)],
  ])('%s that decides the clusters is named, until log shortens it', async (_, draw) => {
    const rows = table(draw);
    const { warnings } = await kmeans(rows, { clusters: 4, scale: 'zscore' });
    expect(warnings).toContainEqual(expect.objectContaining({ code: 'long-tail', column: 'amount', option: 'log' }));
    expect(codesOf(await kmeans(rows, { clusters: 4, scale: 'zscore', log: true }))).toEqual([]);
  });

  test.each([0.03, 0.1, 0.2])('is not seen in a far group with %d of the rows', async (share) => {
    const rows = table(() => (random() < share ? 500 : 50) + 10 * normal(random));
    expect(codesOf(await kmeans(rows, { clusters: 2, scale: 'zscore' }))).toEqual([]);
  });
});
