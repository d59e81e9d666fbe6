import { describe, expect, test } from 'vitest';
import { named } from './cases.js';
import { parityFaults } from './compare.js';
import { deviceOf, on, watch } from './devices.js';

export async function expectParity(...given) {
  expect(await parityFaults(...given)).toEqual([]);
}

/** Rows × features × clusters. On a GPU these take a fused, a split and a tiled sweep. */
export const NARROW = [301, 2, 5];
export const WIDE = [515, 34, 6];
export const MANY = [900, 3, 45];

/**
 * The shapes at which a case compiles to code that no earlier one has. A rule has two forms: in registers, and in a loop
 * over many clusters. Distances and sums also differ with the features. A kernel's pass has no tiles of clusters.
 */
export function shapesOf({ quadratic, hasNewRecipe, hasNewSweep }) {
  const wide = quadratic ? [131, 34, 6] : WIDE;
  return [NARROW, ...(hasNewSweep ? [wide] : []), ...(hasNewRecipe && !quadratic ? [MANY] : [])];
}

/** Some cases on one back end or adapter, each at the shapes that `shapesFor` gives it. */
export function paritySuite(target, cases, shapesFor) {
  describe.each(cases)(`$title on ${target}`, (which) => {
    test.each(shapesFor(which).map((shape) => [shape]))('rows × features × clusters %j', async (shape) => {
      // Among many overlapping clusters, EPCM's thresholds drop whole clusters, which magnifies any rounding.
      const onePass = which.name === 'epcm' && shape[2] > 10;
      await expectParity(which, shape, await on(target), onePass ? { maxIterations: 1, alpha: 0.2 } : {});
    });
  });
}

/** Some cases whose rows are moved about: from disk, and in shards. */
export function movingSuite(target, cases) {
  describe.each(cases)(`$title on ${target}`, (which) => {
    test('out of core', async () => {
      await expectParity(which, [which.quadratic ? 300 : 4500, 2, 5], await on(target), {
        memoryLimit: '64KB',
        maxIterations: 3,
      });
    });

    test('with weights, in many shards and pieces', async () => {
      const lower = { maxBufferSize: 2 ** 18, maxStorageBufferBindingSize: 2 ** 18, maxUniformBufferBindingSize: 64 };
      const where = target === 'simd' ? await on(target) : { device: watch(await deviceOf(target), lower).device };
      await expectParity(
        which,
        [which.quadratic ? 299 : 2999, 3, 3],
        where,
        { weights: true },
        { shardBytes: 2 ** 15, pieceWork: 2 ** 13, sliceMs: 0 },
      );
    });
  });
}

const variantOf = (name, options, adapt) => {
  const [own] = named(name);
  return { ...own, options, adapt: (rows) => own.adapt(adapt?.(rows) ?? rows) };
};

/** Comparisons at the narrow shape that reach what 20 plain iterations from good centers do not. */
export const CORNERS = [
  [
    'two centers tie for their rows',
    'hard',
    variantOf('kmeans', {}, (rows) => rows.with(1, rows[0])),
    { maxIterations: 1 },
  ],
  ['the weights are far from 1', 'normalisers', variantOf('fpcm', {}), { weights: 1e-3 }],
  [
    'the modes have to move',
    'modes',
    variantOf('fuzzy-kmodes', {}, (rows) => rows.map((row, at) => (at < 2 ? row.with(0, -row[0]) : row))),
    {},
  ],
  [
    'the cluster weights are on their way',
    'cluster-weights',
    variantOf('fkmawcw', { pStep: 0.2 }),
    { maxIterations: 3 },
  ],
  [
    'it stops by the move of its tables',
    'table-moves',
    variantOf('fkmawcw', {}),
    { tolerance: 1e-4, maxIterations: 300 },
  ],
].map(([title, part, which, options]) => ({ title, part, which, options }));
