/** The validity indices by name, in groups that share their readings of the rows. */

import type { Execution } from '../engine/select.js';
import type { WeightedRows } from './geometry.js';
import { hardIndices, type Partition, type PartitionedRows, softIndices } from './indices.js';
import { silhouettes } from './silhouette.js';

export const INDEX_GROUPS = {
  soft: ['partitionCoefficient', 'partitionEntropy', 'typicalityCoefficient', 'typicalityEntropy', 'xieBeni'],
  hard: ['calinskiHarabasz', 'daviesBouldin', 'wb'],
  pairs: ['silhouette', 'fuzzySilhouette'],
  volume: ['fuzzyHypervolume', 'partitionDensity'],
} as const;

export type IndexName = (typeof INDEX_GROUPS)[keyof typeof INDEX_GROUPS][number];

/** Validity indices by name. An index is null where it is not defined, such as the silhouette of a single cluster. */
export type Indices = Partial<Record<IndexName, number | null>>;

/** The wanted indices, with null for those of volume. `forPairs` gives the rows whose every pair is compared. */
export async function computeIndices<Rows extends WeightedRows>(
  wanted: readonly IndexName[],
  partition: Partition<Rows>,
  forPairs: () => Promise<PartitionedRows<Rows>>,
  execution: Execution,
): Promise<Indices> {
  return selectIndices(wanted, {
    ...(wants(wanted, 'soft') && (await softIndices(partition))),
    ...(wants(wanted, 'hard') && (await hardIndices(partition))),
    ...(wants(wanted, 'pairs') && (await silhouettes(await forPairs(), partition, execution))),
  });
}

/** The wanted indices of volume, which only dense rows have. They need a library of matrices, which loads on demand. */
export async function computeVolumes(
  wanted: readonly IndexName[],
  partition: Partition,
  unit: number,
): Promise<Indices> {
  if (!wants(wanted, 'volume')) return {};
  const { volumeIndices } = await import('./volume.js');
  const own = INDEX_GROUPS.volume.filter((name) => wanted.includes(name));
  return selectIndices(own, await volumeIndices(partition, unit));
}

function wants(wanted: readonly IndexName[], group: keyof typeof INDEX_GROUPS): boolean {
  return INDEX_GROUPS[group].some((name) => wanted.includes(name));
}

function selectIndices(wanted: readonly IndexName[], all: Indices): Indices {
  return Object.fromEntries(wanted.map((name) => [name, Number.isFinite(all[name]) ? all[name] : null]));
}
