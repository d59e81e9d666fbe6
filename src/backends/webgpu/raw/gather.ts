import { FLOAT_BYTES } from '../../layout.js';
import { COPY_SRC, STORAGE } from '../gpu.js';
import type { DeviceWindow } from './window.js';

/** The runs of a draw: each row's running importance in its run, and a place in each picked run. */
export interface Runs {
  running: GPUBuffer;
  places: readonly number[];
}

/** The most rows in one dispatch. */
const MOST_PICKS = 2 ** 16;

/**
 * Reads some rows of a window back, and hands each to `take`, with its index in the window.
 * With `runs`, each pick is a run, and the row is the one at its place, in working coordinates.
 */
export async function gatherRows(
  window: DeviceWindow,
  picks: readonly number[],
  take: (values: Float32Array, row: number) => void,
  runs?: Runs,
): Promise<void> {
  const { gpu, queue, profile, features } = window.setup;
  const step = Math.min(MOST_PICKS, window.capacity);
  for (let first = 0; first < picks.length; first += step) {
    const count = Math.min(step, picks.length - first);
    const requests = new Uint32Array(2 * count);
    const places = new Float32Array(requests.buffer);
    for (let at = 0; at < count; at++) {
      requests[2 * at] = picks[first + at];
      places[2 * at + 1] = runs?.places[first + at] ?? 0;
    }
    const buffers = await gpu.checked(() => [
      runs?.running ?? window.passing.create(FLOAT_BYTES, STORAGE),
      window.passing.holding(requests, STORAGE),
      window.passing.create(count * (features + 1) * FLOAT_BYTES, STORAGE | COPY_SRC),
    ]);
    await window.run({
      name: runs ? 'draw' : 'fetch',
      buffers: buffers.map((buffer) => ({ buffer })),
      workgroups: [Math.ceil(count / profile.lanes)],
    });
    await queue.read([[buffers[2], buffers[2].size]], (bytes) => {
      const indices = new Uint32Array(bytes);
      const values = new Float32Array(bytes);
      for (let at = 0; at < values.length; at += features + 1)
        take(values.subarray(at + 1, at + 1 + features), indices[at]);
    });
  }
}
