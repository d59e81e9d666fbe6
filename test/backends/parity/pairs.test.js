// Distances between rows and targets against their definitions, on every back end.
import { describe, expect, test } from 'vitest';
import { openPairs } from '../../../src/backends/open-for-work.js';
import { pointsFrom } from '../../../src/data/subsets.js';
import { NO_CAP } from '../../../src/engine/pairs.js';
import { createRandom } from '../../../src/math/random.js';
import { blobs, total } from '../../support/data.js';
import { ALL_TARGETS, on } from '../../support/devices.js';
import { warpingDistance } from '../../support/medoids.js';

const pointsOf = (rows) => pointsFrom(rows, rows[0].length);

function sumDistance({ name, gaps }, x, y) {
  const shared = [...x.keys()].filter((j) => !Number.isNaN(x[j] - y[j]));
  const weight = (j) => gaps?.weights[j] ?? 1;
  const term = (j) => Math.min(Math.abs(x[j] - y[j]) ** (name === 'manhattan' ? 1 : 2), gaps?.caps[j] ?? NO_CAP);
  const stretch = total([...x.keys()].map(weight)) / total(shared.map(weight));
  const sum = shared.length === 0 ? gaps.unknown : stretch * total(shared.map((j) => weight(j) * term(j)));
  return name === 'euclidean' ? Math.sqrt(sum) : sum;
}

describe.each(ALL_TARGETS)('on %s', (target) => {
  async function worstError(metric, [x, y], define, asPoints = pointsOf) {
    const pairs = await openPairs(2 ** 26, async () => {}, { backend: 'auto', ...(await on(target)) }, []);
    const count = Math.max(1, y.length - 1);
    const found = await pairs
      .attempt((backend) => backend.compare({ metric, rows: asPoints(x), targets: asPoints(y), count }))
      .then((values) => [...values])
      .finally(() => pairs.close());
    const expected = x.flatMap((row) => y.slice(0, count).map((other) => define(row, other)));
    expect(found).toHaveLength(expected.length);
    return Math.max(...expected.map((value, at) => Math.abs(found[at] - value) / (value || 1)));
  }

  describe.each(['euclidean', 'squared', 'manhattan'])('%s', (name) => {
    test.each([
      [1, 1, 1],
      [67, 131, 3],
      [9, 22, 301],
    ])('of %i rows and %i targets of %i features', async (rows, targets, features) => {
      const metric = { name, gaps: null };
      const both = [rows, targets].map((size, seed) => blobs(size, features, 3, { seed }).data);
      expect(await worstError(metric, both, (x, y) => sumDistance(metric, x, y))).toBeLessThan(2e-5);
    });

    test('with gaps, weights and caps', async () => {
      const random = createRandom(1);
      const metric = { name, gaps: { weights: [1, 0.5, 3], caps: [NO_CAP, 0.25, NO_CAP], unknown: 7 } };
      const holed = (row) => row.map((value) => (random() < 0.4 ? Number.NaN : value));
      const both = [37, 50].map((size, seed) => blobs(size, 3, 3, { seed }).data.map(holed));
      expect(await worstError(metric, both, (x, y) => sumDistance(metric, x, y))).toBeLessThan(1e-4);
    });
  });

  test.each([
    [0, 20, 20, 11],
    [3, 30, 30, 21],
    [4, 1, 30, 21],
    [40, 5, 17, 9],
    [300, 990, 1000, 3],
  ])('time warping in a band of %i, on %i to %i steps', async (band, shortest, longest, size) => {
    const random = createRandom(band);
    const steps = () => shortest + Math.floor(random() * (longest - shortest + 1));
    const both = [size, size + 2].map((count) =>
      Array.from({ length: count }, () => Array.from({ length: steps() }, random)),
    );
    const asSeries = (all) => {
      const width = Math.max(...all.map(({ length }) => length));
      return pointsOf(all.map((own) => [own.length, ...own, ...Array(width - own.length).fill(0)]));
    };
    const define = (x, y) => warpingDistance(x, y, band);
    expect(await worstError({ name: 'dtw', band }, both, define, asSeries)).toBeLessThan(2e-5);
  });
});
