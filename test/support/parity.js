import { describe, expect, test } from 'vitest';
import { CASES } from './cases.js';
import { parityFaults } from './compare.js';
import { deviceOf, on, watch } from './devices.js';

export async function expectParity(...given) {
  expect(await parityFaults(...given)).toEqual([]);
}

/** The `cases` on one back end or adapter. `movingCases` also have their rows moved about, in shards and from disk. */
export function paritySuite(target, movingCases = CASES, cases = CASES) {
  describe.each(cases)(`$title on ${target}`, (which) => {
    // On a GPU these are a fused, a split and a tiled sweep.
    const shapes = which.quadratic ? [[[301, 2, 5]], [[131, 34, 6]]] : [[[301, 2, 5]], [[515, 34, 6]], [[1500, 3, 45]]];
    test.each(shapes)('rows × features × clusters %j', async (shape) => {
      // Among many overlapping clusters, EPCM's thresholds drop whole clusters, which magnifies any rounding.
      const onePass = which.name === 'epcm' && shape[2] > 10;
      await expectParity(which, shape, await on(target), onePass ? { maxIterations: 1, alpha: 0.2 } : {});
    });

    if (!movingCases.includes(which)) return;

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

export const named = (...titles) => CASES.filter(({ title }) => titles.includes(title));

/** Between them, these have every kind of sweep, distance and sum. */
export const EVERY_KIND = named(
  'kmeans',
  'fcm metric=kl',
  'pfcm',
  'epcm',
  'gustafson-kessel',
  'wfcs',
  'rdvwkfc',
  'kernel-fcm',
  'kernel-kmeans kernel=polynomial',
  'fkmawcw',
);
