import type { CancellationCheck } from '../../platform/cancellation.js';
import { COPY_DST, type Gpu, MAP_READ } from './gpu.js';

export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  workgroups: [x: number, y?: number, z?: number];
}

/** Less work than this is mostly overhead, and its time says nothing about the device's speed. */
const MEASURABLE_WORK = 2 ** 24;

/** Gathers dispatches, and submits them in slices of measured length, so that no watchdog fires and signals are seen. */
export class Queue {
  private pending: Dispatch[] = [];
  private work: number = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly checkCancelled: CancellationCheck,
    private readonly sliceMs: number,
    private workPerMs: number,
  ) {}

  /** Queues a dispatch. `work` is rows × features × clusters. */
  async add(dispatches: readonly Dispatch[], work: number): Promise<void> {
    if (this.work > 0 && work > 0 && this.work + work > this.sliceMs * this.workPerMs) await this.finish();
    this.pending.push(...dispatches);
    this.work += work;
  }

  /** Runs what is pending, and waits for it. */
  finish(): Promise<void> {
    return this.submit(() => this.gpu.device.queue.onSubmittedWorkDone());
  }

  /** Takes effect before everything that is still pending. */
  write(buffer: GPUBuffer, data: ArrayBufferView<ArrayBuffer>, offset: number = 0): Promise<void> {
    return this.gpu.checked(({ queue }) => {
      queue.writeBuffer(buffer, offset, data);
    });
  }

  /** Runs what is pending, and reads some bytes of some buffers back, one after the other, in one go. */
  async read<T>(
    sources: readonly [buffer: GPUBuffer, bytes: number, from?: number][],
    use: (bytes: ArrayBuffer) => T,
  ): Promise<T> {
    const size = sources.reduce((sum, [, bytes]) => sum + bytes, 0);
    const staging = await this.gpu.checked((device) => device.createBuffer({ size, usage: MAP_READ | COPY_DST }));
    try {
      await this.submit(
        () => staging.mapAsync(MAP_READ),
        (encoder) => {
          let offset = 0;
          for (const [buffer, bytes, from = 0] of sources) {
            encoder.copyBufferToBuffer(buffer, from, staging, offset, bytes);
            offset += bytes;
          }
        },
      );
      return use(staging.getMappedRange());
    } finally {
      staging.destroy();
    }
  }

  private async submit(wait: () => Promise<unknown>, copy?: (encoder: GPUCommandEncoder) => void): Promise<void> {
    const { pending, work } = this;
    this.pending = [];
    this.work = 0;
    const began = performance.now();
    await this.gpu.checked((device) => {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      for (const { pipeline, bindings, workgroups } of pending) {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindings);
        pass.dispatchWorkgroups(...workgroups);
      }
      pass.end();
      copy?.(encoder);
      device.queue.submit([encoder.finish()]);
    });
    await this.gpu.settled(wait());
    // Dispatches after convergence take no time, so a faster reading is believed only a step at a time.
    if (work >= MEASURABLE_WORK) this.workPerMs = Math.min(work / (performance.now() - began), 2 * this.workPerMs);
    await this.checkCancelled();
  }
}
