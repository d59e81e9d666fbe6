import { describe, expect, test } from 'vitest';
import { fcm, fit, kmeans } from '../../src/index.js';
import { CASES } from '../support/cases.js';
import { blobs, rowsOf, toMatrix } from '../support/data.js';
import { refusal } from '../support/errors.js';

describe.each(CASES.filter(({ title, name }) => title === name))('$title', ({ name, adapt, categorical }) => {
  test('top gives the largest memberships with their clusters', async () => {
    const complete = adapt(blobs(90, 3, 3, { noise: 0.6 }).data);
    const rows = categorical ? complete : complete.with(5, complete[5].with(0, null));
    const model = await fit(name, rows, { missing: 'skip' });
    const [all, top, none] = await Promise.all([undefined, 2, 0].map((top) => model.predict(rows, { top })));
    const width = Math.min(2, model.clusters);
    expect([top.labels, none.labels, none.memberships.data.length]).toEqual([all.labels, all.labels, 0]);
    expect(rowsOf(top.memberships)).toEqual(
      rowsOf(all.memberships).map((row) => row.toSorted((a, b) => b - a).slice(0, width)),
    );
    for (const kind of all.typicalities ? ['memberships', 'typicalities'] : ['memberships']) {
      const shares = rowsOf(all[kind]);
      expect(rowsOf(top.clusters).map((clusters, row) => clusters.map((cluster) => shares[row][cluster] ?? 0))).toEqual(
        rowsOf(top[kind]),
      );
    }
    if (!categorical) expect(rowsOf(top.clusters)[5]).toEqual(new Array(width).fill(-1));
  });
});

test('top goes through many pieces, with skipped rows among them', async () => {
  const { data } = blobs(40000, 2, 5, { noise: 1 });
  const model = await fcm(data, { init: data.slice(0, 1000), m: 2, maxIterations: 0 });
  const rows = toMatrix(data);
  for (const row of [0, 16778, 39999]) rows.data[2 * row] = Number.NaN;
  const { labels, clusters } = await model.predict(rows, { top: 1, missing: 'skip' });
  expect(clusters.data).toEqual(labels);
  expect(labels).toEqual(model.labels.map((label, row) => (Number.isNaN(rows.data[2 * row]) ? -1 : label)));
});

test('a result that is too large for one array is refused, with top as the remedy', async () => {
  const init = Array.from({ length: 1024 }, (_, at) => [at]);
  const model = await kmeans(init, { init, maxIterations: 0 });
  const many = { data: new Float32Array(4200000), rows: 4200000, cols: 1 };
  const error = await model.predict(many).catch((thrown) => thrown);
  expect([error, error.option]).toEqual([refusal(/top: 1/, 'result-too-large'), 'top']);
});

test.each([
  ['kmeans', {}],
  ['entropy-fcm', { nu: 0.01 }],
])('among the equal memberships of %s, the nearer cluster comes first', async (name, options) => {
  const init = [[0], [10], [20], [30]];
  const model = await fit(name, init, { init, ...options });
  const { clusters } = await model.predict([[30], [9], [19]], { top: 3 });
  expect(rowsOf(clusters)).toEqual([
    [3, 2, 1],
    [1, 0, 2],
    [2, 1, 3],
  ]);
});
