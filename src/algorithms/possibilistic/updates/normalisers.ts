import type { Update } from '../../../engine/loop.js';
import { COST, LEAST_MASS } from '../../../engine/passes.js';
import { withScalars } from '../../../engine/updates/common.js';

/** The update of FPCM's normalisers Z. Scalar 0 is log₂ Z, and grows by the logarithm of the summed typicalities. */
export function normalisers(weightUnit: number): Update {
  const unit = Math.log2(weightUnit);
  return {
    shaders: [{ name: 'normalisers', given: [unit] }],
    apply: (prototypes, { tallies }) =>
      withScalars(
        prototypes,
        0,
        (i) => prototypes.scalars[0][i] + Math.log2(Math.max(tallies[COST + 1][i], LEAST_MASS)) + unit,
      ),
  };
}
