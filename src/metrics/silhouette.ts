import type { Execution } from '../engine/select.js';
import { sum } from '../math/arrays.js';
import type { WeightedRows } from './geometry.js';
import type { Partition, PartitionedRows } from './indices.js';

/**
 * The mean silhouette (Rousseeuw 1987), and its mean with each row weighted by the lead of its largest membership over
 * the next (Campello and Hruschka 2006). It keeps a few numbers for each row, and never a matrix of pairs.
 * `unitWeight` is the weight of a single row, which is left out of the mean distance within its own cluster.
 */
export async function silhouettes<Rows extends WeightedRows>(
  { sample, labels, memberships }: PartitionedRows<Rows>,
  { geometry, prototypes: { clusters }, unitWeight }: Partition<Rows>,
  execution: Execution,
): Promise<{ silhouette: number; fuzzySilhouette: number }> {
  const { rows, weights } = sample;
  const members = Array.from({ length: clusters }, (): number[] => []);
  for (let row = 0; row < rows; row++) if (weights[row] > 0) members[labels[row]]?.push(row);
  if (members.filter((targets) => targets.length > 0).length < 2)
    return { silhouette: Number.NaN, fuzzySilhouette: Number.NaN };
  const own = new Float64Array(rows);
  const other = new Float64Array(rows).fill(Number.POSITIVE_INFINITY);
  await geometry.withPairs(sample, clusters, execution, async (lengthsFrom) => {
    for (const [cluster, targets] of members.entries()) {
      if (targets.length === 0) continue;
      const size = sum(targets.map((row) => weights[row]));
      const lengths = await lengthsFrom(targets);
      for (let row = 0; row < rows; row++) {
        if (labels[row] === cluster) own[row] = lengths[row] / (size - Math.min(unitWeight, weights[row]));
        else other[row] = Math.min(other[row], lengths[row] / size);
      }
    }
  });
  // A row alone in its cluster has no mean distance there, and the width 0.
  const widths = own.map((inside, row) => (other[row] - inside) / Math.max(inside, other[row]) || 0);
  const meanBy = (factor: (row: number) => number): number => {
    const shares = weights.map((weight, row) => (labels[row] < 0 || weight === 0 ? 0 : weight * factor(row)));
    return sum(shares.map((share, row) => share * widths[row])) / sum(shares);
  };
  const lead = (row: number): number => {
    const sorted = memberships.slice(row * clusters, (row + 1) * clusters).sort();
    return sorted[clusters - 1] - sorted[clusters - 2];
  };
  return { silhouette: meanBy(() => 1), fuzzySilhouette: meanBy(lead) };
}
