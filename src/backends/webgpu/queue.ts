import { SLICE_MS, type Tuning } from '../../engine/session.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import { COPY_DST, type Gpu, MAP_READ } from './gpu.js';
import { profileOf } from './profiles.js';

export interface Dispatch {
  pipeline: GPUComputePipeline;
  bindings: GPUBindGroup;
  workgroups: [x: number, y?: number, z?: number];
}

/** Some bytes of a buffer. */
export type Range = [buffer: GPUBuffer, bytes: number, from?: number];

/** Work that the device has been given. The promise is wrapped so that awaiting the submit does not await the work. */
export interface InFlight<Result> {
  result: Promise<Result>;
}

/** Less work than this is mostly overhead. Its time tells the latency of a wait, and nothing of the device's speed. */
const MEASURABLE_WORK = 2 ** 24;

/** Gathers dispatches, and submits them in short slices, so that no watchdog fires and signals are seen. */
export class Queue {
  private pending: Dispatch[] = [];
  private work: number = 0;
  /** The last slice, if nobody has waited for it yet. */
  private slice: InFlight<void> | undefined;
  /** How many submits have not ended, and when the last one did. */
  private running: number = 0;
  private lastEnd: number = 0;
  private readonly sliceMs: number;
  private workPerMs: number;
  /** How many batches are under way whose work the device may skip, and the speed that they have seemed to have. */
  private doubts: number = 0;
  private doubtedSpeed: number = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly checkCancelled: CancellationCheck,
    tuning: Tuning = {},
  ) {
    this.sliceMs = tuning.sliceMs ?? SLICE_MS;
    this.workPerMs = profileOf(gpu, tuning).workPerMs;
  }

  /** Queues a dispatch. `work` is rows × features × clusters. */
  async add(dispatches: readonly Dispatch[], work: number): Promise<void> {
    if (this.work > 0 && work > 0 && this.work + work > this.sliceMs * this.workPerMs) await this.flush();
    this.pending.push(...dispatches);
    this.work += work;
  }

  /** Runs what is pending. Where waits are slow, it awaits only the slice before, so the device is never idle. */
  async flush(): Promise<void> {
    const before = this.slice;
    this.slice = await this.submit(async () => {
      await this.gpu.settled(this.gpu.device.queue.onSubmittedWorkDone());
    });
    await (this.gpu.latency.isSlow ? before : this.slice)?.result;
  }

  /**
   * Says that the device may skip the work that comes now, as it does after convergence. Until the returned function
   * says that it has done all of it, its times can only lower the estimate of the device's speed.
   */
  doubt(): (wasDone: boolean) => void {
    this.doubts++;
    return (wasDone) => {
      if (wasDone) this.workPerMs = Math.max(this.workPerMs, this.doubtedSpeed);
      this.doubtedSpeed = 0;
      this.doubts--;
    };
  }

  /** Takes effect before everything that is still pending. */
  write(buffer: GPUBuffer, data: ArrayBufferView<ArrayBuffer>, offset: number = 0): Promise<void> {
    return this.gpu.checked(({ queue }) => {
      queue.writeBuffer(buffer, offset, data);
    });
  }

  /** Runs what is pending, and reads some bytes of some buffers back, one after the other, in one go. */
  async read<Result>(sources: readonly Range[], use: (bytes: ArrayBuffer) => Result): Promise<Result> {
    return (await this.startRead(sources, use)).result;
  }

  /** Starts a `read`, and resolves as soon as the device has the work. */
  async startRead<Result>(sources: readonly Range[], use: (bytes: ArrayBuffer) => Result): Promise<InFlight<Result>> {
    const size = sources.reduce((sum, [, bytes]) => sum + bytes, 0);
    const staging = await this.gpu.checked((device) => device.createBuffer({ size, usage: MAP_READ | COPY_DST }));
    const copy = (encoder: GPUCommandEncoder): void => {
      let offset = 0;
      for (const [buffer, bytes, from = 0] of sources) {
        encoder.copyBufferToBuffer(buffer, from, staging, offset, bytes);
        offset += bytes;
      }
    };
    try {
      const { result } = await this.submit(() => this.gpu.map(staging), copy);
      return inFlight(result.then(use).finally(() => staging.destroy()));
    } catch (error) {
      staging.destroy();
      throw error;
    }
  }

  /** Passes differ in their speed, so a faster reading is believed only a step at a time. */
  private noteSpeed(reading: number, isDoubted: boolean): void {
    const speed = Math.min(reading, 2 * this.workPerMs);
    if (isDoubted) this.doubtedSpeed = speed;
    this.workPerMs = isDoubted ? Math.min(speed, this.workPerMs) : speed;
  }

  private async submit<Result>(
    wait: () => Promise<Result>,
    copy?: (encoder: GPUCommandEncoder) => void,
  ): Promise<InFlight<Result>> {
    const { pending, work } = this;
    this.pending = [];
    this.work = 0;
    const isDoubted = this.doubts > 0;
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
    const isAlone = this.running++ === 0;
    const submitted = performance.now();
    const end = async (): Promise<Result> => {
      const result = await wait().finally(() => this.running--);
      const now = performance.now();
      const { latency } = this.gpu;
      // Behind another submit, the latency has passed while that one ran.
      const workMs = isAlone ? now - began - latency.ms : now - this.lastEnd;
      if (work >= MEASURABLE_WORK) this.noteSpeed(work / Math.max(workMs, 0), isDoubted);
      else if (isAlone) latency.note(now - submitted);
      this.lastEnd = now;
      await this.checkCancelled();
      return result;
    };
    return inFlight(end());
  }
}

function inFlight<Result>(result: Promise<Result>): InFlight<Result> {
  // It may fail before anyone awaits it, or when nobody needs it any more.
  result.catch(() => {});
  return { result };
}
