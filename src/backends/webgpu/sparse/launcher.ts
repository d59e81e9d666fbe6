/** Compiles and queues the kernels in shaders/sparse/. */

import type { Tuning } from '../../../engine/session.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';
import { type Constants, compose } from '../compose.js';
import { Buffers, type Gpu, UNIFORM } from '../gpu.js';
import { evenPiece, MOST_WORKGROUPS } from '../limits.js';
import { profileOf } from '../profiles.js';
import { Queue, type Range } from '../queue.js';

/** The terms in one run of f32 sums. */
export const RUN = 128;
/** The words of `Step` in shaders/parts/sparse.wgsl, rounded up. */
const STEP_WORDS = 16;

export interface Kernel {
  pipeline: GPUComputePipeline;
  types: GPUBufferBindingType[];
}

export interface Launch {
  step: readonly number[];
  /** The buffers after the step, in the order of their bindings. */
  buffers: readonly GPUBuffer[];
  invocations: number;
  work: number;
}

export class Launcher {
  private readonly queue: Queue;
  private readonly lanes: number;
  /** The steps of the dispatches since the last reading. */
  private readonly steps: Buffers;

  constructor(
    readonly gpu: Gpu,
    checkCancelled: CancellationCheck,
    tuning: Tuning,
  ) {
    this.queue = new Queue(gpu, checkCancelled, tuning);
    this.lanes = profileOf(gpu, tuning).lanes;
    this.steps = new Buffers(gpu);
  }

  /** `access` has a letter for each buffer after the step: r if it is only read, and otherwise w. */
  async kernel(files: readonly string[], constants: Constants, access: string): Promise<Kernel> {
    const storage = [...access].map((letter) => (letter === 'r' ? 'read-only-storage' : 'storage'));
    const types: GPUBufferBindingType[] = ['uniform', ...storage];
    const source = await compose(files, { ...constants, LANES: this.lanes, RUN });
    return { types, pipeline: await this.gpu.pipeline(source, types) };
  }

  async launch({ pipeline, types }: Kernel, { step, buffers, invocations, work }: Launch): Promise<void> {
    if (invocations === 0) return;
    const words = new Uint32Array(STEP_WORDS);
    words.set(step);
    const bindings = await this.gpu.checked(() =>
      this.gpu.bind(
        types,
        [this.steps.holding(words, UNIFORM), ...buffers].map((buffer) => ({ buffer })),
      ),
    );
    const groups = Math.ceil(invocations / this.lanes);
    const across = evenPiece(groups, MOST_WORKGROUPS);
    await this.queue.add([{ pipeline, bindings, workgroups: [across, Math.ceil(groups / across)] }], work);
  }

  /** Takes effect before all that is queued. */
  write(buffer: GPUBuffer, data: ArrayBufferView<ArrayBuffer>, offset?: number): Promise<void> {
    return this.queue.write(buffer, data, offset);
  }

  /** Runs all that is queued, and reads some bytes back. */
  read<Result>(ranges: readonly Range[], use: (bytes: ArrayBuffer) => Result): Promise<Result> {
    return this.queue.read(ranges, use).finally(() => this.close());
  }

  close(): void {
    this.steps.destroy();
  }
}
