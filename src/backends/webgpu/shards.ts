import type { SessionRequest } from '../../engine/session.js';
import { columnsOf } from '../layout.js';
import { cutWindows, mustSpill, packWindows, spillRows, type Window } from '../spill.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from './gpu.js';
import type { Queue } from './queue.js';
import { profileOf, requireBinding, type Tiles } from './tiles.js';

/** Consecutive rows on the device. */
export interface Span {
  binding: Required<GPUBufferBinding>;
  shard: number;
  first: number;
  rows: number;
  blocks: number;
}

/** The rows: all on the device, or passing through one buffer from disk. */
export interface Shards {
  spans: Span[];
  /** Gives each shard's index while its rows are in its buffer. */
  each(): AsyncIterable<number> | Iterable<number>;
  close(): void;
}

const SHARD_BYTES = 2 ** 28;
/** The most bytes in one write. Each write is awaited, since the driver keeps a copy of it until then. */
const WRITE_BYTES = 2 ** 22;

export async function loadShards(
  gpu: Gpu,
  queue: Queue,
  buffers: Buffers,
  { dataset, budget, tuning }: SessionRequest,
): Promise<Shards> {
  const { blockRows, lineBytes } = profileOf(gpu, tuning);
  const blockBytes = columnsOf(dataset) * lineBytes;
  requireBinding(gpu, blockBytes, `${blockRows} rows`);
  const room = Math.min(tuning.shardBytes ?? SHARD_BYTES, gpu.bindingBytes);
  const create = (bytes: number): Promise<GPUBuffer> => gpu.checked(() => buffers.create(bytes, STORAGE | COPY_DST));
  const spanOf = ({ first, rows, bytes }: Window, shard: number, buffer: GPUBuffer): Span => ({
    binding: { buffer, offset: 0, size: bytes },
    shard,
    first,
    rows,
    blocks: bytes / blockBytes,
  });

  if (mustSpill(dataset, budget)) {
    const [{ bytes }] = cutWindows(dataset, blockRows, Math.min(room, budget.window));
    const buffer = await create(bytes);
    const slots = [new Uint8Array(bytes), new Uint8Array(bytes)];
    const { windows, stream, close } = await spillRows(dataset, blockRows, bytes);
    return {
      spans: windows.map((window, shard) => spanOf(window, shard, buffer)),
      async *each(): AsyncIterable<number> {
        for await (const shard of stream(slots)) {
          await queue.finish();
          await queue.write(buffer, slots[shard % 2].subarray(0, windows[shard].bytes));
          yield shard;
        }
      },
      close,
    };
  }

  // A shard is a whole number of writes.
  const writes = cutWindows(dataset, blockRows, Math.min(room, WRITE_BYTES));
  const spans: Span[] = [];
  for (const window of cutWindows(dataset, blockRows, Math.max(writes[0].bytes, room - (room % writes[0].bytes)))) {
    spans.push(spanOf(window, spans.length, await create(window.bytes)));
  }
  await packWindows(dataset, blockRows, writes, async (packed, { first }) => {
    const span = spans[Math.floor(first / spans[0].rows)];
    await queue.write(span.binding.buffer, packed, ((first - span.first) / blockRows) * blockBytes);
    await queue.finish();
  });
  return { spans, each: () => spans.keys(), close(): void {} };
}

/** Cuts a shard into slabs: the rows of one dispatch. */
export function cutSlabs(span: Span, { slabBlocks, blockRows }: Tiles): Span[] {
  const blockBytes = span.binding.size / span.blocks;
  return Array.from({ length: Math.ceil(span.blocks / slabBlocks) }, (_, index): Span => {
    const before = index * slabBlocks;
    const blocks = Math.min(slabBlocks, span.blocks - before);
    const binding = { buffer: span.binding.buffer, offset: before * blockBytes, size: blocks * blockBytes };
    const rows = Math.min(blocks * blockRows, span.rows - before * blockRows);
    return { binding, shard: span.shard, first: span.first + before * blockRows, rows, blocks };
  });
}
