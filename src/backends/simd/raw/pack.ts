/** The pass that lays the rows out in tiles, as `packRows` does on the host, and with the same bits. */

import type { Dataset } from '../../../data/dataset.js';
import { factors } from '../../../data/frame.js';
import { columnsOf, FLOAT_BYTES } from '../../layout.js';
import type { RawWindow, WindowPlan } from './window.js';

export function packPlan({ features, reader }: Dataset, height: number): WindowPlan {
  return { features, steps: reader.steps, height, slotBytes: () => Float64Array.BYTES_PER_ELEMENT };
}

/** Packs a window's rows at an address of its own memory, and gives the bytes of the tiles. */
export async function packWindow(
  window: RawWindow,
  memory: WebAssembly.Memory,
  dataset: Dataset,
  address: number,
  height: number,
): Promise<Uint8Array> {
  const tileBytes = height * columnsOf(dataset) * FLOAT_BYTES;
  const tiles = new Uint8Array(memory.buffer, address, Math.ceil(window.rows / height) * tileBytes);
  tiles.fill(0, Math.floor(window.rows / height) * tileBytes);
  window.setTables(dataset.frame.offset, factors(dataset.frame), Number(dataset.hasMissing));
  const slots = await window.run('pack', dataset.weighted, { address, height });
  if (slots.some(([isFar]) => isFar)) await dataset.checkRange();
  return tiles;
}
