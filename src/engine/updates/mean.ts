import type { Update } from '../loop.js';
import { MASS, type Prototypes, type Sums } from '../passes.js';
import { average } from './average.js';

/** The update of means: v = Σ w x / Σ w. An empty cluster keeps its center. */
export const mean: Update = {
  shaders: [{ name: 'mean' }],
  apply(prototypes: Prototypes, { tallies, moments }: Sums): Prototypes {
    const features = prototypes.centers.length / prototypes.clusters;
    const centers = prototypes.centers.slice();
    for (let at = 0; at < centers.length; at++)
      centers[at] = average(moments[at], tallies[MASS][Math.floor(at / features)], centers[at]);
    return { ...prototypes, centers };
  },
};
