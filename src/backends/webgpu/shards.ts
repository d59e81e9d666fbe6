import type { Dataset } from '../../data/dataset.js';
import type { Tuning } from '../../engine/passes.js';
import { columnsOf, FLOAT_BYTES, packRows } from '../layout.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from './gpu.js';
import { profileOf, requireBinding, type Tiles } from './tiles.js';

/** Consecutive rows on the device. */
export interface Span {
  binding: Required<GPUBufferBinding>;
  first: number;
  rows: number;
  blocks: number;
}

const SHARD_BYTES = 2 ** 28;
/** Each write is awaited, since the driver keeps a copy of it until then. */
const WRITE_BYTES = 2 ** 22;

/** Copies the rows to as many buffers as the device's limits call for. */
export async function uploadShards(gpu: Gpu, buffers: Buffers, dataset: Dataset, tuning: Tuning): Promise<Span[]> {
  const { blockRows, lineBytes } = profileOf(gpu, tuning);
  const blockBytes = columnsOf(dataset) * lineBytes;
  requireBinding(gpu, blockBytes, `${blockRows} rows`);
  const allBlocks = Math.ceil(dataset.rows / blockRows);
  const room = Math.max(1, Math.floor(Math.min(tuning.shardBytes ?? SHARD_BYTES, gpu.bindingBytes) / blockBytes));
  const writeBlocks = Math.max(1, Math.min(room, allBlocks, Math.floor(WRITE_BYTES / blockBytes)));
  const shardBlocks = room - (room % writeBlocks);
  const shards = await gpu.checked(() =>
    Array.from({ length: Math.ceil(allBlocks / shardBlocks) }, (_, index): Span => {
      const first = index * shardBlocks * blockRows;
      const rows = Math.min(shardBlocks * blockRows, dataset.rows - first);
      const blocks = Math.ceil(rows / blockRows);
      const size = blocks * blockBytes;
      return { binding: { buffer: buffers.create(size, STORAGE | COPY_DST), offset: 0, size }, first, rows, blocks };
    }),
  );
  const staging = new Float32Array((writeBlocks * blockBytes) / FLOAT_BYTES);
  let written = 0;
  const begin = (rows: number): Float32Array =>
    staging.subarray(0, (Math.ceil(rows / blockRows) * blockBytes) / FLOAT_BYTES);
  await packRows(dataset, blockRows, writeBlocks, begin, async (packed) => {
    const { buffer } = shards[Math.floor(written / shardBlocks)].binding;
    const offset = (written % shardBlocks) * blockBytes;
    written += writeBlocks;
    await gpu.checked(({ queue }) => {
      queue.writeBuffer(buffer, offset, staging, 0, packed.length);
      queue.submit([]);
    });
    await gpu.settled(gpu.device.queue.onSubmittedWorkDone());
  });
  return shards;
}

/** Cuts shards into slabs: the rows of one dispatch. */
export function cutSlabs(shards: readonly Span[], { slabBlocks, blockRows }: Tiles): Span[] {
  return shards.flatMap((shard) => {
    const blockBytes = shard.binding.size / shard.blocks;
    return Array.from({ length: Math.ceil(shard.blocks / slabBlocks) }, (_, index): Span => {
      const before = index * slabBlocks;
      const blocks = Math.min(slabBlocks, shard.blocks - before);
      const binding = { buffer: shard.binding.buffer, offset: before * blockBytes, size: blocks * blockBytes };
      const rows = Math.min(blocks * blockRows, shard.rows - before * blockRows);
      return { binding, first: shard.first + before * blockRows, rows, blocks };
    });
  });
}
