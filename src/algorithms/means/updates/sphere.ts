import type { Update } from '../../../engine/loop.js';
import type { Prototypes, Sums } from '../../../engine/passes.js';
import { mean } from '../../../engine/updates/mean.js';

/** The update that keeps centers on the unit sphere: the mean, scaled to length 1. */
export const sphere: Update = {
  shaders: [{ name: 'sphere' }],
  apply(prototypes: Prototypes, sums: Sums): Prototypes {
    const next = mean.apply(prototypes, sums);
    const features = next.centers.length / next.clusters;
    for (let at = 0; at < next.centers.length; at += features) {
      const center = next.centers.subarray(at, at + features);
      const length = Math.hypot(...center);
      center.set(center.map((value) => value / length));
    }
    return next;
  },
};
