/** The pass that draws a sample. The host gets only the importances of short runs of rows, and the drawn rows. */

import type { Dataset } from '../../../data/dataset.js';
import { factors } from '../../../data/frame.js';
import type { Importance, TakeDrawn } from '../../../data/scanner.js';
import { FLOAT_BYTES } from '../../layout.js';
import { COPY_SRC, STORAGE } from '../gpu.js';
import { gatherRows } from './gather.js';
import { drawRun } from './kernels.js';
import type { DeviceWindow } from './window.js';

export async function drawRows(
  window: DeviceWindow,
  dataset: Dataset,
  { offset, factor, base, scale }: Importance,
  places: Float64Array,
  take: TakeDrawn,
): Promise<number> {
  const { gpu, queue, profile, features } = window.setup;
  const length = drawRun(features);
  const [running, totals] = await gpu.checked(() =>
    [window.capacity, Math.ceil(window.capacity / length)].map((floats) =>
      window.lasting.create(floats * FLOAT_BYTES, STORAGE | COPY_SRC),
    ),
  );
  let expected = 0;
  let drawn = 0;
  /** The run of each draw that falls in the window, and its place within that run. */
  function locate(sums: Float32Array): [runs: number[], within: number[]] {
    const runs: number[] = [];
    const within: number[] = [];
    for (let run = 0; run < sums.length; run++) {
      const end = expected + sums[run] * scale;
      while (places[drawn] < end) {
        runs.push(run);
        within.push((places[drawn++] - expected) / scale);
      }
      expected = end;
    }
    return [runs, within];
  }
  // Rows that are packed and rows that are not give the same sample, since both are weighed in working coordinates.
  const { frame } = dataset;
  const toWorking = factors(frame);
  await window.setFrame(frame.offset, toWorking);
  const table = new Float32Array(4 * features);
  for (let j = 0; j < features; j++)
    table.set([(offset[j] - frame.offset[j]) * toWorking[j], factor[j] / toWorking[j], base], 4 * j);
  const importance = await gpu.checked(() => window.lasting.holding(table, STORAGE));
  for await (const _ of window.each()) {
    const count = Math.ceil(window.rows / length);
    await window.setWeights(dataset.weightUnit);
    await window.run({
      name: 'importance',
      buffers: [{ buffer: running }, { buffer: totals }, { buffer: importance }],
      workgroups: [Math.ceil(count / profile.lanes)],
    });
    const [runs, within] = await queue.read([[totals, count * FLOAT_BYTES]], (bytes) =>
      locate(new Float32Array(bytes)),
    );
    // The draws of one row come one after the other.
    const held = { values: new Float32Array(features), row: -1, times: 0 };
    const release = (): void => {
      if (held.times > 0) take(held.values, held.times);
      held.times = 0;
    };
    const hold = (values: Float32Array, row: number): void => {
      if (row !== held.row) release();
      held.values.set(values);
      held.row = row;
      held.times++;
    };
    await gatherRows(window, runs, hold, { running, places: within });
    release();
  }
  return expected;
}
