/** The passes over sparse rows on a GPU, where the rows, the centers and the moments all stay. */

import { readerOf } from '../../../data/sparse/walk.js';
import { F32_EPSILON } from '../../../engine/session.js';
import type { SparseBackend, SparseRequest } from '../../../engine/sparse.js';
import { packShards, type ShardBounds, SMALL_SHARDS } from '../../sparse-layout.js';
import { acquireGpu, Buffers, type Gpu, STORAGE, withBuffers } from '../gpu.js';
import { requireBinding } from '../limits.js';
import { profileOf } from '../profiles.js';
import { Launcher } from './launcher.js';
import { type LoadedShard, search } from './search.js';
import { Tables } from './tables.js';

/** The share of a binding that a shard's cells may take. The rest is for the arrays of its rows and columns. */
const CELL_SHARE = 7 / 8;
/** The bytes of a profile's tile for each row and cluster of a shard. */
const PAIR_BYTES = 16;

/** A shard of a hardware GPU has enough rows to fill it. */
function shardBounds(gpu: Gpu, { tuning }: SparseRequest): ShardBounds {
  const { fewestWorkgroups, blockRows, tileBytes } = profileOf(gpu, tuning);
  return {
    rows: Math.max(SMALL_SHARDS.rows, fewestWorkgroups * blockRows),
    pairs: Math.max(SMALL_SHARDS.pairs, tileBytes / PAIR_BYTES),
    bytes: Math.max(SMALL_SHARDS.bytes, CELL_SHARE * Math.min(tileBytes, gpu.bindingBytes)),
  };
}

async function loadShards(request: SparseRequest, { gpu }: Launcher, buffers: Buffers): Promise<LoadedShard[]> {
  const loaded: GPUBuffer[] = [];
  const shards = await packShards(request, { ...shardBounds(gpu, request), sortsCells: true }, async (words) => {
    requireBinding(gpu, words.byteLength, 'The cells of a few sparse rows');
    loaded.push(await gpu.checked(() => buffers.holding(words, STORAGE)));
  });
  return shards.map((shard, at) => ({ ...shard, buffer: loaded[at] }));
}

export async function open(request: SparseRequest, device?: GPUDevice): Promise<SparseBackend> {
  const { dataset, tuning } = request;
  const gpu = await acquireGpu(device);
  const launcher = new Launcher(gpu, dataset.checkCancelled, tuning);
  const buffers = new Buffers(gpu);
  const shards = await loadShards(request, launcher, buffers).catch((error) => {
    buffers.destroy();
    throw error;
  });
  let tables: Tables;
  return {
    epsilon: F32_EPSILON,
    async write(prototypes) {
      const { clusters } = prototypes;
      if (tables?.clusters !== clusters) {
        tables?.destroy();
        await gpu.checked(() => {
          tables = new Tables(launcher, clusters, dataset.features, readerOf(dataset).floor);
        });
      }
      await tables.write(prototypes);
    },
    read: (table, into) => tables.read(tables[table], into),
    search: (recipe, scalars, into) =>
      withBuffers(gpu, (own) => search({ launcher, tables, shards, recipe, scalars }, into, own)),
    momentLengths: () => tables.squaredLengths(tables.moments),
    move: (factors) => tables.move(factors),
    async close() {
      launcher.close();
      tables?.destroy();
      buffers.destroy();
    },
  };
}
