/** The passes over f32 rows as the user gave them, in WGSL. */

import type { Dataset } from '../../../data/dataset.js';
import { budgetOf } from '../../../data/memory.js';
import type { CpuScanner, DeviceMatrix, GpuScanner } from '../../../data/scanner.js';
import type { RowReader } from '../../../data/sources/reader.js';
import type { DataStats } from '../../../data/stats/stats.js';
import type { Execution } from '../../../engine/select.js';
import { DeviceError, type Warning, warning } from '../../../errors.js';
import { acquireGpu } from '../gpu.js';
import { profileOf } from '../profiles.js';
import { Queue } from '../queue.js';
import { drawRows } from './draw.js';
import { measureRows } from './measure.js';
import { type DeviceWindow, NeedsCpu, withWindow } from './window.js';

/** Throws a `DeviceError` if there is no device. What it leaves to the CPU is noted in `warnings`. */
export async function openGpuScanner(
  { device, memoryLimit, tuning = {}, checkCancelled }: Execution,
  fallback: CpuScanner,
  buffer: DeviceMatrix | null,
  warnings: Warning[],
): Promise<GpuScanner> {
  await acquireGpu(device);

  async function attempt<Result>(
    { input }: RowReader,
    { features, weights }: DataStats,
    pass: (window: DeviceWindow) => Promise<Result>,
  ): Promise<Result | undefined> {
    try {
      const gpu = await acquireGpu(device);
      const profile = profileOf(gpu, tuning);
      const queue = new Queue(gpu, checkCancelled, { tiles: tuning.tiles });
      const room = 2 * budgetOf(memoryLimit).tile;
      return await withWindow({ gpu, queue, profile, features, weights, rows: input.rows, room, given: buffer }, pass);
    } catch (error) {
      if (!(error instanceof NeedsCpu || error instanceof DeviceError)) throw error;
      const cause = error instanceof NeedsCpu ? `since ${error.message}.` : `after a fault. ${error.fault}`;
      warnings.push(warning('cpu-set-up', `The rows were set up on the CPU, ${cause}`));
      return undefined;
    }
  }

  return {
    kind: 'gpu',
    fallback,
    buffer,
    measure: async (reader, stats, chunks, missing) =>
      (await attempt(reader, stats, (window) => measureRows(window, stats, chunks, missing).then(() => true))) ?? false,
    draw: (dataset: Dataset, importance, places, take) =>
      attempt(dataset.reader, dataset.stats, (window) => drawRows(window, dataset, importance, places, take)),
  };
}
