import type { Update } from '../../../engine/loop.js';
import { LEAST_MASS, MASS } from '../../../engine/passes.js';
import { withScalars } from '../../../engine/updates/common.js';

/** The update of the cluster sizes: α = mass / total weight, kept as −ν ln α in scalar 1. */
export function sizes(totalWeight: number): Update {
  return {
    shaders: [{ name: 'sizes', given: [totalWeight] }],
    apply: (prototypes, { tallies }) =>
      withScalars(
        prototypes,
        1,
        (i) => -prototypes.scalars[0][i] * Math.log(Math.max(tallies[MASS][i] / totalWeight, LEAST_MASS)),
      ),
  };
}
