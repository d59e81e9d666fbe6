/** A device that times each of its dispatches with timestamp queries, and adds the times up by the pipeline's label. */
import { COPY_DST, COPY_SRC, MAP_READ } from '../../src/backends/webgpu/gpu.js';

const QUERY_RESOLVE = 0x200;
const MOST_QUERIES = 4096;

export class Stopwatch {
  private readonly queries: GPUQuerySet;
  private labels: string[] = [];

  /** From here on, each dispatch of the device is a pass of its own. */
  constructor(private readonly device: GPUDevice) {
    this.queries = device.createQuerySet({ type: 'timestamp', count: MOST_QUERIES });
    const createEncoder = device.createCommandEncoder.bind(device);
    device.createCommandEncoder = (): GPUCommandEncoder => {
      const encoder = createEncoder();
      const beginPass = encoder.beginComputePass.bind(encoder);
      encoder.beginComputePass = (): GPUComputePassEncoder => this.timedPass(beginPass);
      return encoder;
    };
  }

  private timedPass(beginPass: GPUCommandEncoder['beginComputePass']): GPUComputePassEncoder {
    let pass: GPUComputePassEncoder;
    const timed: Partial<GPUComputePassEncoder> = {
      setPipeline: (pipeline): undefined => {
        const index = 2 * (this.labels.push(pipeline.label) - 1);
        const timestampWrites = {
          querySet: this.queries,
          beginningOfPassWriteIndex: index,
          endOfPassWriteIndex: index + 1,
        };
        pass = beginPass({ timestampWrites });
        pass.setPipeline(pipeline);
      },
      setBindGroup: (index: number, group: GPUBindGroup): undefined => pass.setBindGroup(index, group),
      dispatchWorkgroups: (...counts): undefined => {
        pass.dispatchWorkgroups(...counts);
        pass.end();
      },
      end: (): undefined => {},
    };
    return timed as GPUComputePassEncoder;
  }

  /** Milliseconds by label, since the last reading. */
  async read(): Promise<Map<string, number>> {
    const { device, labels } = this;
    this.labels = [];
    const size = 16 * labels.length;
    const resolved = device.createBuffer({ size, usage: QUERY_RESOLVE | COPY_SRC });
    const readable = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
    const encoder = device.createCommandEncoder();
    encoder.resolveQuerySet(this.queries, 0, 2 * labels.length, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, readable, 0, size);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(MAP_READ);
    const stamps = new BigInt64Array(readable.getMappedRange());
    const times = new Map<string, number>();
    for (const [at, label] of labels.entries())
      times.set(label, (times.get(label) ?? 0) + Number(stamps[2 * at + 1] - stamps[2 * at]) / 1e6);
    return times;
  }
}
