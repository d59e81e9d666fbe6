import { platform } from '#platform';
import { DeviceError, messageOf } from '../../errors.js';
import { type AdapterInfo, isSoftware } from '../../platform/platform.js';
import type { Source } from './compose.js';
import { Latency } from './latency.js';

// Dawn does not put WebGPU's flags among the globals. The specification fixes their values.
export const MAP_READ = 0x1;
export const COPY_SRC = 0x4;
export const COPY_DST = 0x8;
export const UNIFORM = 0x40;
export const STORAGE = 0x80;
const COMPUTE_STAGE = 0x4;

const LIMITS = ['maxBufferSize', 'maxStorageBufferBindingSize', 'maxUniformBufferBindingSize'] as const;
const LARGEST_BINDING = 2 ** 30;
const FEATURES: readonly GPUFeatureName[] = ['subgroups'];
const ERROR_KINDS: readonly GPUErrorFilter[] = ['validation', 'out-of-memory', 'internal'];
const CACHED_PIPELINES = 64;
/** How often a buffer is asked to map. It can refuse on a healthy device. */
const MAP_ATTEMPTS = 4;

const wrapped: WeakMap<GPUDevice, Gpu> = new WeakMap();
let shared: Promise<Gpu> | undefined;

/** The caller's device, or else one that all fits share, so that its pipelines are compiled once. */
export async function acquireGpu(device?: GPUDevice): Promise<Gpu> {
  if (device) {
    const gpu = wrapped.get(device) ?? new Gpu(device, device.adapterInfo);
    wrapped.set(device, gpu);
    return gpu;
  }
  // Each caller waits for the one before, so that several who find the device lost make only one new one.
  const before = shared?.catch(() => undefined);
  shared = Promise.resolve(before).then((gpu) => (gpu?.lost === null ? gpu : requestGpu()));
  return shared;
}

async function requestGpu(): Promise<Gpu> {
  const adapter = await platform.requestAdapter();
  const requiredLimits = Object.fromEntries(LIMITS.map((name) => [name, adapter.limits[name]]));
  const requiredFeatures = FEATURES.filter((name) => adapter.features.has(name));
  try {
    return new Gpu(await adapter.requestDevice({ requiredLimits, requiredFeatures }), adapter.info);
  } catch (cause) {
    throw new DeviceError(
      'no-device',
      `The WebGPU adapter gave no device (${messageOf(cause)}).`,
      "Use the 'simd' back end.",
      cause,
    );
  }
}

function firstLine(message: string): string {
  return message.trim().split('\n')[0];
}

function refusal(message: string): DeviceError {
  return new DeviceError('gpu-error', `The GPU refused the work (${firstLine(message)}).`, "Use the 'simd' back end.");
}

/** A device whose every failure becomes a `DeviceError`. Left alone, WebGPU drops invalid work and returns zeros. */
export class Gpu {
  readonly software: boolean;
  readonly latency: Latency = new Latency();
  /** Why the device was lost, once it is. */
  lost: string | null = null;
  private readonly layouts: Map<string, GPUBindGroupLayout> = new Map();
  private readonly pipelines: Map<string, Promise<GPUComputePipeline>> = new Map();

  constructor(
    readonly device: GPUDevice,
    info: AdapterInfo | undefined,
  ) {
    this.software = info !== undefined && isSoftware(info);
    device.lost.then(({ message }) => {
      this.lost = message;
    });
  }

  /** The most bytes in one storage binding. More would outgrow the u32 indices of a shader, and some drivers'. */
  get bindingBytes(): number {
    const { maxStorageBufferBindingSize, maxBufferSize } = this.device.limits;
    return Math.min(maxStorageBufferBindingSize, maxBufferSize, LARGEST_BINDING);
  }

  /**
   * Runs `act`, and throws if the device reports an error. Error scopes are a stack that concurrent fits share, so
   * `act` must not await.
   */
  async checked<T>(act: (device: GPUDevice) => T): Promise<T> {
    const { device } = this;
    for (const kind of ERROR_KINDS) device.pushErrorScope(kind);
    let popped: Promise<GPUError | null>[];
    let result: T;
    try {
      result = act(device);
    } finally {
      popped = ERROR_KINDS.map(() => device.popErrorScope());
    }
    const [internal, memory, validation] = await this.settled(Promise.all(popped));
    if (memory)
      throw new DeviceError(
        'out-of-memory',
        `The GPU ran out of memory (${firstLine(memory.message)}).`,
        "Use the 'simd' back end.",
      );
    const error = internal ?? validation;
    if (error) throw refusal(error.message);
    return result;
  }

  /** Awaits the device, and fails if it has been lost meanwhile. */
  async settled<T>(pending: Promise<T>): Promise<T> {
    try {
      const result = await pending;
      if (this.lost === null) return result;
    } catch (cause) {
      this.lost ??= messageOf(cause);
    }
    throw new DeviceError(
      'device-lost',
      `The GPU device was lost (${this.lost}).`,
      "Run again, or use the 'simd' back end.",
    );
  }

  /** The contents of a buffer that is made for reading, once the device has written them. */
  async map(buffer: GPUBuffer): Promise<ArrayBuffer> {
    const unreadable = (cause: unknown): DeviceError =>
      new DeviceError(
        'gpu-error',
        `The GPU's results could not be read (${messageOf(cause)}).`,
        "Use the 'simd' back end.",
        cause,
      );
    for (let attempt = 1; ; attempt++) {
      const refusal = await this.settled(
        buffer.mapAsync(MAP_READ).then(
          () => null,
          (cause) => ({ cause }),
        ),
      );
      if (!refusal) break;
      // By the end of this wait, a lost device has said so.
      await this.settled(this.device.queue.onSubmittedWorkDone());
      if (attempt === MAP_ATTEMPTS) throw unreadable(refusal.cause);
    }
    try {
      return buffer.getMappedRange();
    } catch (cause) {
      throw unreadable(cause);
    }
  }

  /** A layout of buffers at bindings 0, 1, …. An automatic one would drop those that a kernel does not use. */
  layout(types: readonly GPUBufferBindingType[]): GPUBindGroupLayout {
    const entries = types.map((type, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } }));
    const layout = this.layouts.get(types.join()) ?? this.device.createBindGroupLayout({ entries });
    this.layouts.set(types.join(), layout);
    return layout;
  }

  bind(types: readonly GPUBufferBindingType[], buffers: readonly GPUBufferBinding[]): GPUBindGroup {
    const entries = buffers.map((resource, binding) => ({ binding, resource }));
    return this.device.createBindGroup({ layout: this.layout(types), entries });
  }

  /** The compute pipeline of a module, cached by its source text. Those asked for together compile together. */
  pipeline(source: Source, types: readonly GPUBufferBindingType[]): Promise<GPUComputePipeline> {
    const key = `${types.join()}\n${source.code}`;
    const pipeline =
      this.pipelines.get(key) ??
      this.compile(source, types).catch((error) => {
        this.pipelines.delete(key);
        throw error;
      });
    this.pipelines.delete(key);
    this.pipelines.set(key, pipeline);
    const [oldest] = this.pipelines.keys();
    if (this.pipelines.size > CACHED_PIPELINES) this.pipelines.delete(oldest);
    return pipeline;
  }

  private async compile({ label, code }: Source, types: readonly GPUBufferBindingType[]): Promise<GPUComputePipeline> {
    const { outcome } = await this.checked((device) => {
      const module = device.createShaderModule({ label, code });
      const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout(types)] });
      const compiled = device.createComputePipelineAsync({ label, layout, compute: { module } });
      return { outcome: Promise.allSettled([compiled]) };
    });
    const [result] = await this.settled(outcome);
    if (result.status === 'rejected') throw refusal(messageOf(result.reason));
    return result.value;
  }
}

/** Buffers that are destroyed together. */
export class Buffers {
  private readonly buffers: GPUBuffer[] = [];

  constructor(private readonly gpu: Gpu) {}

  create(size: number, usage: number): GPUBuffer {
    const buffer = this.gpu.device.createBuffer({ size, usage });
    this.buffers.push(buffer);
    return buffer;
  }

  /** A buffer with these contents. */
  holding(contents: ArrayBufferView<ArrayBuffer>, usage: number): GPUBuffer {
    const buffer = this.create(contents.byteLength, usage | COPY_DST);
    this.gpu.device.queue.writeBuffer(buffer, 0, contents);
    return buffer;
  }

  /** Takes over the buffers of another. */
  adopt(other: Buffers): void {
    this.buffers.push(...other.buffers.splice(0));
  }

  destroy(): void {
    for (const buffer of this.buffers.splice(0)) buffer.destroy();
  }
}

/** Gives `use` buffers that are destroyed when it ends. */
export async function withBuffers<Result>(gpu: Gpu, use: (buffers: Buffers) => Promise<Result>): Promise<Result> {
  const buffers = new Buffers(gpu);
  return use(buffers).finally(() => buffers.destroy());
}
