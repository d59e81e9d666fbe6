// The pass over short lists, on each back end against `reference`, and on that against a search of every center.

import { describe, expect, test } from 'vitest';
import { openSession } from '../../../src/backends/open.js';
import { euclidean, pointPrototypes } from '../../../src/engine/passes.js';
import { emptySums } from '../../../src/engine/short-lists.js';
import { squaredDistance } from '../../../src/math/arrays.js';
import { createRandom } from '../../../src/math/random.js';
import { datasetOf } from '../../../src/rows/host-points.js';
import { largestDifference } from '../../support/data.js';
import { deviceOf, FIRST_ADAPTER } from '../../support/devices.js';
import { never } from '../../support/measured.js';

const PLACES = {
  simd: async () => ({ backend: 'simd' }),
  webgpu: async () => ({ backend: 'webgpu', device: await deviceOf(FIRST_ADAPTER[0]) }),
  'webgpu with tiles for hardware': async () => ({ ...(await PLACES.webgpu()), tuning: { tiles: 'hardware' } }),
};

/** Weighted rows around centers whose later features vary less. The first row lies on its center. */
function scene(rows, features, clusters, scalars = () => []) {
  const random = createRandom(features * clusters);
  const wobble = (at) => (2 * random() - 1) / (1 + (at % features));
  const centers = Float64Array.from({ length: clusters * features }, (_, at) => Math.fround(wobble(at)));
  const values = Float64Array.from({ length: rows * features }, (_, at) =>
    Math.fround(centers[at % centers.length] + (at < features ? 0 : 0.4 * wobble(at))),
  );
  const weights = Float64Array.from({ length: rows }, (_, row) => (row + 1) % 3);
  const own = scalars(random).map((valueAt) => Float64Array.from({ length: clusters }, valueAt));
  return {
    points: { rows, features, values, weights },
    prototypes: { ...pointPrototypes(centers, clusters), scalars: own },
  };
}

async function search(place, { points, prototypes, distance = 'euclidean' }, rule, shortList) {
  const cells = points.rows * shortList.length;
  const into = {
    labels: new Int32Array(points.rows),
    totals: new Float64Array(points.rows),
    entries: {
      clusters: new Int32Array(cells),
      distances: new Float64Array(cells),
      memberships: new Float64Array(cells),
    },
    sums: emptySums(prototypes),
  };
  const session = await openSession(await datasetOf(points, never), prototypes.clusters, place, []);
  await session
    .searchLists({ ...euclidean(rule), distance, shortList }, prototypes, into)
    .finally(() => session.close());
  return into;
}

function expectNear(ours, theirs) {
  const largest = theirs.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(largest).toBeGreaterThan(0);
  expect(largestDifference(ours, theirs)).toBeLessThanOrEqual(2e-5 * largest);
}

const RULES = [
  [{ name: 'hard' }, 1],
  [{ name: 'fuzzy', m: 2 }, 5],
  [{ name: 'fuzzy', m: 1.2 }, 16],
  [{ name: 'entropy' }, 5, (random) => [() => 0.1, () => 0.05 * random()]],
  [{ name: 'noise', m: 1.5 }, 5, () => [() => 0.2]],
];

test('reference lists the true nearest centers, in order', async () => {
  const given = scene(200, 5, 90);
  const { entries } = await search({ backend: 'reference' }, given, RULES[0][0], {
    length: 7,
    nearest: 1,
    probing: null,
  });
  const expected = [...Array(200).keys()].flatMap((row) => {
    const distanceOf = (i) => squaredDistance(given.points.values, row, given.prototypes.centers, i, 5);
    return [...Array(90).keys()].sort((a, b) => distanceOf(a) - distanceOf(b)).slice(0, 7);
  });
  expect([...entries.clusters]).toEqual(expected);
});

describe.each(Object.keys(PLACES))('%s', (name) => {
  async function compare(given, rule, shortList) {
    const theirs = await search({ backend: 'reference' }, given, rule, shortList);
    const ours = await search(await PLACES[name](), given, rule, shortList);
    expect(ours.labels).toEqual(theirs.labels);
    expect(ours.entries.clusters).toEqual(theirs.entries.clusters);
    for (const part of ['distances', 'memberships']) expectNear(ours.entries[part], theirs.entries[part]);
    expectNear(ours.totals, theirs.totals);
    expectNear(ours.sums.moments, theirs.sums.moments);
    for (const [k, tally] of theirs.sums.tallies.entries()) expectNear(ours.sums.tallies[k], tally);
  }

  test.each(RULES)('searches all centers under %j', (rule, nearest, scalars) =>
    compare(scene(701, 7, 203, scalars), rule, { length: nearest + 2, nearest, probing: null }),
  );

  test.each(RULES)('searches the nearest groups under %j', (rule, nearest, scalars) => {
    const probing = { starts: [0, 17, 39, 41, 90, 131, 150, 203], probes: 3 };
    return compare(scene(701, 37, 203, scalars), rule, { length: nearest, nearest, probing });
  });

  describe.each(['euclidean', 'partial', 'kl'])('with prices, under the distance %s', (distance) => {
    test.each([RULES[0], RULES[1], [{ name: 'entropy' }, 5, () => [() => 0.1, () => 0]]])(
      '%j',
      (rule, nearest, scalars) => {
        const { points, prototypes } = scene(301, 7, 53, (random) => [
          ...(scalars?.(random) ?? []),
          () => 0.4 * random() - 0.2,
        ]);
        if (distance === 'partial')
          Object.assign(points, {
            hasMissing: true,
            values: points.values.map((value, at) => (at % 11 === 3 ? Number.NaN : value)),
          });
        if (distance === 'kl')
          for (const own of [points.values, prototypes.centers])
            own.set(own.map((value) => Math.fround(Math.exp(value))));
        const given = { points, prototypes, distance: distance === 'kl' ? distance : 'euclidean' };
        return compare(given, rule, { length: nearest + 2, nearest, probing: null, isPriced: true });
      },
    );
  });

  test('is exact where bounds rule out most centers, and the rows take several batches', () =>
    compare(scene(4200, 48, 4100), { name: 'hard' }, { length: 1, nearest: 1, probing: null }));

  test('gives a tie to the earlier center', async () => {
    const given = scene(300, 3, 40);
    given.prototypes.centers.copyWithin(3 * 20, 0, 3 * 20);
    const { labels } = await search(await PLACES[name](), given, RULES[0][0], { length: 1, nearest: 1, probing: null });
    expect(Math.max(...labels)).toBe(19);
  });
});
