/** The passes over the rows as the user gave them, on threads. */

import type { Dataset } from '../../../data/dataset.js';
import type { ThreadScanner } from '../../../data/scanner.js';
import { columnsOf, FLOAT_BYTES } from '../../layout.js';
import { createBank } from '../bank.js';
import { releaseMemory, reserve } from '../memory.js';
import { loadKernels } from '../module.js';
import { ThreadPool, threadsFor } from '../thread-pool.js';
import { drawRows } from './draw.js';
import { measureRows, measureSlotBytes } from './measure.js';
import { packPlan, packWindow } from './pack.js';
import { fillWindows, RawWindow, type WindowPlan } from './window.js';

/** What one value costs in such a pass, in the units of a sweep's work. */
const CELL_WORK = 2;

export async function openThreadScanner(threads: number | undefined): Promise<ThreadScanner> {
  const module = await loadKernels();

  /** Each pass has a window and threads of its own, so a scanner holds nothing between passes. */
  async function withWindow<Result>(
    plan: WindowPlan,
    cells: number,
    use: (window: RawWindow, memory: WebAssembly.Memory) => Promise<Result>,
  ): Promise<Result> {
    const bank = createBank(module);
    const pool = new ThreadPool(module, [bank], threadsFor(CELL_WORK * cells, threads));
    try {
      return await use(new RawWindow(pool, bank, 0, plan), bank.memory);
    } finally {
      await pool.close();
      releaseMemory(bank.memory);
    }
  }

  return {
    kind: 'threads',
    measure({ input, steps }, stats, chunks, missing) {
      const { features } = stats;
      const plan = { features, steps, slotBytes: (rows: number) => measureSlotBytes(features, rows) };
      return withWindow(plan, (input.rows ?? Number.POSITIVE_INFINITY) * features, (window) =>
        measureRows(window, stats, chunks, missing),
      );
    },
    draw(dataset: Dataset, importance, places, take) {
      const { rows, features } = dataset;
      return withWindow(
        { features, steps: dataset.reader.steps, slotBytes: (blockRows) => 8 * blockRows },
        rows * features,
        (window) => drawRows(window, dataset, importance, places, take),
      );
    },
    pack(dataset: Dataset, height, pieceRows, take) {
      return withWindow(packPlan(dataset, height), dataset.rows * dataset.features, async (window, memory) => {
        reserve(memory, window.end + window.capacity * columnsOf(dataset) * FLOAT_BYTES);
        const next = (first: number): [RawWindow, number] => [
          window,
          Math.min(window.capacity, pieceRows - (first % pieceRows)),
        ];
        for await (const { first } of fillWindows(dataset, next))
          await take(await packWindow(window, memory, dataset, window.end, height), first, window.rows);
      });
    },
  };
}
