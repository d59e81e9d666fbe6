// What only a hardware GPU's profile has: staged sweeps, products, squares and strands. One pass shows each.

import { describe, expect, test } from 'vitest';
import { openSession } from '../../../src/backends/open.js';
import { RULES } from '../../../src/engine/parts.js';
import { COST, euclidean, objectiveOf, pointPrototypes } from '../../../src/engine/passes.js';
import { createRandom } from '../../../src/math/random.js';
import { datasetOf } from '../../../src/rows/host-points.js';
import { largestDifference } from '../../support/data.js';
import { ADAPTERS, deviceOf, FIRST_ADAPTER, watch } from '../../support/devices.js';
import { never } from '../../support/measured.js';

const ROWS = 601;

/** Rows around centers. With `crowd`, the centers lie that near to each other, far from the origin. */
function scene(features, clusters, { noise = 0.5, crowd = 1 } = {}) {
  const random = createRandom(features * clusters);
  const wobble = (size) => (size * (2 * random() - 1)) / Math.sqrt(features);
  const away = crowd < 1 ? 1 / Math.sqrt(features) : 0;
  const centers = Float64Array.from({ length: clusters * features }, () => Math.fround(away + wobble(crowd)));
  const values = Float64Array.from({ length: ROWS * features }, (_, at) =>
    Math.fround(centers[at % centers.length] + wobble(noise * crowd)),
  );
  // The first row lies on its center.
  values.set(centers.subarray(0, features));
  const weights = Float64Array.from({ length: ROWS }, (_, row) => (row + 1) % 3);
  return { points: { rows: ROWS, features, values, weights }, prototypes: pointPrototypes(centers, clusters) };
}

/** Runs a pass on `reference` and on an adapter, and gives both results with the kernels that the adapter compiled. */
async function both(adapter, { points, prototypes }, pass) {
  const { device, seen } = watch(await deviceOf(adapter));
  const dataset = await datasetOf(points, never);
  const results = [];
  for (const where of [{ backend: 'reference' }, { backend: 'webgpu', device, tuning: { tiles: 'hardware' } }]) {
    const session = await openSession(dataset, prototypes.clusters, where, []);
    results.push(await pass(session, prototypes).finally(() => session.close()));
  }
  return [...results, seen.shaders.map(({ label }) => label)];
}

function expectNear(ours, theirs, share) {
  expect(largestDifference(ours, theirs)).toBeLessThanOrEqual(share * Math.max(...theirs.map(Math.abs)));
}

async function expectSweep(adapter, rule, given, kernels) {
  const [theirs, ours, labels] = await both(adapter, given, (session, at) => session.sweep(euclidean(rule), at));
  expect(labels).toEqual(expect.arrayContaining(kernels));
  // A back end may share the cost out among the clusters as it likes.
  expectNear([objectiveOf(ours)], [objectiveOf(theirs)], 1e-4);
  for (const [k, tally] of theirs.tallies.entries()) if (k !== COST) expectNear(ours.tallies[k], tally, 1e-4);
  expectNear(ours.moments, theirs.moments, 1e-4);
}

function withScalars({ points, prototypes }, name) {
  const values = { epcm: [0.05, 0.9, 0.2], entropy: [0.1, 0.02] }[name] ?? [0.1, 0.3];
  // The clusters share the first scalar of these rules.
  const isShared = (k) => k === 0 && ['entropy', 'noise'].includes(name);
  const scalars = values
    .slice(0, RULES[name].scalars)
    .map((value, k) =>
      Float64Array.from({ length: prototypes.clusters }, (_, i) => value * (isShared(k) ? 1 : 1 + (i % 5) / 10)),
    );
  return { points, prototypes: { ...prototypes, scalars } };
}

const HARD = { name: 'hard' };
const FUZZY = { name: 'fuzzy', m: 1.3 };

describe.each(ADAPTERS)('on %s', (adapter) => {
  test.each([
    [3, 15, HARD, ['sweep-staged']],
    [31, 13, FUZZY, ['sweep-staged', 'center-lengths']],
    [70, 10, HARD, ['sweep-split', 'sweep-moments']],
    [45, 70, HARD, ['pool', 'sweep-shared-moments']],
  ])('a sweep of %d features and %d clusters under %j', (features, clusters, rule, kernels) =>
    expectSweep(adapter, rule, scene(features, clusters), kernels),
  );

  // Unmended, a product would leave no digit of these distances.
  test.each([
    ['tight clusters', { noise: 1e-4 }],
    ['crowded centers', { crowd: 1e-3 }],
  ])('distances from products keep their digits among %s', async (_, how) => {
    for (const clusters of [13, 26]) await expectSweep(adapter, FUZZY, scene(31, clusters, how), ['center-lengths']);
  });
});

// The other rules have one of these pools, or none.
describe.each(FIRST_ADAPTER)('where invocations share the clusters of a row, on %s', (adapter) => {
  test.each(['hard', 'noise', 'entropy', 'anchored', 'epcm', 'possibilistic'])('the rule %s holds', async (name) => {
    const rule = { name, m: 1.3 };
    const given = withScalars(scene(5, 78), name);
    await expectSweep(adapter, rule, given, ['sweep-weights']);
    const [theirs, ours] = await both(adapter, given, async (session, at) => {
      const matrix = () => new Float64Array(ROWS * at.clusters);
      const into = {
        labels: new Int32Array(ROWS),
        totals: new Float64Array(ROWS),
        memberships: matrix(),
        typicalities: matrix(),
      };
      await session.assign(euclidean(rule), at, into);
      return into;
    });
    expect(ours.labels).toEqual(theirs.labels);
    for (const field of RULES[name].typical ? ['memberships', 'typicalities', 'totals'] : ['memberships'])
      expect(largestDifference(ours[field], theirs[field])).toBeLessThan(1e-4);
  });

  test('a tie goes to the first cluster, whichever invocation has it', async () => {
    const given = scene(5, 78);
    given.prototypes.centers.copyWithin(5 * 39, 0, 5 * 39);
    const [theirs, ours] = await both(adapter, given, async (session, at) => {
      const labels = new Int32Array(ROWS);
      await session.assign(euclidean(HARD), at, { labels });
      return labels;
    });
    expect([ours, Math.max(...ours)]).toEqual([theirs, 38]);
  });

  test.each(['within', 'nearest', 'denser', 'lengths'])('the pairwise pass %s holds', async (reduction) => {
    const given = withScalars(scene(5, 78), 'fcs');
    given.prototypes.scalars[0] = given.prototypes.scalars[0].map((value) => 20 * value);
    const [theirs, ours] = await both(adapter, given, (session, at) => session.pairwise(reduction, at));
    expectNear(ours, Array.from(theirs), 1e-5);
  });
});
