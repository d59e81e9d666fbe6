// The search for neighbours and the sparse product against their definitions, on every back end.
import { describe, expect, test } from 'vitest';
import { openGraph } from '../../../src/backends/open-for-work.js';
import { pointsFrom } from '../../../src/data/subsets.js';
import { createRandom } from '../../../src/math/random.js';
import { blobs, largestDifference, squaredDistance, total } from '../../support/data.js';
import { ALL_TARGETS, on } from '../../support/devices.js';

const pointsOf = (rows) => pointsFrom(rows, rows[0].length);

describe.each(ALL_TARGETS)('on %s', (target) => {
  async function using(use) {
    const graph = await openGraph(2 ** 26, async () => {}, { backend: 'auto', ...(await on(target)) }, []);
    return graph.attempt(use).finally(() => graph.close());
  }

  test.each([
    [1, 1, 1, 1],
    [301, 333, 2, 16],
    [70, 9, 37, 9],
    [33, 1500, 5, 257],
  ])('%i queries find among %i targets of %i features the nearest %i', async (queries, targets, features, k) => {
    const [x, y] = [queries, targets].map((rows, seed) => blobs(rows, features, 3, { seed, noise: 0.5 }).data);
    const { indices, distances } = await using((graph) => graph.neighbours(pointsOf(x), pointsOf(y), k));
    const all = x.map((row) => y.map((other) => squaredDistance(row, other)));
    const nearest = all.flatMap((own) => own.toSorted((a, b) => a - b).slice(0, k));
    const named = Array.from(indices, (other, at) => all[Math.floor(at / k)][other]);
    for (const found of [distances, named]) expect(largestDifference(found, nearest)).toBeLessThan(1e-5 * features);
    expect(x.map((_, row) => new Set(indices.subarray(row * k, (row + 1) * k)).size)).toEqual(x.map(() => k));
  });

  test('of targets that are equally far, the earlier is nearer', async () => {
    const targets = Array.from({ length: 40 }, (_, at) => [at % 2]);
    const { indices } = await using((graph) => graph.neighbours(pointsOf([[1]]), pointsOf(targets), 3));
    expect([...indices]).toEqual([1, 3, 5]);
  });

  test('on a grid, where many are equally far and most boxes of a tree are passed over', async () => {
    const random = createRandom(2);
    const rows = Array.from({ length: 1500 }, () => [Math.floor(40 * random()), Math.floor(25 * random())]);
    const far = [[-900, 3], ...rows.slice(0, 99)];
    const nearest = (row) => {
      const gaps = rows.map((other) => squaredDistance(row, other));
      return [...rows.keys()].sort((a, b) => gaps[a] - gaps[b] || a - b).slice(0, 7);
    };
    const points = pointsOf(rows);
    for (const [asked, queries] of [
      [rows, points],
      [far, pointsOf(far)],
    ]) {
      const { indices } = await using((graph) => graph.neighbours(queries, points, 7));
      expect([...indices]).toEqual(asked.flatMap(nearest));
    }
  });

  test.each([
    [1100, 1100, 5, 3],
    [7, 300, 1, 1],
  ])('a sparse matrix of %i × %i times %i columns, %i times', async (rows, inner, columns, times) => {
    const random = createRandom(1);
    const entries = Array.from({ length: rows }, (_, row) =>
      Array.from({ length: row % 6 }, () => [Math.floor(inner * random()), random() / 3]),
    );
    const sparse = {
      starts: Int32Array.from({ length: rows + 1 }, (_, row) => entries.slice(0, row).flat().length),
      columns: Int32Array.from(entries.flat(), ([column]) => column),
      values: Float64Array.from(entries.flat(), ([, value]) => value),
    };
    const dense = blobs(inner, columns, 3).data;
    let expected = dense;
    for (let time = 0; time < times; time++)
      expected = entries.map((own) => dense[0].map((_, j) => total(own.map(([at, value]) => value * expected[at][j]))));
    const { values } = await using((graph) => graph.sparseProduct(sparse, pointsOf(dense), times));
    expect(largestDifference(values, expected.flat())).toBeLessThan(1e-5);
  });
});
