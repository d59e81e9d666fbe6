import type { Update } from '../../../engine/loop.js';
import type { Prototypes, Sums } from '../../../engine/passes.js';
import { withScalars } from '../../../engine/updates/common.js';
import { mean } from '../../../engine/updates/mean.js';

/**
 * The update of batch competitive learning: a step towards the mean. Scalar 0 is 1 / rate, which grows by `slowing` at
 * each iteration.
 */
export function descent(slowing: number): Update {
  return {
    shaders: [{ name: 'descent' }, { name: 'slowing', given: [slowing] }],
    apply(prototypes: Prototypes, sums: Sums): Prototypes {
      const [[inverseRate]] = prototypes.scalars;
      const means = mean.apply(prototypes, sums).centers;
      const centers = prototypes.centers.map((old, at) => old + (means[at] - old) / inverseRate);
      return withScalars({ ...prototypes, centers }, 0, () => inverseRate + slowing);
    },
  };
}
