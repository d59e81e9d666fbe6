import type { Dataset } from '../../data/dataset.js';
import type { DeviceMatrix, GpuScanner } from '../../data/scanner.js';
import type { SessionRequest, Tuning } from '../../engine/session.js';
import { columnsOf, FLOAT_BYTES, type RowSizes } from '../layout.js';
import { cutWindows, mustSpill, packWindows, type Window } from '../windows.js';
import { type Buffers, COPY_DST, COPY_SRC, type Gpu, STORAGE } from './gpu.js';
import { evenPiece, requireBinding } from './limits.js';
import { profileOf } from './profiles.js';
import type { Queue } from './queue.js';
import { type Shards, type Span, spanOf } from './spans.js';

/** A `GpuScanner` as this back end knows it. */
export interface PackingScanner extends GpuScanner {
  /** The caller's buffer that holds the rows, if one does. */
  readonly given: DeviceMatrix | null;
  /** Packs the rows on the device, in shards that `buffers` then own. Null if that is beyond it. */
  pack(
    place: { gpu: Gpu; queue: Queue; room: number },
    dataset: Dataset,
    cut: Cut,
    buffers: Buffers,
  ): Promise<Shards | null>;
}

const SHARD_BYTES = 2 ** 28;
/** The most bytes in one write. The driver keeps a copy of a write until it has been waited for. */
const WRITE_BYTES = 2 ** 22;
/** The writes between two waits, where a wait is slow. */
const SLOW_WRITES = 8;

/** The rows in a run of `raw/measure`, and how far apart they lie, so that 64 invocations read one piece of memory. */
export const MEASURE_RUN = 256;

export function strideOf(features: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(64 / features)));
}

/** How rows that stay on a device are cut. A shard is a whole number of writes. */
export interface Cut {
  writes: Window[];
  shards: Window[];
}

function shardRoom(gpu: Gpu, sizes: RowSizes, tuning: Tuning): number {
  const { blockRows, lineBytes, fewestWorkgroups } = profileOf(gpu, tuning);
  const blockBytes = columnsOf(sizes) * lineBytes;
  requireBinding(gpu, blockBytes, `${blockRows} rows`);
  // A shard may be half of its room, and must still fill the device.
  return Math.min(tuning.shardBytes ?? Math.max(SHARD_BYTES, 2 * fewestWorkgroups * blockBytes), gpu.bindingBytes);
}

/** Where there is room, a write is a whole number of the runs in which a scanner measures. */
export function cutShards(gpu: Gpu, sizes: RowSizes, tuning: Tuning): Cut {
  const { blockRows } = profileOf(gpu, tuning);
  const room = shardRoom(gpu, sizes, tuning);
  const runBytes = MEASURE_RUN * strideOf(sizes.features) * columnsOf(sizes) * FLOAT_BYTES;
  const runs = Math.max(1, Math.floor(Math.min(room, WRITE_BYTES) / runBytes));
  const writes = cutWindows(sizes, blockRows, Math.min(room, runs * runBytes));
  const shardWrites = evenPiece(writes.length, Math.max(1, Math.floor(room / writes[0].bytes)));
  return { writes, shards: cutWindows(sizes, blockRows, shardWrites * writes[0].bytes) };
}

/** An empty buffer for each shard. */
export function createShards(gpu: Gpu, buffers: Buffers, { shards }: Cut, blockRows: number): Promise<Span[]> {
  return gpu.checked(() =>
    shards.map((own, at) => spanOf(own, at, buffers.create(own.bytes, STORAGE | COPY_SRC | COPY_DST), blockRows)),
  );
}

type ShardRequest = Pick<SessionRequest, 'dataset' | 'budget' | 'tuning'>;

export async function loadShards(gpu: Gpu, queue: Queue, buffers: Buffers, request: ShardRequest): Promise<Shards> {
  const { dataset, budget, tuning } = request;
  const { blockRows } = profileOf(gpu, tuning);
  const scanner = dataset.scanner.kind === 'gpu' ? (dataset.scanner as PackingScanner) : null;
  if (mustSpill(dataset, budget) && !(scanner?.given && budget.resident > 0)) {
    scanner?.release();
    const { spilledShards } = await import('./spilled-shards.js');
    return spilledShards(gpu, queue, buffers, request, Math.min(shardRoom(gpu, dataset, tuning), budget.window));
  }
  const cut = cutShards(gpu, dataset, tuning);
  const packed = await scanner?.pack({ gpu, queue, room: 2 * budget.tile }, dataset, cut, buffers);
  if (packed) return packed;
  const spans = await createShards(gpu, buffers, cut, blockRows);
  let written = 0;
  await packWindows(dataset, blockRows, cut.writes, async (values, { first }) => {
    const span = spans[Math.floor(first / spans[0].rows)];
    await queue.write(span.binding.buffer, values, (first - span.first) * columnsOf(dataset) * FLOAT_BYTES);
    if (!gpu.latency.isSlow || ++written % SLOW_WRITES === 0) await queue.flush();
  });
  return { spans, each: () => spans.keys(), close(): void {} };
}
