// What k-medoids and fuzzy medoids find, with the whole matrix and without it.
import { describe, expect, test } from 'vitest';
import { agreement, assess, fuzzyMedoids, kmedoids, validity } from '../../../src/index.js';
import { describe as describeClusters } from '../../../src/report/index.js';
import { blobs, codesOf, createNormal, total } from '../../support/data.js';
import { manhattan, matrixOf, shiftedShapes } from '../../support/medoids.js';

const lossOf = (matrix, medoids) => total(matrix.map((row) => Math.min(...medoids.map((medoid) => row[medoid]))));

describe('k-medoids', () => {
  test.each([0, 1, 2, 3])('ends where no swap lowers the loss, on seed %i', async (seed) => {
    const { data } = blobs(60, 3, 7, { seed, noise: 0.8 });
    const matrix = matrixOf(data);
    const { medoids, centers, objective } = await kmedoids(data, { clusters: 2 + seed, metric: 'manhattan', seed });
    expect(centers.flat()).toEqual(medoids.flatMap((row) => data[row].map((value) => expect.closeTo(value, 6))));
    expect(objective).toBeCloseTo(lossOf(matrix, medoids), 3);
    const swapped = medoids.flatMap((_, place) => data.map((_, row) => lossOf(matrix, medoids.with(place, row))));
    expect(Math.min(...swapped)).toBeGreaterThan(objective - 1e-3);
  });

  test('of one cluster is the row nearest to all', async () => {
    const { data } = blobs(50, 2, 2);
    const sums = matrixOf(data).map(total);
    const { medoids } = await kmedoids(data, { clusters: 1, metric: 'manhattan' });
    expect(medoids).toEqual([sums.indexOf(Math.min(...sums))]);
  });

  test('warns where fewer rows differ than there are clusters', async () => {
    const metric = (x, y) => Math.abs(Math.sign(x[0]) - Math.sign(y[0]));
    const model = await kmedoids([[-3], [-2], [-1], [1], [2], [3]], { clusters: 3, metric });
    expect(codesOf(model)).toContain('coincident-centers');
  });
});

describe.each(['gower', 'euclidean', 'manhattan'])('under %s, a row that is mostly gaps is no medoid', (metric) => {
  test.each([
    [kmedoids, 300],
    [fuzzyMedoids, 300],
    [kmedoids, 3000],
  ])('%#', async (algorithm, rows) => {
    const { data, truth } = blobs(rows, 6, 3);
    const holed = data.map((row, at) =>
      [10 * truth[at], ...row].map((value, col) => (at % 10 === 0 && col > 0 ? Number.NaN : value)),
    );
    const { medoids } = await algorithm(holed, { clusters: 3, metric, missing: 'keep', memoryLimit: 2 ** 22 });
    expect(medoids.filter((row) => row % 10 === 0)).toEqual([]);
  });
});

describe('fuzzy medoids', () => {
  test('have the memberships of their definition', async () => {
    const { data } = blobs(90, 3, 3, { noise: 0.5 });
    const model = await fuzzyMedoids(data, { clusters: 3, metric: 'manhattan', m: 1.8 });
    const { memberships } = await model.predict([[0.1, 0.2, 0.3]]);
    const closeness = model.medoids.map((row) => manhattan([0.1, 0.2, 0.3], data[row]) ** (-1 / 0.8));
    expect([...memberships.data]).toEqual(closeness.map((own) => expect.closeTo(own / total(closeness), 5)));
  });

  test('stay apart on wide rows by default', async () => {
    const { data, truth } = blobs(300, 200, 5, { noise: 2 });
    const model = await fuzzyMedoids(data, { clusters: 5 });
    expect(new Set(model.medoids.map((row) => truth[row])).size).toBe(5);
  });

  test('warn of a given m that draws them together', async () => {
    const { data } = blobs(900, 6, 8, { noise: 0.8 });
    expect(codesOf(await fuzzyMedoids(data, { clusters: 8, m: 2 }))).toEqual(['coincident-centers']);
    expect(codesOf(await fuzzyMedoids(data, { clusters: 8 }))).toEqual([]);
  });
});

describe.each([kmedoids, fuzzyMedoids])('past the memory limit, %#', (algorithm) => {
  test('the loss is within 1% of that with the whole matrix', async () => {
    const { data } = blobs(4000, 5, 6, { noise: 0.5 });
    const options = { clusters: 6, ...(algorithm === fuzzyMedoids && { m: 1.3 }) };
    const whole = await algorithm(data, options);
    const sampled = await algorithm(data, { ...options, memoryLimit: 2 ** 22 });
    expect(sampled.objective / whole.objective).toBeLessThan(1.01);
    expect((await sampled.predict(data)).labels).toEqual(sampled.labels);
  });

  test('a far cluster of 12 rows in 40,000 is found', async () => {
    const { data, truth } = blobs(40000, 4, 3);
    const noise = createNormal(2);
    for (let row = 1000; row < 1012; row++) {
      data[row] = data[row].map(() => 2000 + noise());
      truth[row] = 3;
    }
    expect(agreement(await algorithm(data, { clusters: 4 }), truth).ari).toBeGreaterThan(0.999);
  });
});

describe("by the model's own distance", () => {
  const { series, truth } = shiftedShapes(90, 60);

  test("clusters: 'auto' finds the shapes", async () => {
    const model = await kmedoids(series, { metric: 'dtw', clusters: 'auto' });
    expect(agreement(model, truth).ari).toBe(1);
  });

  test('the silhouette is that of the matrix', async () => {
    const { data } = blobs(60, 3, 3, { noise: 0.7 });
    const matrix = matrixOf(data);
    const model = await kmedoids(data, { clusters: 3, metric: 'manhattan' });
    const widths = matrix.map((row, at) => {
      const means = [0, 1, 2].map((cluster) => {
        const own = row.filter((_, other) => other !== at && model.labels[other] === cluster);
        return total(own) / own.length;
      });
      const [own] = means.splice(model.labels[at], 1);
      return (Math.min(...means) - own) / Math.max(own, Math.min(...means));
    });
    const given = await kmedoids(matrix, { clusters: 3, metric: 'precomputed' });
    for (const { silhouette } of [await validity(model, data), await validity(given, matrix)])
      expect(silhouette).toBeCloseTo(total(widths) / 60, 4);
  });

  test('shapes are stable, and noise is not', async () => {
    const least = async (rows) => {
      const { stability } = await assess(await kmedoids(rows, { metric: 'dtw', clusters: 3 }), rows);
      return Math.min(...stability);
    };
    const noise = createNormal(1);
    expect(await least(series)).toBeGreaterThan(0.95);
    expect(await least(series.map((row) => row.map(noise)))).toBeLessThan(0.6);
  });

  test('a description starts from the medoid', async () => {
    const model = await kmedoids(series, { metric: 'dtw', clusters: 3 });
    const { clusters } = await describeClusters(model, series);
    expect(clusters.map(({ medoid }) => medoid)).toEqual(model.medoids);
  });
});
