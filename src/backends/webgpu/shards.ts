import type { SessionRequest } from '../../engine/session.js';
import { columnsOf } from '../layout.js';
import { cutWindows, mustSpill, packWindows, spillRows, type Window } from '../spill.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from './gpu.js';
import { evenPiece, requireBinding } from './limits.js';
import { profileOf } from './profiles.js';
import type { Queue } from './queue.js';
import type { Span } from './spans.js';

/** The rows: all on the device, or passing through one buffer from disk. */
export interface Shards {
  spans: Span[];
  /** Gives each shard's index while its rows are in its buffer. */
  each(): AsyncIterable<number> | Iterable<number>;
  close(): void;
}

const SHARD_BYTES = 2 ** 28;
/** The most bytes in one write. The driver keeps a copy of a write until it has been waited for. */
const WRITE_BYTES = 2 ** 22;
/** The writes between two waits, where a wait is slow. */
const SLOW_WRITES = 8;

export async function loadShards(
  gpu: Gpu,
  queue: Queue,
  buffers: Buffers,
  { dataset, budget, tuning }: Omit<SessionRequest, 'clusters'>,
): Promise<Shards> {
  const profile = profileOf(gpu, tuning);
  const { blockRows, lineBytes } = profile;
  const blockBytes = columnsOf(dataset) * lineBytes;
  requireBinding(gpu, blockBytes, `${blockRows} rows`);
  const room = Math.min(
    tuning.shardBytes ?? Math.max(SHARD_BYTES, 2 * profile.fewestWorkgroups * blockBytes),
    gpu.bindingBytes,
  );
  const create = (bytes: number): Promise<GPUBuffer> => gpu.checked(() => buffers.create(bytes, STORAGE | COPY_DST));
  const spanOf = ({ first, rows, bytes }: Window, shard: number, buffer: GPUBuffer): Span => ({
    binding: { buffer, offset: 0, size: bytes },
    shard,
    first,
    rows,
    blocks: bytes / blockBytes,
  });

  const { scanner } = dataset;
  const given = scanner.kind === 'gpu' ? scanner.buffer : null;
  if (mustSpill(dataset, budget) && !(given && budget.resident > 0)) {
    const [{ bytes }] = cutWindows(dataset, blockRows, Math.min(room, budget.window));
    const buffer = await create(bytes);
    const slots = [new Uint8Array(bytes), new Uint8Array(bytes)];
    const { windows, stream, close } = await spillRows(dataset, blockRows, bytes);
    return {
      spans: windows.map((window, shard) => spanOf(window, shard, buffer)),
      async *each(): AsyncIterable<number> {
        for await (const shard of stream(slots)) {
          await queue.flush();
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
  const shardWrites = evenPiece(writes.length, Math.max(1, Math.floor(room / writes[0].bytes)));
  for (const window of cutWindows(dataset, blockRows, shardWrites * writes[0].bytes)) {
    spans.push(spanOf(window, spans.length, await create(window.bytes)));
  }
  const shards = { spans, each: () => spans.keys(), close(): void {} };
  const place = { gpu, queue, profile, room: 2 * budget.tile };
  if (scanner.kind === 'gpu') {
    const { packShards } = await import('./raw/pack.js');
    if (await packShards(place, dataset, spans, given)) return shards;
  }
  let written = 0;
  await packWindows(dataset, blockRows, writes, async (packed, { first }) => {
    const span = spans[Math.floor(first / spans[0].rows)];
    await queue.write(span.binding.buffer, packed, ((first - span.first) / blockRows) * blockBytes);
    if (!gpu.latency.isSlow || ++written % SLOW_WRITES === 0) await queue.flush();
  });
  return shards;
}
