import type { Update } from '../../../engine/loop.js';
import { LEAST_MASS, MASS, type Prototypes, type Sums } from '../../../engine/passes.js';
import { average } from '../../../engine/updates/average.js';
import { sum } from '../../../math/arrays.js';

/**
 * RDVWKFC (Xia et al. 2025, equations A12 and A17): v = Σ w K x / Σ w K unless scalar 1 pins it, and
 * ω ∝ exp(−sharpness · Σ w σ²(2 − 2K)). An anchor has no mass, and keeps its center and weights.
 */
export function kernelWeights(sharpness: number): Update {
  return {
    shaders: [{ name: 'kernel-weights', given: [sharpness] }],
    apply(prototypes: Prototypes, { tallies, moments }: Sums): Prototypes {
      const centers = prototypes.centers.slice();
      const geometry = prototypes.geometry.slice();
      const features = centers.length / prototypes.clusters;
      for (let i = 0; i < prototypes.clusters; i++) {
        if (tallies[MASS][i] <= LEAST_MASS) continue;
        const [pulls, masses, scatters] = [0, 1, 2].map((band) =>
          moments.subarray((3 * i + band) * features).subarray(0, features),
        );
        const least = Math.min(...scatters);
        const shares = scatters.map((scatter) => Math.exp(-sharpness * (scatter - least)));
        const total = sum(shares);
        for (let j = 0; j < features; j++) {
          if (!prototypes.scalars[1][i]) centers[i * features + j] += average(pulls[j], masses[j], 0);
          geometry[i * features + j] = shares[j] / total;
        }
      }
      return { ...prototypes, centers, geometry };
    },
  };
}
