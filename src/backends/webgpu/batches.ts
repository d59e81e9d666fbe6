import type { IterationBatch, Loop, LoopPlan } from '../../engine/loop.js';
import { type Pass, STATUS_BYTES, STATUS_HEADER_BYTES } from './pass.js';
import type { InFlight, Range } from './queue.js';
import { HEADER_VECTORS } from './tiles.js';

/** One iteration on the device, and how to read where a batch of them has led. */
export interface DeviceIteration {
  enqueue(): Promise<void>;
  /** What a batch reads back besides its status and its prototypes. */
  reported?: Range[];
  unpack(prototypes: Float32Array, reported: Float32Array): Pick<IterationBatch, 'prototypes' | 'memory'>;
}

/** Runs an iteration in batches, each with one readback. The prototypes of the pass must be loaded. */
export function loopInBatches(
  { setup: { gpu, queue }, status, prototypes }: Pass,
  { threshold, minGain = 0 }: LoopPlan,
  { enqueue, reported = [], unpack }: DeviceIteration,
): Loop {
  const read = (bytes: ArrayBuffer): IterationBatch => {
    const [converged, length] = new Uint32Array(bytes);
    const history = new Float32Array(bytes, STATUS_HEADER_BYTES);
    return {
      steps: Array.from({ length }, (_, at) => ({ objective: history[2 * at], shift: history[2 * at + 1] })),
      converged: converged !== 0,
      ...unpack(
        new Float32Array(bytes, STATUS_BYTES).subarray(4 * HEADER_VECTORS),
        new Float32Array(bytes, STATUS_BYTES + prototypes.size),
      ),
    };
  };
  const start = async (iterations: number): Promise<InFlight<IterationBatch>> => {
    // `converged` is left as it is, since the batch before may still be running.
    await queue.write(status, Float32Array.of(0, threshold ?? -1, minGain), Uint32Array.BYTES_PER_ELEMENT);
    const settle = queue.doubt();
    for (let iteration = 0; iteration < iterations; iteration++) await enqueue();
    return queue.startRead([[status, STATUS_BYTES], [prototypes, prototypes.size], ...reported], (bytes) => {
      const batch = read(bytes);
      settle(batch.steps.length === iterations);
      return batch;
    });
  };
  let ahead: InFlight<IterationBatch> | undefined;
  return {
    latency: gpu.latency,
    async advance(iterations: number, next: number = 0): Promise<IterationBatch> {
      const batch = ahead ?? (await start(iterations));
      ahead = next > 0 ? await start(next) : undefined;
      return batch.result;
    },
  };
}
