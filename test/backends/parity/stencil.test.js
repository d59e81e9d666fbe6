// The pass of spatial segmentation, on every back end.
import { describe, expect, test } from 'vitest';
import { openStencil } from '../../../src/backends/open-for-work.js';
import { ABSENT } from '../../../src/engine/stencil.js';
import { createRandom } from '../../../src/math/random.js';
import { largestDifference } from '../../support/data.js';
import { ALL_TARGETS, on } from '../../support/devices.js';

async function smoothed(target, stencil) {
  const unit = await openStencil(2 ** 26, async () => {}, { backend: 'auto', ...(await on(target)) }, []);
  const into = stencil.values.map(({ length }) => new Float32Array(length - 2 * stencil.margin));
  await unit.attempt((backend) => backend.smooth(stencil, into)).finally(() => unit.close());
  return into.flatMap((plane) => [...plane]);
}

describe.each(ALL_TARGETS)('on %s', (target) => {
  test("a cell takes its neighbours by Tukey's weight, and none that is absent", async () => {
    const guide = Float32Array.of(0, 0.5, ABSENT);
    const values = Float32Array.of(8, 0, 100);
    const weight = (1 - 0.25 / 2) ** 2;
    const [mean] = await smoothed(target, {
      guide: [guide],
      values: [values],
      margin: 1,
      offsets: [-1, 1],
      rank: 1,
      reach: 2,
    });
    expect(mean).toBeCloseTo((8 * weight) / (1 + weight), 5);
  });

  test.each([
    [1, 1, 20001, 26, 7, 0.05],
    [3, 3, 5003, 8, 3, 0.3],
    [3, 1, 7, 8, 3, 0],
  ])(
    '%i guides and %i planes of %i cells with %i neighbours equal the reference',
    async (guides, planes, cells, neighbours, rank, reach) => {
      const random = createRandom(1);
      const drawn = (count) => Array.from({ length: count }, () => new Float32Array(cells + 100).map(random));
      const guide = drawn(guides).map((plane) => plane.map((value, at) => (at % 41 === 0 ? ABSENT : value)));
      const offsets = Array.from({ length: neighbours }, (_, k) => (k % 2 ? 1 : -1) * (50 - k));
      const stencil = { guide, values: drawn(planes), margin: 50, offsets, rank, reach };
      expect(largestDifference(await smoothed(target, stencil), await smoothed('reference', stencil))).toBeLessThan(
        1e-5,
      );
    },
  );
});
