/**
 * The update of a mixture of Gaussians, for the Mahalanobis distance under the entropy rule.
 * With σ² as the unit of variance, a cluster's geometry whitens Σ / σ², and its offset is σ² (ln det(Σ / σ²) − 2 ln α).
 * It factors matrices, so it runs on the host.
 */
import { sum } from '../../math/arrays.js';
import { cholesky, logVolume, whitening } from '../../math/symmetric.js';
import type { Update } from '../loop.js';
import { LEAST_MASS, MASS, type Prototypes, type Sums } from '../passes.js';
import { covarianceOf } from './covariance.js';

/** How each cluster's covariance is kept sound. */
export interface Shrinkage {
  /** The weight of the imagined rows that pull each cluster towards the pooled covariance. */
  priorMass: number;
  /** What is added to each feature's variance. It is 0 for a constant feature, which takes no part. */
  floors: Float64Array;
}

export interface Gaussian {
  /** The step from its center to its mean. */
  step: number[];
  covariance: number[][];
  /** The cluster's share of the rows. */
  prior: number;
}

export function gaussiansOf(sums: Sums, { priorMass, floors }: Shrinkage): Gaussian[] {
  const masses = sums.tallies[MASS];
  const total = sum(masses);
  const own = Array.from(masses, (_, i) => covarianceOf(sums, i, floors.length));
  const pooled = own[0][1].map((row, j) =>
    row.map((_, k) => own.reduce((all, [, spread], i) => all + (masses[i] / total) * spread[j][k], 0)),
  );
  return own.map(([step, spread], i) => {
    const share = masses[i] > LEAST_MASS ? priorMass / (priorMass + masses[i]) : 1;
    const entry = (j: number, k: number): number =>
      floors[j] && floors[k] && (1 - share) * spread[j][k] + share * pooled[j][k] + (j === k ? floors[j] : 0);
    return { step, covariance: spread.map((row, j) => row.map((_, k) => entry(j, k))), prior: masses[i] / total };
  });
}

/** `unit` is σ². Scalar 0, the rule's ν, stays as it is. */
export function mixture(shrinkage: Shrinkage, unit: number): Update {
  const features = shrinkage.floors.length;
  return {
    apply(prototypes: Prototypes, sums: Sums): Prototypes {
      const gaussians = gaussiansOf(sums, shrinkage);
      const lower = new Float64Array(features * features);
      const offsets = new Float64Array(gaussians.length);
      const geometry = gaussians.flatMap(({ covariance, prior }, i) => {
        const relative = Float64Array.from(
          covariance.flatMap((row, j) => row.map((value, k) => value / unit || Number(j === k))),
        );
        cholesky(relative, features, lower);
        offsets[i] = 2 * unit * (logVolume(lower, features) - Math.log(Math.max(prior, LEAST_MASS)));
        return whitening(relative, features);
      });
      const centers = prototypes.centers.map(
        (value, at) => value + gaussians[Math.floor(at / features)].step[at % features],
      );
      return {
        ...prototypes,
        centers,
        geometry: Float64Array.from(geometry),
        scalars: [prototypes.scalars[0], offsets],
      };
    },
  };
}
