/** The covariance of a structure: whole, or only its diagonal. */
import { cholesky, diagonalise, whitenVector } from '../../../math/symmetric.js';

export interface CovarianceModel {
  /** The numbers in one covariance, and in its factor. */
  size: number;
  identity: Float64Array;
  factorise(covariance: Float64Array, into: Float64Array): void;
  /** The squared Mahalanobis distance gapᵀ Σ⁻¹ gap, from the factor. It overwrites the gap. */
  distance(factor: Float64Array, gap: Float64Array): number;
  /** Widens a covariance by a gap: Σ += gap gapᵀ. */
  pad(covariance: Float64Array, gap: Float64Array): void;
  /** The covariance union, which holds both, in place of the first. It overwrites the second. */
  unite(first: Float64Array, second: Float64Array): void;
}

export function diagonalCovariance(features: number): CovarianceModel {
  return {
    size: features,
    identity: new Float64Array(features).fill(1),
    factorise(covariance, into) {
      for (let j = 0; j < features; j++) into[j] = 1 / covariance[j];
    },
    distance(factor, gap) {
      let sum = 0;
      for (let j = 0; j < features; j++) sum += factor[j] * gap[j] * gap[j];
      return sum;
    },
    /** Adds a diagonal matrix that holds gap gapᵀ, which the diagonal of that product would not. */
    pad(covariance, gap) {
      let length = 0;
      for (let j = 0; j < features; j++) length += Math.abs(gap[j]);
      for (let j = 0; j < features; j++) covariance[j] += Math.abs(gap[j]) * length;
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
    distance: (factor, gap) => whitenVector(factor, features, gap),
    pad(covariance, gap) {
      for (let j = 0; j < features; j++)
        for (let k = 0; k < features; k++) covariance[j * features + k] += gap[j] * gap[k];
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
