import { describe, expect, test } from 'vitest';
import { agreement, fcm, fcs, rdvwkfc, wfcs } from '../../src/index.js';
import { blobs, createNormal, iris, largestDifference, rowsOf, squaredDistance, total } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';

const exact = { m: 2, scale: 'none', tolerance: 1e-11, maxIterations: 2000, backend: 'reference' };
const grandMean = [0, 1, 2, 3].map((j) => total(iris.map((row) => row[j])) / 150);

describe('fcs and wfcs', () => {
  test('with beta 0, fcs is fcm', async () => {
    expect(
      largestDifference((await fcs(iris, { ...exact, beta: 0 })).centers, (await fcm(iris, exact)).centers),
    ).toBeLessThan(1e-9);
  });

  test("wfcs is at a fixed point of the paper's equations, and a row inside a kernel belongs to it alone", async () => {
    const model = await wfcs(iris, { ...exact, beta: 0.5, alpha: 3 });
    const { centers, featureWeights } = model;
    const distance = (a, b) => total(a.map((value, j) => featureWeights[j] ** 3 * (value - b[j]) ** 2));
    const farthest = Math.max(...centers.map((center) => distance(center, grandMean)));
    const eta = centers.map(
      (center) =>
        ((0.5 / 4) * Math.min(...centers.filter((other) => other !== center).map((other) => distance(center, other)))) /
        farthest,
    );
    const beyond = iris.map((row) =>
      centers.map((center, i) => distance(row, center) - eta[i] * distance(center, grandMean)),
    );
    const u = beyond.map((gaps) =>
      gaps.map((gap) => (Math.min(...gaps) < 0 ? Number(gap < 0) : 1 / gap / total(gaps.map((other) => 1 / other)))),
    );
    expect(u.filter((shares) => shares.includes(1)).length).toBeGreaterThan(20);
    expect(largestDifference(rowsOf((await model.predict(iris)).memberships), u)).toBeLessThan(1e-7);
    const summed = (i, term) => total(iris.map((row, k) => u[k][i] ** 2 * term(row)));
    const next = centers.map((center, i) =>
      center.map((_, j) => summed(i, (row) => row[j] - eta[i] * grandMean[j]) / summed(i, () => 1 - eta[i])),
    );
    expect(largestDifference(centers, next)).toBeLessThan(1e-7);
    const deltas = grandMean.map((mean, j) =>
      total(centers.map((v, i) => summed(i, (row) => (row[j] - v[j]) ** 2 - eta[i] * (v[j] - mean) ** 2))),
    );
    const lift = Math.min(...deltas.filter((delta) => delta > 0)) - Math.min(...deltas);
    const shares = deltas.map((delta) => (delta + lift) ** (1 / (1 - 3)));
    expect(lift).toBeGreaterThan(0);
    expect(
      largestDifference(
        featureWeights,
        shares.map((share) => share / total(shares)),
      ),
    ).toBeLessThan(1e-7);
  });

  test.each(ALL_TARGETS)(
    'on %s, a constant feature gets no weight and noise the least, for either sign of alpha',
    async (target) => {
      const normal = createNormal(3);
      const data = blobs(300, 2, 3).data.map((row) => [...row, normal(), 5]);
      const { featureWeights: positive } = await wfcs(data, { alpha: 2, ...(await on(target)) });
      const { featureWeights: negative } = await wfcs(data, { alpha: -3, ...(await on(target)) });
      expect([positive[3], negative[3]]).toEqual([0, 0]);
      expect(positive[2]).toBeLessThan(Math.min(positive[0], positive[1]));
    },
  );
});

describe('rdvwkfc', () => {
  test("is at a fixed point of the paper's equations, with one center on the viewpoint", async () => {
    const options = { ...exact, sigma: 2, gamma: 100 };
    const { centers: anchors } = await rdvwkfc(iris, { ...options, maxIterations: 0 });
    const model = await rdvwkfc(iris, options);
    const { centers, featureWeights } = model;
    const kernel = (row, i, j) => Math.exp(-((row[j] - centers[i][j]) ** 2) / 8);
    const inverse = iris.map((row) =>
      centers.map((_, i) => 1 / total(row.map((_, j) => featureWeights[i][j] * (2 - 2 * kernel(row, i, j))))),
    );
    const u = inverse.map((row) => row.map((value) => (value > 1e20 ? 1 : value / total(row))));
    const importance = iris.map(
      (row, k) =>
        total(anchors.map((anchor, i) => u[k][i] * Math.exp(-Math.sqrt(squaredDistance(row, anchor)) / 2))) / 3,
    );
    const summed = (i, term) => total(iris.map((row, k) => importance[k] * u[k][i] ** 2 * term(row)));
    const next = centers.map((center, i) =>
      center.map((_, j) => summed(i, (row) => kernel(row, i, j) * row[j]) / summed(i, (row) => kernel(row, i, j))),
    );
    const shares = centers.map((center, i) =>
      center.map((_, j) => Math.exp((-100 * summed(i, (row) => 2 - 2 * kernel(row, i, j))) / 150)),
    );
    expect(largestDifference(centers, next.with(0, anchors[0]))).toBeLessThan(1e-7);
    expect(
      largestDifference(
        featureWeights,
        shares.map((own) => own.map((share) => share / total(own))),
      ),
    ).toBeLessThan(1e-7);
  });

  test('gamma does not depend on the number of rows', async () => {
    expect(
      largestDifference(
        (await rdvwkfc(iris, { weights: iris.map(() => 7) })).featureWeights,
        (await rdvwkfc(iris)).featureWeights,
      ),
    ).toBeLessThan(1e-4);
  });
});

test("wfcs keeps both axes of plain clusters in a plane, where the paper's weights erase one", async () => {
  const normal = createNormal(1);
  const truth = Array.from({ length: 1200 }, (_, row) => row % 12);
  const rows = truth.map((kind) => [(kind % 4) + 0.17 * normal(), Math.floor(kind / 4) + 0.17 * normal()]);
  const model = await wfcs(rows, { clusters: 12 });
  const paper = await wfcs(rows, { clusters: 12, damping: 1 });
  expect(agreement(model, truth).ari).toBeGreaterThan(0.95);
  expect(Math.min(...model.featureWeights)).toBeGreaterThan(0.4);
  expect(Math.min(...paper.featureWeights)).toBeLessThan(Math.min(...model.featureWeights));
  expect((await wfcs(rows, { clusters: 12, alpha: 4 })).centers).toEqual(paper.centers);
});
