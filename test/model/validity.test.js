import { describe, expect, test } from 'vitest';
import { fcm, fit, fpcm, kmeans, noiseFcm, validity } from '../../src/index.js';
import { blobs, codesOf, iris, rowsOf, squaredDistance, total } from '../support/data.js';
import { ALL_TARGETS, on } from '../support/devices.js';

const near = (expected, digits = 5) =>
  Object.fromEntries(Object.entries(expected).map(([name, value]) => [name, expect.closeTo(value, digits)]));

test('the indices of a crisp partition follow their definitions', async () => {
  // The means are 2 and 12, and the grand mean 7: the sums of squares are 28 within and 150 between.
  const data = [[0], [1], [5], [10], [11], [15]];
  const widths = [1 - 3 / 12, 1 - 2.5 / 11, 1 - 4.5 / 7, 1 - 3 / 8, 1 - 2.5 / 9, 1 - 4.5 / 13];
  const volume = 2 * Math.sqrt(14 / 3);
  expect(await validity(await kmeans(data, { init: [[0], [10]] }), data)).toEqual({
    ...near({ partitionCoefficient: 1, partitionEntropy: 0, xieBeni: 28 / (6 * 100), wb: (2 * 28) / 150 }),
    ...near({
      calinskiHarabasz: 150 / (28 / 4),
      daviesBouldin: (2 + 2) / 10,
      fuzzyHypervolume: volume,
      partitionDensity: 4 / volume,
    }),
    ...near({ silhouette: total(widths) / 6, fuzzySilhouette: total(widths) / 6 }),
    typicalityCoefficient: null,
    typicalityEntropy: null,
  });
});

test.each(ALL_TARGETS)('on %s, the fuzzy indices follow their definitions', async (target) => {
  const { data } = blobs(600, 3, 2, { noise: 0.8 });
  const model = await fpcm(data, { clusters: 2, m: 1.5 });
  const { labels, memberships, typicalities } = await model.predict(data);
  const [u, t] = [memberships, typicalities].map(rowsOf);
  const meanOf = (shares, term) => total(shares.flat().map(term)) / 600;
  const widths = data.map((row, k) => {
    const [a, b] = [true, false].map((own) => {
      const others = data.filter((_, at) => at !== k && (labels[at] === labels[k]) === own);
      return total(others.map((other) => Math.sqrt(squaredDistance(row, other)))) / others.length;
    });
    return (b - a) / Math.max(a, b);
  });
  const leads = u.map(([first, second]) => Math.abs(first - second));
  const compactness = total(
    data.flatMap((row, k) => model.centers.map((center, i) => u[k][i] ** 1.5 * squaredDistance(row, center))),
  );
  expect(await validity(model, data, await on(target))).toMatchObject(
    near({
      partitionCoefficient: meanOf(u, (share) => share ** 2),
      partitionEntropy: meanOf(u, (share) => -share * Math.log(share)),
      typicalityCoefficient: meanOf([...u, ...t], (share) => share ** 2),
      typicalityEntropy: meanOf([...u, ...t], (share) => -share * Math.log(share)),
      xieBeni: compactness / (600 * squaredDistance(...model.centers)),
      silhouette: total(widths) / 600,
      fuzzySilhouette: total(widths.map((width, k) => width * leads[k])) / total(leads),
    }),
  );
});

test('a row of weight 2 equals that row twice', async () => {
  const weights = iris.map((_, row) => 3 * (row % 3));
  const model = await fpcm(iris);
  const repeated = await validity(
    model,
    iris.flatMap((row, at) => Array(weights[at]).fill(row)),
  );
  for (const [name, value] of Object.entries(await validity(model, iris, { weights })))
    expect(value / repeated[name]).toBeCloseTo(1, 5);
});

test('outliers take no part in the indices of labels', async () => {
  const { data, means } = blobs(240, 4, 3);
  const model = await noiseFcm(data, { init: means, delta: 1 });
  const options = { indices: ['silhouette', 'daviesBouldin'] };
  expect(await validity(model, [[9, 9, 9, 9], ...data], options)).toEqual(near(await validity(model, data, options)));
});

test('a sample stands in for large data, which is read in chunks', async () => {
  const { data } = blobs(9000, 128, 3, { noise: 1 });
  const model = await kmeans(data);
  const { xieBeni, silhouette, ...others } = await validity(model, data, { sampleSize: 600 });
  const separation = Math.min(...model.centers.map((center, i) => squaredDistance(center, model.centers.at(i - 1))));
  expect((xieBeni * 9000 * separation) / model.objective).toBeCloseTo(1, 5);
  expect(silhouette).toBeCloseTo((await validity(model, data.slice(0, 1500))).silhouette, 2);
  expect(others).not.toHaveProperty('fuzzyHypervolume');
});

test('what one cluster does not define is null, and a wrong argument is named', async () => {
  const model = await fcm(iris, { clusters: 1 });
  expect(await validity(model, iris)).toMatchObject({
    silhouette: null,
    xieBeni: null,
    daviesBouldin: null,
    calinskiHarabasz: null,
  });
  await expect(validity(iris, model)).rejects.toThrow(/a model and then the data/);
  await expect(validity(model, iris, { indices: ['dunn'] })).rejects.toThrow(/indices is \["dunn"\]/);
});

describe("clusters: 'auto'", () => {
  const { data } = blobs(400, 5, 6, { noise: 0.1 });

  test.each(['kmeans', 'fcm', 'noise-fcm', 'rdvwkfc'])(
    '%s finds the number, and the model of that number',
    async (name) => {
      const { scan, ...model } = await fit(name, data, { clusters: 'auto', maxClusters: 8, scale: 'none' });
      expect(scan.candidates.map(({ clusters }) => clusters)).toEqual([2, 3, 4, 5, 6, 7, 8]);
      expect(model.clusters).toBe(6);
      expect(model).toEqual({ ...(await fit(name, data, model.params)), backendReason: model.backendReason });
    },
  );

  test.each(['xieBeni', 'calinskiHarabasz'])('goes by %s if asked', async (criterion) => {
    expect(await fcm(data, { clusters: 'auto', criterion, minClusters: 4 })).toMatchObject({
      clusters: 6,
      scan: { criterion },
    });
  });

  test('warns when the range ends too soon, and stops at the number of distinct rows', async () => {
    expect(codesOf(await kmeans(data, { clusters: 'auto', maxClusters: 4 }))).toEqual(['range-too-narrow']);
    expect((await kmeans([[0], [0], [1], [9]], { clusters: 'auto', maxClusters: 9 })).scan.candidates).toHaveLength(2);
  });

  test.each([
    [{ maxClusters: 5 }, /maxClusters .* 'auto'/],
    [{ clusters: 'auto', minClusters: 5, maxClusters: 4 }, /minClusters is 5/],
    [{ clusters: 'auto', init: [iris[0]] }, /init has 1 center/],
  ])('refuses %j', (options, message) => expect(fcm(iris, options)).rejects.toThrow(message));
});
