// The ledger holds sums cluster by cluster, so that one row can be added to one cluster with vectors.
// For each cluster it has its mass, its scatter, two unused numbers, and Σ w x.
import { clusters, features, ledger, ledgerBytes, momentsOf, tallies, VECTOR } from './tile';

function move(from: usize, to: usize): void {
  store<f32>(to, load<f32>(to) + load<f32>(from));
}

/** Empties the ledger into the sums. */
export function settle(sums: usize): void {
  const bytes = ledgerBytes(features);
  for (let cluster: usize = 0, entry = ledger; cluster < clusters; cluster++, entry += bytes) {
    const out = momentsOf(sums, cluster);
    move(entry, out - tallies * VECTOR);
    move(entry + 4, out - (tallies - 1) * VECTOR);
    for (let feature: usize = 0; feature < features; feature++)
      move(entry + VECTOR + 4 * feature, out + feature * VECTOR);
  }
  memory.fill(ledger, 0, clusters * bytes);
}
