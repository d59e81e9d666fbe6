import { describe, expect, test } from 'vitest';
import { entropyFcm, fisherFeatures, fit } from '../../../src/index.js';
import { iris, largestDifference, rowsOf, total } from '../../support/data.js';
import { dot, gram } from '../../support/kernels.js';

describe('fisherFeatures', () => {
  test('has the dot products of equation 6.2', async () => {
    const model = await entropyFcm(iris, { clusters: 2, nu: 3 });
    const shares = rowsOf((await model.predict(iris)).memberships);
    const mean = (of) => total(shares.map(of)) / shares.length;
    const means = [mean(([u]) => u), mean(([, u]) => u)];
    const score = (row) => row.map((u, i) => u / means[i]);
    const [a, b, d] = [
      [0, 0],
      [0, 1],
      [1, 1],
    ].map(([i, k]) => mean((row) => score(row)[i] * score(row)[k]));
    const kernel = (f, g) => (d * f[0] * g[0] - b * (f[0] * g[1] + f[1] * g[0]) + a * f[1] * g[1]) / (a * d - b * b);
    const features = rowsOf(await fisherFeatures(model, iris));
    expect(largestDifference(gram(dot, features), gram(kernel, shares.map(score)))).toBeLessThan(1e-9);
    expect(rowsOf(await fisherFeatures(model, iris.slice(0, 2), { basis: iris }))).toEqual(features.slice(0, 2));
  });

  test('gives NaN for a skipped row, and 0 for a cluster that no row belongs to', async () => {
    const model = await fit('kmeans', iris, { init: [iris[0], iris[60], iris[120]] });
    const features = await fisherFeatures(model, [iris[0], [1, null, 1, 1]], { missing: 'skip' });
    expect(rowsOf(features)).toEqual([
      [1, 0, 0],
      [Number.NaN, Number.NaN, Number.NaN],
    ]);
  });
});
