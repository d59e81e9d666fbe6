/** The pass that scales the rows and lays them out in their shards, as `packRows` does on the host. */

import type { Dataset } from '../../../data/dataset.js';
import { factors, MAX_WORKING_VALUE } from '../../../data/frame.js';
import type { DeviceMatrix } from '../../../data/scanner.js';
import { columnsOf } from '../../layout.js';
import { COPY_SRC, STORAGE } from '../gpu.js';
import type { Span } from '../spans.js';
import { NeedsCpu, type WindowSetup, withWindow } from './window.js';

/** The columns of one invocation: a cache line of each row. */
const RUN = 16;

/** Fills the shards, unless the frame is beyond f32. Says whether it did. */
export async function packShards(
  place: Pick<WindowSetup, 'gpu' | 'queue' | 'profile' | 'room'>,
  dataset: Dataset,
  spans: readonly Span[],
  given: DeviceMatrix | null,
): Promise<boolean> {
  const { gpu, queue, profile } = place;
  const { rows, features, frame, stats } = dataset;
  if (given && given.device !== gpu.device) return false;
  return withWindow({ ...place, rows, features, weights: stats.weights, given }, async (window) => {
    await window.setFrame(frame.offset, factors(frame));
    const isFar = await gpu.checked(() => window.lasting.create(4, STORAGE | COPY_SRC));
    for await (const _ of window.each(() => dataset.runs())) {
      await window.setWeights(dataset.weightUnit);
      for (const span of spans) {
        const from = Math.max(span.first, window.first);
        const to = Math.min(span.first + span.rows, window.first + window.rows);
        if (from >= to) continue;
        await window.run({
          name: 'pack',
          constants: { RUN, LARGEST_WORKING: `${MAX_WORKING_VALUE.toExponential()}f` },
          buffers: [span.binding, { buffer: isFar }],
          header: [from - window.first, to - window.first, (from - span.first) / profile.blockRows],
          workgroups: [Math.ceil((to - from) / profile.blockRows), Math.ceil(columnsOf(dataset) / RUN)],
        });
      }
      if (window.first + window.rows < rows) await queue.flush();
      else if (await queue.read([[isFar, 4]], (bytes) => new Uint32Array(bytes)[0])) await dataset.checkRange();
    }
    return true;
  }).catch((error) => (error instanceof NeedsCpu ? false : Promise.reject(error)));
}
