/** Rows in a caller's `GPUBuffer`, as a row source. Only work that has no pass on the device reads its chunks. */

import { chunkRows, type GpuMatrix, MAX_FEATURES, type Matrix, type RowSource } from '../../../data/matrix.js';
import type { DeviceMatrix } from '../../../data/scanner.js';
import { InputError, type Warning, warning } from '../../../errors.js';
import { optionName, phrase } from '../../../phrase.js';
import { show } from '../../../text.js';
import { FLOAT_BYTES } from '../../layout.js';
import { acquireGpu } from '../gpu.js';
import { profileOf } from '../profiles.js';
import { Queue } from '../queue.js';
import { checkBuffer } from '../user-buffers.js';
import { gatherRows } from './gather.js';
import { viewsOf, windowRows } from './pieces.js';
import { DeviceWindow } from './window.js';

/** The most rows that count as a sample. A reading that goes past them gets a warning. */
const SAMPLE_ROWS = 4096;
/** The most chunks in one readback. The first has one, since a reader may want no more. */
const MOST_CHUNKS = 64;

export async function sourceOf(
  matrix: GpuMatrix,
  device: GPUDevice | undefined,
  warnings: Warning[],
): Promise<RowSource> {
  const { buffer, rows, cols } = matrix;
  if (!device) {
    const message = phrase`The rows are in a GPUBuffer. Pass the ${optionName('device')} that it belongs to.`;
    throw new InputError('invalid-option', message);
  }
  if (!(Number.isInteger(rows) && rows >= 0 && Number.isInteger(cols) && cols > 0 && cols <= MAX_FEATURES)) {
    const found = `rows is ${show(rows)} and cols is ${show(cols)}`;
    throw new InputError(
      'invalid-data',
      `A buffer needs its number of rows, and 1 to ${MAX_FEATURES} cols, but ${found}.`,
    );
  }
  const gpu = await acquireGpu(device);
  await checkBuffer(gpu, buffer, 'The buffer of the rows', rows * cols * FLOAT_BYTES, `${rows} × ${cols} f32 values`);
  const given: DeviceMatrix = { buffer, rows, cols, device };
  const profile = profileOf(gpu, {});

  async function* chunks(): AsyncIterable<Matrix> {
    const queue = new Queue(gpu, async () => {});
    const pieces = viewsOf(given, windowRows(gpu, profile, cols, rows, null));
    const window = new DeviceWindow({ gpu, queue, profile, features: cols, weights: null, pieces });
    try {
      let size = chunkRows(cols);
      for await (const _ of window.each()) {
        for (
          let first = 0;
          first < window.rows;
          first += size, size = Math.min(2 * size, MOST_CHUNKS * chunkRows(cols))
        ) {
          const picks = Array.from({ length: Math.min(size, window.rows - first) }, (_, at) => first + at);
          const data = new Float32Array(picks.length * cols);
          await gatherRows(window, picks, (values, row) => data.set(values, (row - first) * cols));
          yield { data, rows: picks.length, cols };
        }
      }
      const message =
        'All rows were copied from the GPUBuffer to the host, since part of this work has no pass on the device.';
      if (rows > SAMPLE_ROWS && !warnings.some(({ code }) => code === 'rows-read-back'))
        warnings.push(warning('rows-read-back', message));
    } finally {
      window.close();
    }
  }

  return { rows, fast: true, chunks };
}
