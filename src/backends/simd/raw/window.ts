/** A window of WebAssembly memory through which the user's rows pass. It is small enough to stay in the cache. */

import type { Dataset } from '../../../data/dataset.js';
import type { Matrix } from '../../../data/matrix.js';
import type { RowSteps } from '../../../data/sources/reader.js';
import type { MemoryBank } from '../bank.js';
import type { RawBatch, RawPass } from '../kernel.js';
import { aligned, reserve } from '../memory.js';
import type { ThreadPool } from '../thread-pool.js';

/** The values in a thread's block, and in a window. They depend on the shape alone, so threads change no bit. */
const BLOCK_CELLS = 2 ** 15;
const WINDOW_CELLS = 2 ** 19;

/** The fewest rows in a block. Each block has sums for every feature, which the host adds up. */
const FEWEST_BLOCK_ROWS = 64;

const F64_BYTES = Float64Array.BYTES_PER_ELEMENT;

/** What a window is for. */
export interface WindowPlan {
  features: number;
  /** What is done to its rows before a pass. */
  steps: RowSteps;
  /** The bytes that a block of so many rows writes. */
  slotBytes(blockRows: number): number;
  /** A full window has a multiple of so many rows. */
  height?: number;
}

export class RawWindow {
  /** How many rows it holds now, and how many it can. */
  rows: number = 0;
  readonly capacity: number;
  readonly blockRows: number;
  readonly slotBytes: number;
  /** The first address after it. */
  readonly end: number;
  private readonly features: number;
  private readonly steps: RowSteps;
  private readonly addresses: Omit<RawBatch['addresses'], 'tiles'>;
  /** Whether its values are f64. They are f32 for as long as that holds them exactly. */
  private wide: boolean = false;

  /** The window lies at the first free address of `banks[bank]`. */
  constructor(
    private readonly pool: ThreadPool,
    private readonly memory: MemoryBank,
    private readonly bank: number,
    { features, steps, slotBytes, height = 1 }: WindowPlan,
  ) {
    const inPowerOfTwo = (cells: number): number => 2 ** Math.floor(Math.log2(cells / features));
    this.features = features;
    this.steps = steps;
    this.blockRows = Math.max(FEWEST_BLOCK_ROWS, inPowerOfTwo(BLOCK_CELLS));
    this.capacity = Math.ceil(Math.max(2 * this.blockRows, inPowerOfTwo(WINDOW_CELLS)) / height) * height;
    this.slotBytes = aligned(slotBytes(this.blockRows));
    const tables = memory.free;
    const weights = tables + aligned(2 * tableBytes(features) + F64_BYTES);
    const slots = weights + aligned((this.capacity + 4) * F64_BYTES);
    const rows = slots + Math.ceil(this.capacity / this.blockRows) * this.slotBytes;
    this.addresses = { tables, weights, slots, rows };
    this.end = rows + aligned((this.capacity * features + 1) * F64_BYTES);
    reserve(memory.memory, this.end);
  }

  /** The window's values, as rows × features. */
  get values(): Matrix['data'] {
    return new (this.wide ? Float64Array : Float32Array)(
      this.buffer,
      this.addresses.rows,
      this.capacity * this.features,
    );
  }

  get weights(): Float64Array {
    return new Float64Array(this.buffer, this.addresses.weights, this.capacity);
  }

  /** Sets the offsets and the factors that a pass applies to each feature, and a constant of its own. */
  setTables(offset: ArrayLike<number>, factor: ArrayLike<number>, constant: number = 0): void {
    const length = tableBytes(this.features) / F64_BYTES;
    const tables = new Float64Array(this.buffer, this.addresses.tables, 2 * length + 1).fill(0);
    tables.set(offset);
    tables.set(factor, length);
    tables[2 * length] = constant;
  }

  /** Adds the rows of a chunk from `from` on, until it holds `most`. Gives the first row that it did not take. */
  add({ data, rows, cols }: Matrix, from: number, most: number = this.capacity): number {
    if (!this.wide && !(data instanceof Float32Array || data.BYTES_PER_ELEMENT <= 2)) {
      const held = this.values.slice(0, this.rows * cols);
      this.wide = true;
      this.values.set(held);
    }
    const to = Math.min(rows, from + most - this.rows);
    this.values.set(data.subarray(from * cols, to * cols), this.rows * cols);
    this.rows += to - from;
    return to;
  }

  /** Runs a pass over its rows, and gives each block's slot. `tiles` says where `pack` writes. */
  async run(
    pass: RawPass,
    weighted: boolean,
    tiles: { address: number; height: number } = { address: 0, height: 0 },
  ): Promise<Float64Array[]> {
    const { bank, rows, features, blockRows, slotBytes, wide } = this;
    const blocks = Math.ceil(rows / blockRows);
    const addresses = { ...this.addresses, tiles: tiles.address };
    const batch = {
      bank,
      rows,
      features,
      rowBytes: features * (wide ? 8 : 4),
      blockRows,
      weighted,
      slotBytes,
      steps: this.steps,
      addresses,
    };
    await this.pool.run({ ...batch, pass: `${pass}${wide ? 'F64' : 'F32'}`, height: tiles.height }, blocks);
    return Array.from(
      { length: blocks },
      (_, block) => new Float64Array(this.buffer, addresses.slots + block * slotBytes, slotBytes / F64_BYTES),
    );
  }

  private get buffer(): ArrayBuffer {
    return this.memory.memory.buffer;
  }
}

/** The bytes of a table with an f64 for each feature, in whole pairs. */
export function tableBytes(features: number): number {
  return 2 * Math.ceil(features / 2) * F64_BYTES;
}

/** Passes the complete rows through windows. `next` gives the window for the rows from `first` on, and its size. */
export async function* fillWindows(
  dataset: Dataset,
  next: (first: number) => [RawWindow, number],
): AsyncIterable<{ window: RawWindow; first: number }> {
  const { weights } = dataset.stats;
  let first = 0;
  let most = 0;
  let window: RawWindow | undefined;
  for await (const run of dataset.runs(dataset.reader.rawChunks())) {
    for (let from = 0; from < run.rows; ) {
      if (!window) {
        [window, most] = next(first);
        window.rows = 0;
        most = Math.min(most, dataset.rows - first);
      }
      const start = window.rows;
      const to = window.add(run, from, most);
      if (weights)
        copyWeights(weights, run.first + from, dataset.weightUnit, window.weights.subarray(start, window.rows));
      from = to;
      if (window.rows < most) continue;
      yield { window, first };
      first = first + most;
      window = undefined;
    }
  }
}

function copyWeights(weights: ArrayLike<number>, first: number, unit: number, into: Float64Array): void {
  for (let row = 0; row < into.length; row++) into[row] = weights[first + row] / unit;
}
