import { describe, expect, test } from 'vitest';
import { parityFaults } from './compare.js';
import { deviceOf, on, watch } from './devices.js';

export async function expectParity(...given) {
  expect(await parityFaults(...given)).toEqual([]);
}

/** Rows × features × clusters. On a GPU these take a fused, a split and a tiled sweep. */
export const NARROW = [301, 2, 5];
const WIDE = [515, 34, 6];
const MANY = [1500, 3, 45];

/** The shapes beyond the narrow one. A pass over all pairs of rows has no tiles of clusters. */
export const otherShapes = ({ quadratic }) => (quadratic ? [[131, 34, 6]] : [WIDE, MANY]);

/** Some cases on one back end or adapter, each at the shapes that `shapesOf` gives it. */
export function paritySuite(target, cases, shapesOf) {
  describe.each(cases)(`$title on ${target}`, (which) => {
    test.each(shapesOf(which).map((shape) => [shape]))('rows × features × clusters %j', async (shape) => {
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
