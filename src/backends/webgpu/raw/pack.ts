/** The pass that scales the rows and lays them out in their shards, as `packRows` does on the host. */

import type { Dataset } from '../../../data/dataset.js';
import { factors } from '../../../data/frame.js';
import { columnsOf } from '../../layout.js';
import { COPY_SRC, STORAGE } from '../gpu.js';
import type { Span } from '../spans.js';
import { PACKED_COLUMNS } from './kernels.js';
import type { DeviceWindow } from './window.js';

export async function packShards(window: DeviceWindow, dataset: Dataset, spans: readonly Span[]): Promise<void> {
  const { gpu, queue, profile } = window.setup;
  const { rows, frame } = dataset;
  await window.setFrame(frame.offset, factors(frame));
  const isFar = await gpu.checked(() => window.lasting.create(4, STORAGE | COPY_SRC));
  for await (const _ of window.each()) {
    await window.setWeights(dataset.weightUnit);
    for (const span of spans) {
      const from = Math.max(span.first, window.first);
      const to = Math.min(span.first + span.rows, window.first + window.rows);
      if (from >= to) continue;
      await window.run({
        name: 'pack',
        buffers: [span.binding, { buffer: isFar }],
        header: [from - window.first, to - window.first, (from - span.first) / profile.blockRows],
        workgroups: [Math.ceil((to - from) / profile.blockRows), Math.ceil(columnsOf(dataset) / PACKED_COLUMNS)],
      });
    }
    if (window.first + window.rows < rows) await queue.flush();
    else if (await queue.read([[isFar, 4]], (bytes) => new Uint32Array(bytes)[0])) await dataset.checkRange();
  }
}
