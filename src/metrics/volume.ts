import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { sum } from '../math/arrays.js';
import type { Partition } from './indices.js';

/**
 * Fuzzy hypervolume, Σ √det F over the clusters' fuzzy covariances F; and partition density,
 * the memberships of the rows within one deviation of each center, over that volume (Gath and Geva 1989).
 * `unit` is the length of a working unit. A flat cluster has no volume and no such rows.
 */
export async function volumeIndices(
  { prototypes, m, unitWeight, chunks }: Partition,
  unit: number,
): Promise<{ fuzzyHypervolume: number; partitionDensity: number }> {
  const { clusters, centers } = prototypes;
  const features = centers.length / clusters;
  const difference = new Float64Array(features);
  const eachMember = async (use: (cluster: number, weight: number, u: number) => void): Promise<void> => {
    for await (const { sample, memberships } of chunks()) {
      for (let at = 0; at < memberships.length; at++) {
        if (memberships[at] === 0) continue;
        const row = Math.floor(at / clusters);
        const i = at % clusters;
        for (let j = 0; j < features; j++)
          difference[j] = sample.values[row * features + j] - centers[i * features + j];
        use(i, sample.weights[row], memberships[at]);
      }
    }
  };
  const masses = new Float64Array(clusters);
  const scatters = Array.from(masses, () => new Float64Array(features * features));
  await eachMember((i, rowWeight, u) => {
    const weight = rowWeight * u ** m;
    const scatter = scatters[i];
    masses[i] += weight;
    for (let j = 0; j < features; j++)
      for (let k = 0; k <= j; k++) scatter[j * features + k] += weight * difference[j] * difference[k];
  });
  const factors = scatters.map((scatter, i): number[][] | null => {
    const entry = (j: number, k: number): number =>
      scatter[Math.max(j, k) * features + Math.min(j, k)] / (masses[i] || 1);
    const cholesky = new CholeskyDecomposition(
      new Matrix(Array.from(difference, (_, j) => Array.from(difference, (_, k) => entry(j, k)))),
    );
    return cholesky.isPositiveDefinite() ? cholesky.lowerTriangularMatrix.to2DArray() : null;
  });
  let central = 0;
  await eachMember((i, weight, u) => {
    const lower = factors[i];
    if (!lower) return;
    let squared = 0;
    for (let j = 0; j < features && squared < 1; j++) {
      for (let k = 0; k < j; k++) difference[j] -= lower[j][k] * difference[k];
      difference[j] /= lower[j][j];
      squared += difference[j] * difference[j];
    }
    if (squared < 1) central += (weight / unitWeight) * u;
  });
  const volume = sum(factors.map((lower) => lower?.reduce((product, row, j) => product * row[j] * unit, 1) ?? 0));
  return { fuzzyHypervolume: volume, partitionDensity: central / volume };
}
