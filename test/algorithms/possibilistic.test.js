import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { agreement, epcm, fcm, fit, fpcm, ifpcm, ivifpcm, noiseFcm, pcm, sparsePcm } from '../../src/index.js';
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
import { BACKENDS, on } from '../support/devices.js';
import { refusal } from '../support/errors.js';

const { data, means } = blobs(240, 4, 3);
const far = [9, 9, 9, 9];

describe.each(BACKENDS)('on %s', (target) => {
  const run = async (name, rows, options) => {
    const model = await fit(name, rows, { ...options, ...(await on(target)) });
    const { memberships, typicalities } = await model.predict(rows, await on(target));
    const distances = rows.map((row) => model.centers.map((center) => squaredDistance(row, center)));
    return { model, distances, u: rowsOf(memberships), t: rowsOf(typicalities) };
  };

  test.each([
    ['pcm', { m: 3 }, (D, { eta }, i) => 1 / (1 + Math.sqrt(D / eta[i]))],
    ['entropy-pcm', {}, (D, { eta }, i) => Math.exp(-D / eta[i])],
    ['pfcm', { b: 4, eta: 1.5 }, (D, { gamma }, i) => 1 / (1 + ((4 * D) / gamma[i]) ** 2)],
    ['sparse-pcm', { alpha: 0.05 }, (D, { mu }, i) => Math.min(1, Math.max(0.05, mu[i] / D))],
    ['noise-fcm', { delta: 0.7 }, (D, _, __, all) => 1 / D / (1 / 0.49 + total(all.map((other) => 1 / other)))],
  ])('the typicalities of %s follow its formula', async (name, options, formula) => {
    const { model, distances, t } = await run(name, data, options);
    expect(
      largestDifference(
        t,
        distances.map((all) => all.map((D, i) => formula(D, model.params, i, all))),
      ),
    ).toBeLessThan(1e-4);
  });

  test.each([2, 1.1, 7])(
    "fpcm's typicalities add up to 1 over the rows, and are its formula's, for eta = %d",
    async (eta) => {
      const { distances, t } = await run('fpcm', data, { eta });
      const affinities = distances.map((all) => all.map((D) => D ** (-1 / (eta - 1))));
      const sums = [0, 1, 2].map((i) => total(affinities.map((row) => row[i])));
      expect(
        largestDifference(
          t,
          affinities.map((row) => row.map((value, i) => value / sums[i])),
        ),
      ).toBeLessThan(1e-4);
    },
  );

  test("fpcm shares a center's typicality among the rows on it", async () => {
    const { t } = await run('fpcm', [[0], [0], [5], [5], [5], [5]], { clusters: 2, init: [[0], [5]] });
    expect(largestDifference(t.map(total), [0.5, 0.5, 0.25, 0.25, 0.25, 0.25])).toBeLessThan(1e-4);
  });

  test("epcm's memberships meet the KKT conditions of its constrained problem", async () => {
    const { model, distances, u } = await run('epcm', blobs(300, 2, 5, { noise: 0.4 }).data, {
      clusters: 5,
      alpha: 0.3,
    });
    const [inner, outer] = model.state.scalars.map((values) => values.map((value) => value * model.frame.unit ** 2));
    const seen = { free: 0, binding: 0, dropped: 0 };
    for (const [row, shares] of u.entries()) {
      // Half the objective's downward slope in each membership.
      const slopes = distances[row].map((D, i) => {
        const A = D + 0.7 * Math.max(0, D - inner[i]);
        const B = inner[i] + 0.3 * Math.max(0, outer[i] - D);
        return (1 - shares[i]) * B - shares[i] * A;
      });
      const multiplier = Math.max(...slopes);
      expect(Math.min(...shares)).toBeGreaterThanOrEqual(0);
      expect(total(shares)).toBeLessThan(1 + 1e-5);
      expect(multiplier).toBeGreaterThan(-1e-5);
      expect(multiplier * (1 - total(shares))).toBeLessThan(1e-5);
      for (const [i, share] of shares.entries()) expect(share * (multiplier - slopes[i])).toBeLessThan(1e-5);
      seen[shares.includes(0) ? 'dropped' : multiplier > 1e-4 ? 'binding' : 'free']++;
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
  });
});

describe.each(['pcm', 'entropy-pcm', 'pfcm', 'noise-fcm', 'epcm', 'sparse-pcm'])('%s', (name) => {
  test('labels a far row -1, in a fit and in predict, unless the threshold is 0', async () => {
    const model = await fit(name, [...data, far], { init: means });
    expect(model.labels.at(-1)).toBe(-1);
    expect(model.outliers + total(model.sizes)).toBe(241);
    expect([...(await model.predict([far, ...means])).labels]).toEqual([-1, 0, 1, 2]);
    expect((await fit(name, [...data, far], { init: means, outlierThreshold: 0 })).outliers).toBe(0);
  });

  test('takes one cluster', async () => {
    const model = await fit(name, [...blobs(200, 4, 1).data, far], { clusters: 1 });
    expect(model.labels.at(-1)).toBe(-1);
    expect(model.sizes[0]).toBeGreaterThan(120);
  });
});

describe.each(['pcm', 'fpcm', 'noise-fcm'])('rejectRate in %s', (name) => {
  test('rejects that share of the rows, the least typical ones', async () => {
    const model = await fit(name, data, { rejectRate: 0.1 });
    const { labels, typicalities } = await model.predict(data);
    const least = [...data.keys()]
      .sort((a, b) => total(rowsOf(typicalities)[a]) - total(rowsOf(typicalities)[b]))
      .slice(0, 24);
    expect([model.outliers, labels]).toEqual([24, model.labels]);
    expect(least.map((row) => labels[row])).toEqual(Array(24).fill(-1));
  });

  test('counts weight, and no skipped row', async () => {
    const weights = [5, ...data.map((_, row) => 1 + (row % 3))];
    const model = await fit(name, [[null, 1, 1, 1], ...data], { rejectRate: 0.25, weights, missing: 'skip' });
    const rejected = total(weights.filter((_, row) => row > 0 && model.labels[row] < 0));
    expect(rejected).toBeGreaterThan(120 - 3);
    expect(rejected).toBeLessThanOrEqual(120);
  });
});

test("pcm's radii are equation 5 on FCM's result", async () => {
  const start = await fcm(iris, { m: 2 });
  const u = rowsOf((await start.predict(iris)).memberships);
  const expected = start.centers.map((center, i) => {
    return (
      (3 * total(iris.map((row, k) => u[k][i] ** 2 * squaredDistance(row, center)))) /
      total(u.map((shares) => shares[i] ** 2))
    );
  });
  expect(largestDifference((await pcm(iris, { m: 2, etaScale: 3 })).params.eta, expected)).toBeLessThan(1e-4);
});

test('the two clusters that pcm is known to merge on iris are reported, and noise-fcm keeps them apart', async () => {
  expect(codesOf(await pcm(iris))).toEqual(['coincident-centers']);
  expect(codesOf(await noiseFcm(iris))).toEqual([]);
});

test('a row on the baseline has no pull in sparse-pcm', async () => {
  const options = { init: means, mu: 0.03, m: 2, tolerance: 1e-9, backend: 'reference' };
  expect(
    largestDifference((await sparsePcm([...data, far], options)).centers, (await sparsePcm(data, options)).centers),
  ).toBeLessThan(1e-7);
});

describe('the intuitionistic forms', () => {
  const pairs = iris.map((row) => row.map((value) => value / 16));

  test('ifpcm is fpcm on the scaled degrees and hesitations', async () => {
    const weights = [0.8, 0.2];
    const embed = ([a, b, c, d]) =>
      [
        [a, b],
        [c, d],
      ].flatMap(([mu, nu], at) => [mu, nu, 1 - mu - nu].map((value) => value * Math.sqrt(weights[at] / 2)));
    const model = await ifpcm(pairs, { attributeWeights: weights });
    const plain = await fpcm(pairs.map(embed));
    expect(largestDifference(model.centers.map(embed), plain.centers)).toBeLessThan(1e-6);
    expect(model.objective / plain.objective).toBeCloseTo(1, 5);
  });

  test('intervals of no width give the result of ifpcm', async () => {
    const twice = (rows) => rows.map((row) => row.flatMap((value) => [value, value]));
    const model = await ivifpcm(twice(pairs));
    const plain = await ifpcm(pairs);
    expect(largestDifference(model.centers, twice(plain.centers))).toBeLessThan(1e-5);
    expect(model.objective / plain.objective).toBeCloseTo(1, 5);
  });

  test.each([
    [
      ifpcm,
      pairs.with(3, [0.1, 0.1, 0.2, 0.9]),
      {},
      /Row 3, column 3 holds 0.9, and its membership is 0.2, so μ \+ ν > 1/,
    ],
    [ifpcm, pairs.with(4, [-0.1, 0.1, 0.2, 0.2]), {}, /Row 4, column 0 holds -0.1/],
    [ifpcm, pairs.map((row) => row.slice(1)), {}, /3 features.*pairs/],
    [ifpcm, pairs, { attributeWeights: [1] }, /attributeWeights has 1 value for 2 attributes/],
    [ifpcm, pairs, { scale: 'zscore' }, /scale is 'zscore'/],
    [ivifpcm, [[0.3, 0.2, 0.1, 0.2]], { clusters: 1 }, /Row 0, column 1 holds 0.2, an upper bound below/],
    [ivifpcm, [[0.3, 0.6, 0.1, 0.5]], { clusters: 1 }, /column 3 holds 0.5, and its membership is 0.6/],
    [ivifpcm, [[0.3, 0.6]], { clusters: 1 }, /groups of four/],
    [epcm, iris, { m: 3 }, /m is 3. It must be 2/],
    [pcm, iris, { eta: [1, 2] }, /eta has 2 values, but clusters is 3/],
    [pcm, iris, { rejectRate: 1 }, /rejectRate is 1/],
  ])('bad input is refused by name (%#)', async (algorithm, rows, options, message) => {
    await expect(algorithm(rows, options)).rejects.toEqual(refusal(message));
  });
});

test('pcm stays finite for any scale, exponent and outlier', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: -200, max: 200 }),
      fc.constantFrom(1.0001, 1.5, 2, 10),
      fc.integer({ min: 0, max: 12 }),
      async (power, m, reach) => {
        const model = await pcm(data, { eta: 10 ** power, m });
        const { typicalities } = await model.predict([...data, [10 ** reach, 0, 0, 0]]);
        expect([...model.centers.flat(), model.objective].every(Number.isFinite)).toBe(true);
        expect(typicalities.data.every((value) => value >= 0 && value <= 1)).toBe(true);
      },
    ),
    { seed: 1, numRuns: 40 },
  ));

test("pfcm's m: 'auto' also keeps apart what only its typicalities pull together", async () => {
  const { data: wide } = blobs(300, 13, 3, { noise: 0.9 });
  expect(codesOf(await fcm(wide, { m: 2 }))).toEqual([]);
  expect(codesOf(await fit('pfcm', wide, { m: 2 }))).toContain('coincident-centers');
  expect(codesOf(await fit('pfcm', wide))).toEqual([]);
});

/** A dense core within a ring, as alternate rows. */
function coreInRing() {
  const draw = createNormal(1);
  const cloud = Array.from({ length: 800 }, () => [draw(), draw()]);
  return cloud.map((row, at) => (at % 2 ? row : row.map((value) => (10 * value) / Math.hypot(...row))));
}

test("epcm's wide cluster does not swallow a narrow one beside it", async () => {
  const { sizes } = await epcm(coreInRing(), { clusters: 2 });
  expect(Math.min(...sizes)).toBeGreaterThan(100);
});

test("a cluster that has weight, but is no row's label, gets a warning", async () => {
  const { sizes, warnings } = await epcm(coreInRing(), { clusters: 5, order: 'size' });
  expect([sizes[4], warnings]).toMatchObject([
    0,
    [{ code: 'empty-cluster', message: expect.stringMatching(/no rows: 4\./) }],
  ]);
});

test('epcm keeps 25 touching clusters apart, and given centers are free to move as in the paper', async () => {
  const normal = createNormal(1);
  const truth = Array.from({ length: 2500 }, (_, row) => row % 25);
  const rows = truth.map((kind) => [(kind % 5) + 0.2 * normal(), Math.floor(kind / 5) + 0.2 * normal()]);
  const model = await epcm(rows, { clusters: 25 });
  const plain = await fcm(rows, { clusters: 25 });
  expect([codesOf(model), model.params.bounded]).toEqual([[], true]);
  expect(agreement(model, truth).ari).toBeGreaterThan(agreement(plain, truth).ari - 0.03);
  expect((await epcm(rows, { init: plain.centers })).params.bounded).toBe(false);
});
