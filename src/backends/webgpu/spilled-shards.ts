/** Rows that pass through one buffer of the device, from disk. */

import type { SessionRequest } from '../../engine/session.js';
import { spillRows } from '../spill.js';
import { cutWindows } from '../windows.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from './gpu.js';
import { profileOf } from './profiles.js';
import type { Queue } from './queue.js';
import { type Shards, spanOf } from './spans.js';

/** `room` is the most bytes of the buffer. */
export async function spilledShards(
  gpu: Gpu,
  queue: Queue,
  buffers: Buffers,
  request: Pick<SessionRequest, 'dataset' | 'tuning'>,
  room: number,
): Promise<Shards> {
  const { dataset, tuning } = request;
  const { blockRows } = profileOf(gpu, tuning);
  const [{ bytes }] = cutWindows(dataset, blockRows, room);
  const buffer = await gpu.checked(() => buffers.create(bytes, STORAGE | COPY_DST));
  const slots = [new Uint8Array(bytes), new Uint8Array(bytes)];
  const { windows, stream, close } = await spillRows(dataset, blockRows, bytes);
  return {
    spans: windows.map((window, shard) => spanOf(window, shard, buffer, blockRows)),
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
