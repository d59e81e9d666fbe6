import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { normal } from '../../bench/accuracy/generated.js';
import { fcm, fit, kmeans, loadModel } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';
import { codesOf, iris } from '../support/data.js';
import { refusal } from '../support/errors.js';
import { ROOT } from '../support/shell.js';

const random = createRandom(1);
const KINDS = { basic: [20, 30], plus: [200, 35], pro: [900, 55] };

/** So many customers of each plan. */
function month(counts) {
  return Object.entries(counts).flatMap(([plan, count]) =>
    Array.from({ length: count }, () => ({
      spend: KINDS[plan][0] * Math.exp(normal(random) / 5),
      age: KINDS[plan][1] + 3 * normal(random),
      plan,
    })),
  );
}

const may = month({ basic: 200, plus: 100, pro: 50 });
const june = month({ pro: 180, basic: 60, plus: 120 });
const NAMES = ['Savers', 'Regulars', 'Stars'];
const first = await fcm(may, { encode: true, log: ['spend'], order: 'center' });
const named = await fcm(may, { init: first, names: NAMES });
const plansOf = ({ modes }) => modes.map(({ plan }) => plan.category);

describe('a model as init', () => {
  test('keeps its numbers, names and scaling, though columns and categories come in another order', async () => {
    const turned = june.map(({ spend, age, plan }, at) => ({ visits: at % 5, plan, age, spend }));
    for (const init of [named, JSON.parse(JSON.stringify(named)), loadModel(named.toBytes())]) {
      const model = await fcm(turned, { init });
      expect([plansOf(model), model.names, model.sizes]).toEqual([['basic', 'plus', 'pro'], NAMES, [60, 120, 180]]);
      expect(model.params).toMatchObject({ log: ['spend'], scale: 'zscore' });
      expect(codesOf(model)).toEqual([]);
    }
  });

  test('leaves params with which the fit can be repeated', async () => {
    const model = await kmeans(june, { init: named });
    expect((await kmeans(june, model.params)).centers).toEqual(model.centers);
  });

  test('takes a category that has gone, and a new one', async () => {
    const rows = june.map((row) => ({ ...row, plan: row.plan === 'pro' ? 'max' : row.plan }));
    expect(plansOf(await fcm(rows, { init: named }))).toEqual(['basic', 'plus', 'max']);
  });

  test('takes a new column if it is asked for, and says so', async () => {
    const rows = june.map((row) => ({ ...row, visits: 100 + normal(random) }));
    const model = await fcm(rows, { init: named, features: ['visits', 'spend', 'plan'] });
    expect([plansOf(model), codesOf(model)]).toEqual([['basic', 'plus', 'pro'], ['new-columns']]);
  });

  test('matches categories, and unnamed columns by position', async () => {
    const words = (rows) => rows.map(({ plan, spend }) => ({ plan, size: spend > 100 ? 'large' : 'small' }));
    const earlier = await fit('fuzzy-kmodes', words(may));
    const turned = words(june).map(({ plan, size }) => ({ size, plan }));
    expect((await fit('fuzzy-kmodes', turned, { init: earlier })).centers).toEqual(earlier.centers);
    const plain = await kmeans(iris, { metric: 'cosine' });
    expect((await kmeans(iris, { init: plain })).labels).toEqual(plain.labels);
  });

  test.each([
    [{}, june.map(({ age: _, ...rest }) => rest), /no column "age"/],
    [{ clusters: 4 }, june, /3 centers/],
    [{ names: ['a', 'b'] }, june, /names 2 clusters/],
  ])('refuses %j where it does not suit', (options, rows, message) =>
    expect(fcm(rows, { init: named, ...options })).rejects.toThrow(refusal(message)),
  );
});

describe('names', () => {
  test('are saved, and given with a row', async () => {
    const model = loadModel(JSON.parse(JSON.stringify(named)));
    expect(await model.predictRow({ spend: 950, age: 50, plan: 'pro' })).toMatchObject({ label: 2, name: 'Stars' });
  });

  test('follow their clusters through an order, and stand in warnings', async () => {
    const model = await fcm(june, { init: named, order: 'size' });
    expect([model.names, plansOf(model)]).toEqual([NAMES.toReversed(), ['pro', 'plus', 'basic']]);
    const { warnings } = await fcm(iris, { init: [iris[0], iris[0]], m: 2, names: ['this', 'that'] });
    expect(warnings[0].message).toMatch('Clusters 0 (this) and 1 (that)');
  });

  test.each([{ clusters: 'auto' }, { names: ['a', 'a'] }])('are refused with %j', (options) =>
    expect(fcm(iris, { names: ['a', 'b'], ...options })).rejects.toThrow(refusal(/names/)),
  );
});

describe.each([{}, { scale: 'zscore' }, { log: true, scale: 'zscore' }])(
  'unlike-training, after a fit with %j',
  (options) => {
    const warningsOn = async (rows, fitted = may) =>
      (await loadModel((await fcm(fitted, { features: ['spend', 'age'], ...options })).toBytes()).predict(rows))
        .warnings;
    const times = (factor) => june.map((row) => ({ ...row, spend: factor * row.spend }));
    const expected = [expect.objectContaining({ code: 'unlike-training', column: 'spend' })];

    test.each([
      ['in cents', times(100)],
      ['in thousands', times(0.001)],
      ['with one wild value', [...june, { spend: 1e6, age: 30 }]],
    ])('names the column of rows %s', async (_, rows) => expect(await warningsOn(rows)).toEqual(expected));

    test('is not hidden by a wild row in the fit', async () =>
      expect(await warningsOn(times(100), [...may, { spend: 1e7, age: 30 }])).toEqual(expected));

    test.each([
      ['the next month', june],
      ['one cluster', month({ basic: 80 })],
      ['one row', june.slice(0, 1)],
    ])('is quiet for %s', async (_, rows) => expect(await warningsOn(rows)).toEqual([]));
  },
);

test('a model of an earlier release predicts without that check', async () => {
  const model = loadModel(JSON.parse(readFileSync(join(ROOT, 'test/fixtures/fcm-format-1.json'), 'utf8')));
  expect((await model.predict([model.centers[0].map((value) => 1e4 * value)])).warnings).toEqual([]);
});
