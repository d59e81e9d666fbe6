import type { Update } from '../../../engine/loop.js';
import { COST, MASS, NO_DISTANCE, ON_CENTER, type Prototypes, SCATTER, type Sums } from '../../../engine/passes.js';
import { average } from '../../../engine/updates/average.js';
import { withScalars } from '../../../engine/updates/common.js';

/** The least share of its bound that a squared inner radius may shrink to. */
const LEAST_SHARE = 0.25;

/**
 * The squared radii of EPCM's inner and outer spheres, in scalars 0 and 1 (Xie et al. 2008, equations 24 and 25).
 * With `bounds`, each inner one stays between a quarter of its own and all of it.
 */
export function radii(clusters: number, bounds?: Float64Array): Update {
  const ranges = Array.from({ length: clusters }, (_, i) =>
    bounds ? [Math.max(LEAST_SHARE * bounds[i], ON_CENTER), bounds[i]] : [ON_CENTER, NO_DISTANCE],
  );
  return {
    shaders: [{ name: 'radii', given: ranges.flat() }],
    apply(prototypes: Prototypes, { tallies }: Sums): Prototypes {
      const [inner, outer] = prototypes.scalars;
      const next = withScalars(prototypes, 0, (i) =>
        Math.min(Math.max(average(tallies[SCATTER][i], tallies[MASS][i], inner[i]), ranges[i][0]), ranges[i][1]),
      );
      return withScalars(next, 1, (i) => average(tallies[COST + 2][i], tallies[COST + 1][i], outer[i]));
    },
  };
}
