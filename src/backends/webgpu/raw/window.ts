/** The rows as the user gave them, on the device a window at a time: views of the user's buffer, or uploads. */

import type { Matrix } from '../../../data/matrix.js';
import type { DeviceMatrix } from '../../../data/scanner.js';
import { FLOAT_BYTES } from '../../layout.js';
import { type Constants, compose } from '../compose.js';
import { Buffers, COPY_DST, type Gpu, STORAGE, UNIFORM } from '../gpu.js';
import { evenPiece, requireBinding } from '../limits.js';
import type { Profile } from '../profiles.js';
import type { Dispatch, Queue } from '../queue.js';

/** The rows in a run of `measure`. A window is a whole number of runs, and so its size changes no bit. */
export const MEASURE_RUN = 256;
/** The most blocks of rows in a window. With more, a kernel would need too many workgroups. */
const MOST_BLOCKS = 2 ** 15;
/** The factor by which a window is larger where each wait is slow, or where it takes no memory of its own. */
const LARGER = 4;
/** The least weight that the device sees. A smaller positive one is raised to it, lest it be taken for 0. */
const LEAST_WEIGHT = 2 ** -100;

/** Thrown at rows that only the CPU can take. The message completes "The rows were set up on the CPU, since …". */
export class NeedsCpu extends Error {}

/** How far apart the rows of a run of `measure` lie, so that 64 invocations read one piece of memory. */
export function strideOf(features: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(64 / features)));
}

export interface WindowSetup {
  gpu: Gpu;
  queue: Queue;
  profile: Profile;
  features: number;
  weights: ArrayLike<number> | null;
  /** The number of all rows, if it is known. */
  rows?: number;
  /** The most bytes of an upload. */
  room: number;
  /** The buffer that holds the rows already, or null if they are to be uploaded. */
  given: DeviceMatrix | null;
}

/** A kernel of shaders/raw/ with the buffers of its own, which follow those of the window. */
export interface RawKernel {
  name: string;
  constants: Constants;
  buffers: readonly GPUBufferBinding[];
  workgroups: Dispatch['workgroups'];
  /** The fields of `Window` after its rows. */
  header?: readonly number[];
}

const TYPES: readonly GPUBufferBindingType[] = [
  'uniform',
  'read-only-storage',
  'read-only-storage',
  'read-only-storage',
];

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
  private readonly pipelines: Map<string, GPUComputePipeline> = new Map();

  constructor(readonly setup: WindowSetup) {
    const { gpu, profile, features, rows, room, given } = setup;
    const step = MEASURE_RUN * strideOf(features);
    const rowBytes = features * FLOAT_BYTES;
    requireBinding(gpu, step * (rowBytes + FLOAT_BYTES), `${step} rows`);
    const wanted = profile.windowBytes * (given || gpu.latency.isSlow ? LARGER : 1);
    const bytes = Math.min(wanted, given ? wanted : room, gpu.bindingBytes / 2);
    const most = Math.max(1, Math.floor(Math.min(bytes / rowBytes, MOST_BLOCKS * profile.blockRows) / step));
    this.capacity = step * (rows ? evenPiece(Math.ceil(rows / step), most) : most);
    this.lasting = new Buffers(gpu);
    this.passing = new Buffers(gpu);
  }

  /** Stops at each window of the rows. What was queued for one must be submitted before the next is asked for. */
  async *each(chunks: () => AsyncIterable<Matrix>): AsyncIterable<void> {
    const { given, features } = this.setup;
    const rowBytes = features * FLOAT_BYTES;
    for await (const buffer of given ? this.views(given) : this.uploads(chunks())) {
      this.cells = { buffer, offset: given ? this.first * rowBytes : 0, size: this.rows * rowBytes };
      yield;
      this.passing.destroy();
      this.first = this.first + this.rows;
      this.rows = 0;
    }
  }

  /** Sets the coordinates (value − offset) · factor, and a constant of the pass's own. */
  async setFrame(offset: ArrayLike<number>, factor: ArrayLike<number>, constant: number = 0): Promise<void> {
    const table = new Float32Array(4 * offset.length);
    for (let j = 0; j < offset.length; j++) {
      const near = Math.fround(offset[j]);
      table.set([near, factor[j], (offset[j] - near) * factor[j], constant], 4 * j);
      if (!(Math.abs(near) < 1e30 && factor[j] < 1e30 && (factor[j] > 1e-35 || factor[j] === 0)))
        throw new NeedsCpu('their units are beyond f32');
    }
    this.frame = await this.setup.gpu.checked(() => this.lasting.holding(table, STORAGE));
  }

  /** Uploads the weights of its rows, over a unit. */
  async setWeights(unit: number): Promise<void> {
    const { gpu, weights } = this.setup;
    if (!weights) return;
    const scaled = new Float32Array(this.rows);
    for (let row = 0; row < scaled.length; row++) {
      const weight = weights[this.first + row];
      if (weight > 0) scaled[row] = Math.max(weight / unit, LEAST_WEIGHT);
    }
    this.weights = await gpu.checked(() => this.passing.holding(scaled, STORAGE));
  }

  /** Queues a kernel over its rows. */
  async run({ name, constants, buffers, workgroups, header = [0, 0, 0] }: RawKernel): Promise<void> {
    const { gpu, queue, profile, features, weights } = this.setup;
    const types = [...TYPES, ...buffers.map((): GPUBufferBindingType => 'storage')];
    const all = { LANES: profile.lanes, FEATURES: features, WEIGHTED: weights !== null, ...constants };
    const key = JSON.stringify([name, all]);
    const pipeline = this.pipelines.get(key) ?? (await gpu.pipeline(await compose([`raw/${name}`], all), types));
    this.pipelines.set(key, pipeline);
    const bindings = await gpu.checked(() => {
      const uniforms = this.passing.holding(Uint32Array.of(this.rows, ...header), UNIFORM);
      const [weighed, framed] = [this.weights, this.frame].map((buffer) => ({
        buffer: buffer ?? this.passing.create(16, STORAGE),
      }));
      return gpu.bind(types, [{ buffer: uniforms }, this.cells as GPUBufferBinding, weighed, framed, ...buffers]);
    });
    // A gather's work is that of its few rows.
    await queue.add([{ pipeline, bindings, workgroups }], name === 'gather' ? 0 : 8 * this.rows * features);
  }

  close(): void {
    this.passing.destroy();
    this.lasting.destroy();
  }

  private *views({ buffer, rows }: DeviceMatrix): Iterable<GPUBuffer> {
    while (this.first < rows) {
      this.rows = Math.min(this.capacity, rows - this.first);
      yield buffer as GPUBuffer;
    }
  }

  private async *uploads(chunks: AsyncIterable<Matrix>): AsyncIterable<GPUBuffer> {
    const { gpu, features } = this.setup;
    const rowBytes = features * FLOAT_BYTES;
    const buffer = await gpu.checked(() => this.lasting.create(this.capacity * rowBytes, STORAGE | COPY_DST));
    for await (const { data, rows } of chunks) {
      if (!(data instanceof Float32Array)) throw new NeedsCpu('they are not f32');
      for (let from = 0; from < rows; ) {
        const to = Math.min(rows, from + this.capacity - this.rows);
        const part = data.subarray(from * features, to * features);
        // Dawn crashes on a view of shared memory.
        const own = (part.buffer instanceof ArrayBuffer ? part : part.slice()) as Float32Array<ArrayBuffer>;
        gpu.device.queue.writeBuffer(buffer, this.rows * rowBytes, own);
        this.rows += to - from;
        from = to;
        if (this.rows === this.capacity) yield buffer;
      }
    }
    if (this.rows > 0) yield buffer;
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
