/** The covariance of a structure: whole, only its diagonal, or one number. */
import { dot, squaredDistance } from '../../../math/arrays.js';
import { cholesky, diagonalise, whitenVector } from '../../../math/symmetric.js';

export interface CovarianceModel {
  /** The numbers in one covariance, and in its factor. */
  size: number;
  identity: Float64Array;
  factorise(covariance: Float64Array, into: Float64Array): void;
  /** The squared Mahalanobis distance dᵀ Σ⁻¹ d of a difference d, from the factor. It overwrites the difference. */
  distance(factor: Float64Array, difference: Float64Array): number;
  /** Widens a covariance by a difference d: Σ += d dᵀ. */
  pad(covariance: Float64Array, difference: Float64Array): void;
  /** The covariance of both, in place of the first. It overwrites the second, which has `share` of their rows. */
  unite(first: Float64Array, second: Float64Array, share: number): void;
  /** The cost of merging two structures. By default, the pair that is most typical of each other costs least. */
  mergeCost?(first: Group, second: Group): number;
}

interface Group {
  mean: Float64Array;
  rows: number;
}

/** The most rows that a structure counts as in `wardCost`. */
const WARD_ROWS = { balls: 4, cells: 16 };

/**
 * Ward's (1963) cost, in which a structure counts as `most` rows at most.
 * Stray rows then merge before two clusters do, and the pieces of an old cluster still make room for a new one.
 */
function wardCost(features: number, most: number): CovarianceModel['mergeCost'] {
  return (first, second) =>
    squaredDistance(first.mean, 0, second.mean, 0, features) /
    (1 / Math.min(first.rows, most) + 1 / Math.min(second.rows, most));
}

/**
 * A ball, whose squared radius is that of a new structure plus half of its rows' mean squared distance from their mean.
 * In many dimensions all rows lie about equally far from each other,
 * so a union that holds them all would hold the next cluster too.
 */
function sphericalCovariance(features: number): CovarianceModel {
  return {
    size: 1,
    identity: Float64Array.of(1),
    factorise(covariance, into) {
      into[0] = 1 / covariance[0];
    },
    distance: (factor, difference) => factor[0] * dot(difference, difference),
    pad(covariance, difference) {
      covariance[0] += dot(difference, difference) / 2;
    },
    unite(first, second, share) {
      first[0] += share * (second[0] - first[0]);
    },
    mergeCost: wardCost(features, WARD_ROWS.balls),
  };
}

export function diagonalCovariance(features: number): CovarianceModel {
  return {
    size: features,
    identity: new Float64Array(features).fill(1),
    factorise(covariance, into) {
      for (let j = 0; j < features; j++) into[j] = 1 / covariance[j];
    },
    distance(factor, difference) {
      let sum = 0;
      for (let j = 0; j < features; j++) sum += factor[j] * difference[j] * difference[j];
      return sum;
    },
    /** Adds a diagonal matrix that holds d dᵀ, which the diagonal of that product would not. */
    pad(covariance, difference) {
      let length = 0;
      for (let j = 0; j < features; j++) length += Math.abs(difference[j]);
      for (let j = 0; j < features; j++) covariance[j] += Math.abs(difference[j]) * length;
    },
    unite(first, second) {
      for (let j = 0; j < features; j++) first[j] = Math.max(first[j], second[j]);
    },
  };
}

export function fullCovariance(features: number): CovarianceModel {
  const size = features * features;
  return {
    size,
    identity: Float64Array.from({ length: size }, (_, at) => Number(at % (features + 1) === 0)),
    factorise: (covariance, into) => cholesky(covariance, features, into),
    distance: (factor, difference) => whitenVector(factor, features, difference),
    pad(covariance, difference) {
      for (let j = 0; j < features; j++)
        for (let k = 0; k < features; k++) covariance[j * features + k] += difference[j] * difference[k];
    },
    /** The covariance union of equation 16: with U₂ = L Lᵀ and L⁻¹ U₁ L⁻ᵀ = Q Λ Qᵀ, it is L Q max(Λ, I) Qᵀ Lᵀ. */
    unite(first, second) {
      cholesky(second, features, second);
      for (let col = 0; col < features; col++) whitenVector(second, features, first, col, features);
      for (let row = 0; row < features; row++) whitenVector(second, features, first, row * features);
      diagonalise(first, features, second);
      for (let k = 0; k < features; k++) {
        const length = Math.sqrt(Math.max(1, first[k * features + k]));
        for (let j = 0; j < features; j++) second[j * features + k] *= length;
      }
      for (let j = 0; j < features; j++) {
        for (let k = 0; k <= j; k++) {
          let sum = 0;
          for (let axis = 0; axis < features; axis++) sum += second[j * features + axis] * second[k * features + axis];
          first[j * features + k] = sum;
          first[k * features + j] = sum;
        }
      }
    },
  };
}

/** The covariance of a small cell: a new structure's plus that of its rows. It does not grow with their number. */
export function pooledCovariance(features: number): CovarianceModel {
  return {
    ...fullCovariance(features),
    unite(first, second, share) {
      for (let at = 0; at < first.length; at++) first[at] += share * (second[at] - first[at]);
    },
    mergeCost: wardCost(features, WARD_ROWS.cells),
  };
}

export type CovarianceForm = 'full' | 'diagonal' | 'spherical';

export const COVARIANCE_MODELS: Record<CovarianceForm, (features: number) => CovarianceModel> = {
  full: fullCovariance,
  diagonal: diagonalCovariance,
  spherical: sphericalCovariance,
};
