import { determinant, inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import {
  agreement,
  competitive,
  entropyFcm,
  fcm,
  fit,
  gathGeva,
  gustafsonKessel,
  kmeans,
  sequential,
} from '../../src/index.js';
import {
  blobs,
  codesOf,
  createNormal,
  iris,
  largestDifference,
  rowsOf,
  squaredDistance,
  total,
} from '../support/data.js';

const init = [iris[0], iris[60], iris[120]];

describe('entropy-fcm', () => {
  test.each([false, true])('is at a fixed point of its equations, with clusterSizes %s', async (clusterSizes) => {
    const model = await entropyFcm(iris, {
      nu: 0.8,
      clusterSizes,
      tolerance: 1e-10,
      maxIterations: 3000,
      backend: 'reference',
    });
    const alpha = model.priors ?? [1, 1, 1];
    const affinities = iris.map((row) =>
      model.centers.map((center, i) => alpha[i] * Math.exp(-squaredDistance(row, center) / 0.8)),
    );
    const u = affinities.map((row) => row.map((value) => value / total(row)));
    const masses = [0, 1, 2].map((i) => total(u.map((shares) => shares[i])));
    const centers = masses.map((mass, i) =>
      [0, 1, 2, 3].map((j) => total(iris.map((row, k) => u[k][i] * row[j])) / mass),
    );
    expect(largestDifference(model.centers, centers)).toBeLessThan(1e-8);
    expect(largestDifference(alpha, clusterSizes ? masses.map((mass) => mass / 150) : [1, 1, 1])).toBeLessThan(1e-8);
    expect(model.objective).toBeCloseTo(-0.8 * total(affinities.map((row) => Math.log(total(row)))), 8);
  });

  test('learned sizes keep a small cluster from eating into a large one', async () => {
    const normal = createNormal(1);
    const data = Array.from({ length: 4000 }, (_, row) => [(row % 10 === 0 ? 3 : 0) + normal()]);
    const options = { init: [[0], [3]], nu: 2 };
    expect(
      largestDifference((await entropyFcm(data, { ...options, clusterSizes: true })).priors, [0.9, 0.1]),
    ).toBeLessThan(0.02);
    expect((await entropyFcm(data, options)).sizes[1]).toBeGreaterThan(800);
  });
});

describe('the row-by-row algorithms', () => {
  test('on-line competitive learning steps after each row', async () => {
    // Each center starts with the inertia of two rows. The first then takes in 1 and 4, and so wins the 6 too.
    const model = await competitive([[1], [4], [6], [12]], {
      init: [[0], [11]],
      maxIterations: 1,
      backend: 'reference',
    });
    expect(largestDifference(model.centers, [(1 + 4 + 6) / 5, (2 * 11 + 12) / 3])).toBeLessThan(1e-12);
  });

  test('batch competitive learning goes a share of the way to the means', async () => {
    const options = { mode: 'batch', learningRate: 0.25, init: [[0], [11]], maxIterations: 1 };
    expect(largestDifference((await competitive([[1], [4], [6], [12]], options)).centers, [0.625, 10.5])).toBeLessThan(
      1e-6,
    );
  });

  test('sequential c-means moves the centers as each row changes sides', async () => {
    // The means are 0 and 8 after one pass. In the next, 3 goes over at once, and that takes 5 along.
    const options = { init: [[0], [3]], maxIterations: 2, backend: 'reference' };
    const data = [[0], [3], [5], [16]];
    expect(largestDifference((await sequential(data, options)).centers, [8 / 3, 16])).toBeLessThan(1e-12);
    expect(largestDifference((await kmeans(data, options)).centers, [1.5, 10.5])).toBeLessThan(1e-12);
  });

  test('fuzzy sequential c-means ends where fcm does', async () => {
    const options = { init, m: 2, tolerance: 1e-8, backend: 'reference' };
    expect(
      largestDifference((await sequential(iris, options)).centers, (await fcm(iris, options)).centers),
    ).toBeLessThan(1e-6);
  });
});

describe('gustafson-kessel', () => {
  const normal = createNormal(2);
  const truth = Array.from({ length: 600 }, (_, row) => row % 2);
  const cigars = truth.map((side) => [2 * normal(), 0.15 * normal() + side]).map(([x, y]) => [x + y, x - y]);

  test('parts two long clusters that fcm cuts across', async () => {
    expect(agreement(await fcm(cigars, { clusters: 2 }), truth).accuracy).toBeLessThan(0.7);
    expect(agreement(await gustafsonKessel(cigars, { clusters: 2 }), truth).accuracy).toBeGreaterThan(0.99);
  });

  test('has the fuzzy covariances, and their distances of volume 1', async () => {
    const model = await gustafsonKessel(cigars, { clusters: 2, m: 2, tolerance: 1e-9, backend: 'reference' });
    const u = rowsOf((await model.predict(cigars)).memberships);
    const gaps = model.centers.map((center) => cigars.map((row) => [row[0] - center[0], row[1] - center[1]]));
    const covariances = gaps.map((own, i) =>
      [0, 1].map((j) =>
        [0, 1].map(
          (k) =>
            total(own.map((gap, row) => u[row][i] ** 2 * gap[j] * gap[k])) / total(u.map((shares) => shares[i] ** 2)),
        ),
      ),
    );
    expect(largestDifference(model.covariances, covariances)).toBeLessThan(1e-7);
    const distances = covariances.map(([[a, b], [, d]], i) =>
      gaps[i].map(([x, y]) => (d * x * x - 2 * b * x * y + a * y * y) / Math.sqrt(a * d - b * b)),
    );
    expect(
      largestDifference(
        u.map(([first]) => first),
        distances[0].map((own, row) => 1 / (1 + own / distances[1][row])),
      ),
    ).toBeLessThan(1e-6);
  });

  test.each([4, 5])('finds every entry of a covariance of %d features', async (features) => {
    const { data } = blobs(50, features, 7);
    const { covariances, centers } = await gustafsonKessel(data, {
      clusters: 1,
      scale: 'minmax',
      backend: 'reference',
    });
    const [mean] = centers;
    const expected = mean.map((a, j) => mean.map((b, k) => total(data.map((row) => (row[j] - a) * (row[k] - b))) / 50));
    expect(largestDifference(covariances, expected)).toBeLessThan(1e-10);
  });

  test('a singular covariance gives a finite result and a warning, and a constant column neither harms nor warns', async () => {
    const plain = await gustafsonKessel(iris, { init });
    const flat = await gustafsonKessel(iris.map((row) => [...row, row[0] + row[1]]));
    expect([flat.centers.flat().every(Number.isFinite), codesOf(flat)]).toEqual([true, ['singular-covariance']]);
    const extend = (rows) => rows.map((row) => [7, ...row]);
    const constant = await gustafsonKessel(extend(iris), { init: extend(init) });
    expect([constant.labels, constant.warnings]).toEqual([plain.labels, []]);
  });

  test('refuses more features than its limit', async () => {
    await expect(gustafsonKessel(blobs(9, 129, 3).data)).rejects.toThrow(/at most 128/);
  });
});

describe('rows of counts', () => {
  const counts = [
    [9, 1, 0],
    [40, 60, 0],
  ];

  test('the Hellinger center is the mean of the roots, scaled to length 1, then squared', async () => {
    const roots = [Math.sqrt(0.9) + Math.sqrt(0.4), Math.sqrt(0.1) + Math.sqrt(0.6), 0].map((root) => root ** 2);
    const model = await kmeans(counts, { clusters: 1, metric: 'hellinger' });
    expect(
      largestDifference(
        model.centers,
        roots.map((square) => square / total(roots)),
      ),
    ).toBeLessThan(1e-6);
  });

  test('the KL center is the mean of the smoothed rows, and the objective their divergence from it', async () => {
    const rows = [
      [0.9, 0.1, 0],
      [0.4, 0.6, 0],
    ].map((row) => row.map((share) => 0.7 * share + 0.1));
    const center = rows[0].map((share, j) => (share + rows[1][j]) / 2);
    const model = await kmeans(counts, { clusters: 1, metric: 'kl', smoothing: 0.3 });
    expect(largestDifference(model.centers, center)).toBeLessThan(1e-6);
    expect(model.objective).toBeCloseTo(
      total(rows.flatMap((row) => row.map((share, j) => share * Math.log(share / center[j])))),
      5,
    );
  });

  describe.each(['kl', 'hellinger'])('under %s', (metric) => {
    test.each(['kmeans', 'fcm', 'entropy-fcm', 'noise-fcm'])("%s is blind to a row's total", async (name) => {
      const [model, longer] = [iris, iris.map((row, at) => row.map((value) => value * 2 ** (at % 9)))].map((rows) =>
        fit(name, rows, { metric }),
      );
      expect(await longer).toEqual(await model);
      expect(largestDifference((await model).centers.map(total), [1, 1, 1])).toBeLessThan(1e-5);
    });

    test('noise-fcm has the memberships of its formula, and rejects a row of other shares', async () => {
      const rows = [...iris, [1, 0, 0, 30]];
      const model = await fit('noise-fcm', rows, {
        metric,
        m: 2,
        delta: 0.3,
        smoothing: metric === 'kl' ? 0.1 : undefined,
      });
      const shares = iris[0].map((value) => value / total(iris[0]));
      const term = {
        kl: (share, center) => (0.9 * share + 0.025) * Math.log((0.9 * share + 0.025) / center),
        hellinger: (share, center) => (Math.sqrt(share) - Math.sqrt(center)) ** 2,
      }[metric];
      const near = model.centers.map((center) => 1 / total(shares.map((share, j) => term(share, center[j]))));
      const expected = near.map((own) => own / (total(near) + 1 / 0.3 ** 2));
      expect(largestDifference((await model.predictRow(iris[0])).memberships, expected)).toBeLessThan(1e-3);
      expect([model.labels.at(-1), model.outliers]).toEqual([-1, 1]);
    });

    test('a negative count and an empty row are refused by name, also in predict', async () => {
      await expect(
        kmeans(
          [
            { a: 1, b: 2 },
            { a: 1, b: -2 },
          ],
          { metric, clusters: 1 },
        ),
      ).rejects.toThrow(/Row 1, column "b" holds -2/);
      await expect((await kmeans(iris, { metric })).predict([[0, 0, 0, 0]])).rejects.toThrow(/Row 0.*no distribution/);
    });
  });
});

describe('gath-geva', () => {
  test.each([2, 1.5])('has the memberships of its Gaussians, and their moments, at m = %d', async (m) => {
    const model = await gathGeva(iris, {
      m,
      shrinkage: 0,
      tolerance: 1e-10,
      maxIterations: 2000,
      backend: 'reference',
    });
    const shares = rowsOf((await model.predict(iris, { backend: 'reference' })).memberships);
    const gapOf = (row, i) => Matrix.rowVector(row.map((value, j) => value - model.centers[i][j]));
    const expected = iris.map((row) => {
      const densities = model.covariances.map((covariance, i) => {
        const distance = gapOf(row, i).mmul(inverse(covariance)).dot(gapOf(row, i));
        return ((model.priors[i] * Math.exp(-distance / 2)) / Math.sqrt(determinant(covariance))) ** (1 / (m - 1));
      });
      return densities.map((density) => density / total(densities));
    });
    expect(largestDifference(shares, expected)).toBeLessThan(1e-6);
    for (const [i, covariance] of model.covariances.entries()) {
      const mass = total(shares.map((own) => own[i]));
      const scatter = total(iris.map((row, at) => shares[at][i] * gapOf(row, i).get(0, 0) * gapOf(row, i).get(0, 2)));
      expect(model.priors[i]).toBeCloseTo(mass / 150, 6);
      expect(covariance[0][2]).toBeCloseTo(scatter / mass, 6);
    }
  });

  test('finds a small tight cluster beside a large wide one, which fcm cuts', async () => {
    const normal = createNormal(1);
    const truth = Array.from({ length: 1000 }, (_, row) => Number(row % 10 === 0));
    const rows = truth.map((small) => (small ? [5 + 0.3 * normal(), 0.3 * normal()] : [1.5 * normal(), normal()]));
    const model = await gathGeva(rows, { clusters: 2 });
    expect(agreement(model, truth).ari).toBeGreaterThan(0.95);
    expect(Math.min(...model.priors)).toBeCloseTo(0.1, 1);
    expect(agreement(await fcm(rows, { clusters: 2 }), truth).ari).toBeLessThan(0.7);
  });

  test('stays sound with fewer rows in a cluster than features, and with a constant and a copied column', async () => {
    const { data, truth } = blobs(60, 40, 3, { noise: 0.5 });
    const widen = (rows) => rows.map((row) => [...row, 7, row[0]]);
    const model = await gathGeva(widen(data), { clusters: 3 });
    expect(agreement(model, truth).ari).toBe(1);
    const unseen = blobs(300, 40, 3, { noise: 0.5 });
    expect(agreement((await model.predict(widen(unseen.data))).labels, unseen.truth).ari).toBeGreaterThan(0.95);
  });
});
