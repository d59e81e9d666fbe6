/** The rows before the kernels of a scanner, a window at a time. */

import { Buffers, type Gpu, STORAGE, UNIFORM } from '../gpu.js';
import type { Profile } from '../profiles.js';
import type { Dispatch, Queue } from '../queue.js';
import { type RawKernelName, type RawPipeline, rawPipeline } from './kernels.js';
import { NeedsCpu, type Pieces } from './pieces.js';

/** The least weight that the device sees. A smaller positive one is raised to it, lest it be taken for 0. */
const LEAST_WEIGHT = 2 ** -100;

export interface WindowSetup {
  gpu: Gpu;
  queue: Queue;
  profile: Profile;
  features: number;
  weights: ArrayLike<number> | null;
  pieces: Pieces;
}

/** A kernel with the buffers of its own, which follow those of the window. */
export interface RawKernel {
  name: RawKernelName;
  buffers: readonly GPUBufferBinding[];
  workgroups: Dispatch['workgroups'];
  /** The fields of `Window` after its rows. */
  header?: readonly number[];
}

export class DeviceWindow {
  /** The index of its first row, how many it holds now, and how many it can. */
  first: number = 0;
  rows: number = 0;
  readonly capacity: number;
  /** Buffers that last until it closes, and buffers that last until it moves on. */
  readonly lasting: Buffers;
  readonly passing: Buffers;
  private cells: GPUBufferBinding | undefined;
  private weights: GPUBuffer | undefined;
  private frame: GPUBuffer | undefined;
  private readonly pipelines: Map<RawKernelName, RawPipeline> = new Map();

  constructor(readonly setup: WindowSetup) {
    this.capacity = setup.pieces.capacity;
    this.lasting = new Buffers(setup.gpu);
    this.passing = new Buffers(setup.gpu);
  }

  /** Stops at each window of the rows. What was queued for one must be submitted before the next is asked for. */
  async *each(): AsyncIterable<void> {
    for await (const { binding, rows } of this.setup.pieces.each(this.lasting)) {
      this.cells = binding;
      this.rows = rows;
      yield;
      this.passing.destroy();
      this.first += rows;
    }
  }

  /** Sets the working coordinates, (value − offset) · factor. */
  async setFrame(offset: ArrayLike<number>, factor: ArrayLike<number>): Promise<void> {
    const table = new Float32Array(4 * offset.length);
    for (let j = 0; j < offset.length; j++) {
      const near = Math.fround(offset[j]);
      table.set([near, factor[j], (offset[j] - near) * factor[j]], 4 * j);
      if (!(Math.abs(near) < 1e30 && factor[j] < 1e30 && (factor[j] > 1e-35 || factor[j] === 0)))
        throw new NeedsCpu('their units are beyond f32');
    }
    this.frame = await this.setup.gpu.checked(() => this.lasting.holding(table, STORAGE));
  }

  /** Uploads the weights of its rows, over a unit. Packed rows have them already. */
  async setWeights(unit: number): Promise<void> {
    const { gpu, weights, pieces } = this.setup;
    if (!weights || pieces.isPacked) return;
    const scaled = new Float32Array(this.rows);
    for (let row = 0; row < scaled.length; row++) {
      const weight = weights[this.first + row];
      if (weight > 0) scaled[row] = Math.max(weight / unit, LEAST_WEIGHT);
    }
    this.weights = await gpu.checked(() => this.passing.holding(scaled, STORAGE));
  }

  /** Queues a kernel over its rows. */
  async run({ name, buffers, workgroups, header = [0, 0, 0] }: RawKernel): Promise<void> {
    const { gpu, queue, profile, features, weights, pieces } = this.setup;
    const layout = { lanes: profile.lanes, features, weighted: weights !== null, isPacked: pieces.isPacked };
    const { pipeline, types } = this.pipelines.get(name) ?? (await rawPipeline(gpu, name, layout));
    this.pipelines.set(name, { pipeline, types });
    const bindings = await gpu.checked(() => {
      const uniforms = this.passing.holding(Uint32Array.of(this.rows, ...header), UNIFORM);
      const [weighed, framed] = [this.weights, this.frame].map((buffer) => ({
        buffer: buffer ?? this.passing.create(16, STORAGE),
      }));
      return gpu.bind(types, [{ buffer: uniforms }, this.cells as GPUBufferBinding, weighed, framed, ...buffers]);
    });
    // A gather's work is that of its few rows.
    await queue.add(
      [{ pipeline, bindings, workgroups }],
      name === 'fetch' || name === 'draw' ? 0 : 8 * this.rows * features,
    );
  }

  close(): void {
    this.passing.destroy();
    this.lasting.destroy();
  }
}

/** Has a window for as long as `use` takes. */
export async function withWindow<Result>(
  setup: WindowSetup,
  use: (window: DeviceWindow) => Promise<Result>,
): Promise<Result> {
  const window = new DeviceWindow(setup);
  try {
    return await use(window);
  } finally {
    window.close();
  }
}
