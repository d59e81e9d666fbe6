import { describe, expect, test } from 'vitest';
import { sixShapes } from '../../../bench/accuracy/generated.js';
import { agreement, loadModel, oneClassPcm, outlierStability } from '../../../src/index.js';
import { blobs, iris, largestDifference, rowsOf, total } from '../../support/data.js';
import { dot, gaussian, gram, sharesOf } from '../../support/kernels.js';

const overlapping = blobs(600, 3, 3, { noise: 0.6 }).data;

describe('one-class-pcm', () => {
  test('follows table I and equation 28', async () => {
    const rows = iris.slice(0, 100);
    const unseen = iris.slice(100);
    const kernel = gaussian(1);
    const matrix = gram(kernel, rows);
    const distances = (u, values) => {
      const norm =
        dot(
          u,
          matrix.map((row) => dot(row, u)),
        ) /
        total(u) ** 2;
      return values.map((row) => 1 - (2 * dot(row, u)) / total(u) + norm);
    };
    let u = rows.map(() => 1);
    const eta = (0.5 * total(distances(u, matrix))) / rows.length;
    for (let step = 0; step < 6; step++) u = distances(u, matrix).map((distance) => Math.exp(-distance / eta));
    const expected = distances(u, gram(kernel, unseen, rows)).map((distance) => Math.exp(-distance / eta));
    const model = await oneClassPcm(rows, { sigma: 1, etaScale: 0.5, tolerance: 0, maxIterations: 6 });
    expect(model.params.eta).toBeCloseTo(eta, 6);
    expect(largestDifference(await sharesOf(model, unseen), expected)).toBeLessThan(1e-6);
  });

  test('rejects its rate, or goes by a threshold', async () => {
    expect((await oneClassPcm(overlapping)).outliers).toBe(60);
    expect((await oneClassPcm(overlapping, { rejectRate: 0.02 })).outliers).toBe(12);
    const model = await oneClassPcm(overlapping, { outlierThreshold: 0.3 });
    expect([...model.labels]).toEqual([...(await sharesOf(model, overlapping))].map((score) => (score > 0.3 ? 0 : -1)));
  });

  test('rejects rows that tie for the lowest score together, even past the rate', async () => {
    const far = Array.from({ length: 20 }, (_, row) => [100 * (row + 1), 0, 0, 0]);
    expect([...(await oneClassPcm([...iris, ...far], { rejectRate: 0.05 })).labels]).toEqual([
      ...iris.map(() => 0),
      ...far.map(() => -1),
    ]);
  });

  test.each([{}, { landmarks: 200 }])('connects six shapes, and labels new rows by them, with %j', async (options) => {
    const model = loadModel(
      JSON.parse(JSON.stringify(await oneClassPcm(sixShapes(0).rows, { sigma: 0.5, connect: true, ...options }))),
    );
    const { rows, truth } = sixShapes(1);
    const { labels, memberships } = await model.predict(rows);
    const kept = (_, row) => labels[row] >= 0 && truth[row] < 6;
    expect([model.clusters, memberships.cols, agreement(labels.filter(kept), truth.filter(kept)).accuracy]).toEqual([
      6, 6, 1,
    ]);
    expect(labels.filter(kept).length).toBeGreaterThan(220);
    expect(labels.filter((label, row) => label < 0 && truth[row] === 6).length).toBeGreaterThan(20);
    expect(rowsOf(memberships).every((shares, row) => labels[row] < 0 || shares[labels[row]] === total(shares))).toBe(
      true,
    );
  });

  test('connects rows that come in many copies', async () => {
    const chain = Array.from({ length: 600 }, (_, row) => [row % 10, row % 20 < 10 ? 0 : 30]);
    expect((await oneClassPcm(chain, { sigma: 1, connect: true, outlierThreshold: 0.3 })).sizes).toEqual([300, 300]);
  });

  test('finds no cluster where every row is an outlier', async () => {
    expect((await oneClassPcm(iris, { connect: true, outlierThreshold: 1 })).outliers).toBe(150);
  });
});

describe('outlierStability', () => {
  const rows = [...blobs(180, 2, 1, { noise: 1 }).data, ...blobs(20, 2, 1, { noise: 60, seed: 5 }).data];

  test('is high where outliers stand out, and lower where the kernel is too narrow to tell', async () => {
    const { mean, scores } = await outlierStability(rows, { sigma: 2, repeats: 6 });
    expect([scores.length, total(scores) / 6]).toEqual([6, mean]);
    expect(mean).toBeGreaterThan(0.6);
    expect((await outlierStability(rows, { sigma: 0.05, repeats: 6 })).mean).toBeLessThan(mean / 1.5);
  });

  test('splits a precomputed kernel by its rows and its columns', async () => {
    const { scores } = await outlierStability(gram(gaussian(1), iris), { kernel: 'precomputed', repeats: 3 });
    expect(scores).toEqual((await outlierStability(iris, { sigma: 1, repeats: 3 })).scores);
  });
});
