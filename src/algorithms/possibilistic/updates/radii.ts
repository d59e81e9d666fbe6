import type { Update } from '../../../engine/loop.js';
import { COST, MASS, ON_CENTER, type Prototypes, SCATTER, type Sums } from '../../../engine/passes.js';
import { average, withScalars } from '../../../engine/updates/common.js';

/** The squared radii of EPCM's inner and outer spheres, in scalars 0 and 1 (Xie et al. 2008, equations 24 and 25). */
export const radii: Update = {
  shaders: [{ name: 'radii' }],
  apply(prototypes: Prototypes, { tallies }: Sums): Prototypes {
    const [inner, outer] = prototypes.scalars;
    const next = withScalars(prototypes, 0, (i) =>
      Math.max(average(tallies[SCATTER][i], tallies[MASS][i], inner[i]), ON_CENTER),
    );
    return withScalars(next, 1, (i) => average(tallies[COST + 2][i], tallies[COST + 1][i], outer[i]));
  },
};
