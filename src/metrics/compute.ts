/** The validity indices by name, in groups that share their readings of the rows. */

import type { Execution } from '../engine/select.js';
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

/** The wanted indices. `forPairs` gives the rows whose every pair is compared. */
export async function computeIndices(
  wanted: readonly IndexName[],
  partition: Partition,
  forPairs: () => Promise<PartitionedRows>,
  unit: number,
  execution: Execution,
): Promise<Indices> {
  const needs = (group: readonly IndexName[]): boolean => group.some((name) => wanted.includes(name));
  const all: Indices = {
    ...(needs(INDEX_GROUPS.soft) && (await softIndices(partition))),
    ...(needs(INDEX_GROUPS.hard) && (await hardIndices(partition))),
    ...(needs(INDEX_GROUPS.pairs) &&
      (await silhouettes(await forPairs(), partition.prototypes.clusters, partition.unitWeight, execution))),
    ...(needs(INDEX_GROUPS.volume) && (await volumeIndices(partition, unit))),
  };
  return Object.fromEntries(wanted.map((name) => [name, Number.isFinite(all[name]) ? all[name] : null]));
}

/** The indices of volume need a library of matrices, so they load on demand. */
async function volumeIndices(partition: Partition, unit: number): Promise<Indices> {
  const volume = await import('./volume.js');
  return volume.volumeIndices(partition, unit);
}
