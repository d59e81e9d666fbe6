/** The Gustafson–Kessel update (Köse et al. 2022, section 2.2). It needs an eigen-solve, so it runs on the host. */
import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Update } from '../loop.js';
import { geometryCount, LEAST_MASS, MASS, type Prototypes, type Sums } from '../passes.js';

/** The largest ratio of a cluster's variances along two axes, with each feature in units of its deviation. */
const WIDEST_CONDITION = 1e4;

/** One cluster's step to its mean, and its covariance about that mean, from the bands of `covariances`. */
export function covarianceOf({ tallies, moments }: Sums, cluster: number, features: number): [number[], number[][]] {
  const mass = Math.max(tallies[MASS][cluster], LEAST_MASS);
  const own = moments.subarray((cluster * moments.length) / tallies[MASS].length);
  const step = Array.from(own.subarray(0, features), (sum) => sum / mass);
  const product = (j: number, k: number): number =>
    2 * (k - j) <= features ? own[(1 + k - j) * features + j] : own[(1 + features + j - k) * features + k];
  return [step, step.map((a, j) => step.map((b, k) => product(Math.min(j, k), Math.max(j, k)) / mass - a * b))];
}

/**
 * The upper triangular U with UᵀU = det(Σ)^(1/d) Σ⁻¹, row by row, and whether Σ had to be widened for that.
 * Constant features take no part. A cluster of one point is round.
 */
export function whiten(covariance: number[][], deviations: Float64Array): { triangle: number[]; singular: boolean } {
  const varying = [...deviations.keys()].filter((j) => deviations[j] > 0);
  const upper = Matrix.eye(deviations.length);
  let singular = false;
  if (varying.length > 0) {
    const standard = varying.map((j) => varying.map((k) => covariance[j][k] / (deviations[j] * deviations[k])));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(standard, { assumeSymmetric: true });
    const floor = Math.max(Math.max(...realEigenvalues) / WIDEST_CONDITION, 1e-12);
    singular = realEigenvalues.some((variance) => variance < floor);
    const variances = realEigenvalues.map((variance) => Math.max(variance, floor));
    const axes = eigenvectorMatrix.divRowVector(variances.map(Math.sqrt));
    const lower = new CholeskyDecomposition(axes.mmul(axes.transpose())).lowerTriangularMatrix;
    const logVolume = varying.reduce((sum, j, at) => sum + Math.log(variances[at]) / 2 + Math.log(deviations[j]), 0);
    const radius = Math.exp(logVolume / varying.length);
    for (const [row, j] of varying.entries()) {
      for (const [col, k] of varying.entries()) upper.set(j, k, (radius * lower.get(col, row)) / deviations[k]);
    }
  }
  return { triangle: upper.to2DArray().flatMap((row, j) => row.slice(j)), singular };
}

export function covariance(deviations: Float64Array): Update {
  const features = deviations.length;
  return {
    apply(prototypes: Prototypes, sums: Sums): Prototypes {
      const centers = prototypes.centers.slice();
      const geometry = prototypes.geometry.slice();
      for (let i = 0; i < prototypes.clusters; i++) {
        if (sums.tallies[MASS][i] <= LEAST_MASS) continue;
        const [step, spread] = covarianceOf(sums, i, features);
        for (let j = 0; j < features; j++) centers[i * features + j] += step[j];
        geometry.set(whiten(spread, deviations).triangle, i * geometryCount({ distance: 'mahalanobis' }, features));
      }
      return { ...prototypes, centers, geometry };
    },
  };
}

/** The geometry of round clusters. */
export function roundGeometry(clusters: number, features: number): Float64Array {
  const identity = Array.from({ length: features }, (_, j) => [1, ...new Array(features - j - 1).fill(0)]).flat();
  return Float64Array.from({ length: clusters * identity.length }, (_, at) => identity[at % identity.length]);
}
