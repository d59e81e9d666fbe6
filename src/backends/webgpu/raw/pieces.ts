/** The ways in which rows come before the kernels of a scanner, a window at a time. */

import type { Matrix } from '../../../data/matrix.js';
import type { DeviceMatrix } from '../../../data/scanner.js';
import { FLOAT_BYTES } from '../../layout.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from '../gpu.js';
import { evenPiece, requireBinding } from '../limits.js';
import type { Profile } from '../profiles.js';
import { MEASURE_RUN, strideOf } from '../shards.js';
import type { Span } from '../spans.js';

/** The most blocks of rows in a window. With more, a kernel would need too many workgroups. */
const MOST_BLOCKS = 2 ** 15;
/** The factor by which a window is larger where each wait is slow, or where it takes no memory of its own. */
const LARGER = 4;

/** Thrown at rows that only the CPU can take. The message completes "The rows were set up on the CPU, since …". */
export class NeedsCpu extends Error {}

/** Consecutive rows on the device. */
export interface Piece {
  binding: Required<GPUBufferBinding>;
  rows: number;
}

export interface Pieces {
  /** The most rows in one. */
  capacity: number;
  /** Whether they are in working coordinates and in the layout of the other passes, and not as the user gave them. */
  isPacked: boolean;
  /** What was queued for one piece must be submitted before the next is asked for. `buffers` last until the end. */
  each(buffers: Buffers): AsyncIterable<Piece> | Iterable<Piece>;
}

/**
 * The rows in a window, out of so many if that is known. It is a whole number of the runs of `raw/measure`, and so its
 * size changes no bit. `room` is the most bytes of a buffer for it, or null if it needs none.
 */
export function windowRows(
  gpu: Gpu,
  profile: Profile,
  features: number,
  rows: number | undefined,
  room: number | null,
): number {
  const step = MEASURE_RUN * strideOf(features);
  const rowBytes = features * FLOAT_BYTES;
  requireBinding(gpu, step * (rowBytes + FLOAT_BYTES), `${step} rows`);
  const wanted = profile.windowBytes * (room === null || gpu.latency.isSlow ? LARGER : 1);
  const bytes = Math.min(wanted, room ?? wanted, gpu.bindingBytes / 2);
  const most = Math.max(1, Math.floor(Math.min(bytes / rowBytes, MOST_BLOCKS * profile.blockRows) / step));
  return step * (rows ? evenPiece(Math.ceil(rows / step), most) : most);
}

/** The pieces of a caller's buffer. */
export function viewsOf({ buffer, rows, cols }: DeviceMatrix, capacity: number): Pieces {
  const rowBytes = cols * FLOAT_BYTES;
  function* each(): Iterable<Piece> {
    for (let first = 0; first < rows; first += capacity) {
      const own = Math.min(capacity, rows - first);
      yield { rows: own, binding: { buffer: buffer as GPUBuffer, offset: first * rowBytes, size: own * rowBytes } };
    }
  }
  return { capacity, isPacked: false, each };
}

/** Cuts shards into pieces, each with the bytes that it has once it is packed. */
export function piecesOfShards(spans: readonly Span[], capacity: number, blockRows: number): Piece[] {
  return spans.flatMap(({ binding: { buffer, size }, rows, blocks }) =>
    Array.from({ length: Math.ceil(rows / capacity) }, (_, at) => {
      const own = Math.min(capacity, rows - at * capacity);
      const bytesOf = (count: number): number => Math.ceil(count / blockRows) * (size / blocks);
      return { rows: own, binding: { buffer, offset: bytesOf(at * capacity), size: bytesOf(own) } };
    }),
  );
}

/** Uploads rows to some places, one after the other. Those that are left over pass through a buffer of their own. */
export function uploadsOf(
  gpu: Gpu,
  chunks: () => AsyncIterable<Matrix>,
  { features, capacity }: Record<'features' | 'capacity', number>,
  places: readonly Piece[] = [],
): Pieces {
  async function* each(buffers: Buffers): AsyncIterable<Piece> {
    const size = capacity * features * FLOAT_BYTES;
    let spare: Piece | undefined;
    let index = 0;
    let filled = 0;
    const current = (): Piece => places[index] ?? spare;
    for await (const { data, rows } of chunks()) {
      if (!(data instanceof Float32Array)) throw new NeedsCpu('they are not f32');
      for (let from = 0; from < rows; ) {
        if (!current()) {
          const buffer = await gpu.checked(() => buffers.create(size, STORAGE | COPY_DST));
          spare = { rows: capacity, binding: { buffer, offset: 0, size } };
        }
        const { binding, rows: room } = current();
        const to = Math.min(rows, from + room - filled);
        const part = data.subarray(from * features, to * features);
        // Dawn crashes on a view of shared memory.
        const own = (part.buffer instanceof ArrayBuffer ? part : part.slice()) as Float32Array<ArrayBuffer>;
        gpu.device.queue.writeBuffer(binding.buffer, binding.offset + filled * features * FLOAT_BYTES, own);
        filled += to - from;
        from = to;
        if (filled < room) continue;
        yield current();
        index++;
        filled = 0;
      }
    }
    if (filled > 0) yield { ...current(), rows: filled };
  }
  return { capacity, isPacked: false, each };
}

/** Copies pieces that are yet to be packed out of their places, which the packed rows can then take. */
export function copiesOf(gpu: Gpu, pieces: readonly Piece[], features: number): Pieces {
  const capacity = pieces[0].rows;
  async function* each(buffers: Buffers): AsyncIterable<Piece> {
    const buffer = await gpu.checked(() => buffers.create(capacity * features * FLOAT_BYTES, STORAGE | COPY_DST));
    for (const { binding, rows } of pieces) {
      const size = rows * features * FLOAT_BYTES;
      await gpu.checked((device) => {
        const encoder = device.createCommandEncoder();
        encoder.copyBufferToBuffer(binding.buffer, binding.offset, buffer, 0, size);
        device.queue.submit([encoder.finish()]);
      });
      yield { rows, binding: { buffer, offset: 0, size } };
    }
  }
  return { capacity, isPacked: false, each };
}
