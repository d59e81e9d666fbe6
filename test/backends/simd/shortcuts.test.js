// The kernels that do less work must give what the plain ones give.
import { expect, test } from 'vitest';
import { euclidean, pointPrototypes } from '../../../src/engine/passes.js';
import { fcm, kmeans } from '../../../src/index.js';
import { withRows } from '../../../src/rows/host-passes.js';
import { blobs, largestDifference, toMatrix } from '../../support/data.js';

function sweepOn(backend, rows, centers, rule) {
  const sample = {
    rows: rows.length,
    features: rows[0].length,
    values: Float64Array.from(rows.flat()),
    weights: new Float64Array(rows.length).fill(1),
  };
  const prototypes = pointPrototypes(Float64Array.from(centers.flat()), centers.length);
  return withRows(sample, centers.length, { backend, checkCancelled: async () => {} }, (session) =>
    session.sweep(euclidean(rule), prototypes),
  );
}

test.each([
  [3000, 64, 50, 1.5],
  [2001, 97, 61, 3],
  [2500, 130, 100, 0.001],
])('bounds change no label and no center: %i × %i, %i clusters, noise %f', async (size, features, clusters, noise) => {
  const { data } = blobs(size, features, 40, { noise });
  const options = { init: data.slice(100, 100 + clusters), tolerance: 0, maxIterations: 12 };
  // Rows that pass through from disk have no bounds.
  const bounded = await kmeans(data, options);
  const plain = await kmeans(data, { ...options, memoryLimit: 7 * size * features });
  expect(bounded.labels).toEqual(plain.labels);
  expect(largestDifference(bounded.centers, plain.centers)).toBeLessThan(1e-5);
  expect((await bounded.predict(data)).labels).toEqual(bounded.labels);
});

test.each([1.05, 1.2, 2])(
  'with m = %f, the weights that the sums leave out are under 1.1e-5 of each mass',
  async (m) => {
    const { data, means } = blobs(3000, 70, 30, { noise: 0.7 });
    // The last feature is 1, so its moment is the weight that was added. The mass has every weight.
    const [rows, centers] = [data, means].map((list) => list.map((row) => [...row, 1]));
    const { tallies, moments } = await sweepOn('simd', rows, centers, { name: 'fuzzy', m });
    const missing = Array.from(tallies[0], (mass, i) => 1 - moments[i * 71 + 70] / mass);
    expect(Math.max(...missing.map(Math.abs))).toBeLessThan(1.1e-5);
    const exact = await sweepOn('reference', rows, centers, { name: 'fuzzy', m });
    const meansOf = (sums) => sums.moments.map((moment, at) => moment / sums.tallies[0][Math.floor(at / 71)]);
    expect(largestDifference(meansOf({ tallies, moments }), meansOf(exact))).toBeLessThan(1e-4);
  },
);

test.each([9, 16])('%i tight clusters keep their scatter, also where two centers share one', async (clusters) => {
  const { data, means } = blobs(2000, 40, clusters, { noise: 1e-3 });
  const centers = means.with(0, data[1]);
  const [ours, exact] = await Promise.all(
    ['simd', 'reference'].map((backend) => sweepOn(backend, data, centers, { name: 'fuzzy', m: 2 })),
  );
  expect(
    largestDifference(
      ours.tallies[1].map((scatter, i) => scatter / exact.tallies[1][i]),
      centers.map(() => 1),
    ),
  ).toBeLessThan(1e-3);
});

test('the labels of a fit are those of predict, also on near ties', async () => {
  const rows = toMatrix(blobs(20000, 16, 3, { noise: 5 }).data.map((row) => row.map(Math.round)));
  const init = Array.from({ length: 12 }, (_, i) => Array.from({ length: 16 }, (_, j) => (i === j ? 1.1 : 0.1)));
  const model = await fcm(rows, { init, m: 10, maxIterations: 0 });
  expect((await model.predict(rows)).labels).toEqual(model.labels);
});
