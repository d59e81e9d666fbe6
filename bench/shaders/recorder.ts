/** A device that runs nothing, and notes what it is asked to dispatch. Whatever is read from it is 0. */

/** A compute pipeline, with all that it takes to make it again on another device. */
export interface Pipeline {
  /** The files of `shaders/` that it is composed of, the skeleton first. */
  files: string[];
  code: string;
  types: GPUBufferBindingType[];
}

export interface Dispatch {
  pipeline: Pipeline;
  workgroups: [x: number, y: number, z: number];
  /** The first bytes at binding 0, where a pass has the sizes of its slab. */
  header: Uint8Array;
}

interface Recorded {
  size: number;
  contents?: Uint8Array;
}

interface Binding {
  buffer: Recorded;
  offset?: number;
}

const UNIFORM = 0x40;
const HEADER_BYTES = 256;

/** The limits that most hardware GPUs have at least. */
const LIMITS = { maxBufferSize: 2 ** 30, maxStorageBufferBindingSize: 2 ** 30, maxUniformBufferBindingSize: 2 ** 16 };

export function recordingDevice(features: readonly GPUFeatureName[]): { device: GPUDevice; dispatches: Dispatch[] } {
  const dispatches: Dispatch[] = [];
  const nothing = async (): Promise<void> => {};
  let pipeline: Pipeline;
  let first: Binding;
  const pass = {
    setPipeline(own: Pipeline): void {
      pipeline = own;
    },
    setBindGroup(_: number, group: Binding): void {
      first = group;
    },
    dispatchWorkgroups(x: number, y: number = 1, z: number = 1): void {
      const { buffer, offset = 0 } = first;
      const header = buffer.contents?.subarray(offset, offset + HEADER_BYTES) ?? new Uint8Array(0);
      dispatches.push({ pipeline, workgroups: [x, y, z], header });
    },
    end(): void {},
  };
  const device = {
    limits: LIMITS,
    features: new Set(features),
    lost: new Promise(() => {}),
    queue: {
      writeBuffer({ contents }: Recorded, at: number, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
        contents?.set(new Uint8Array(buffer, byteOffset, byteLength), at);
      },
      submit(): void {},
      onSubmittedWorkDone: nothing,
    },
    pushErrorScope(): void {},
    popErrorScope: async () => null,
    createBuffer: ({ size, usage }: GPUBufferDescriptor) => ({
      size,
      usage,
      contents: usage & UNIFORM ? new Uint8Array(size) : undefined,
      mapAsync: nothing,
      getMappedRange: () => new ArrayBuffer(size),
      destroy(): void {},
    }),
    createCommandEncoder: () => ({ beginComputePass: () => pass, copyBufferToBuffer(): void {}, finish(): void {} }),
    createBindGroup: ({ entries }: { entries: { resource: Binding }[] }) => entries[0].resource,
    createBindGroupLayout: ({ entries }: GPUBindGroupLayoutDescriptor) =>
      [...entries].map(({ buffer }) => buffer?.type),
    createPipelineLayout: ({ bindGroupLayouts }: GPUPipelineLayoutDescriptor) => [...bindGroupLayouts][0],
    createShaderModule: ({ code }: GPUShaderModuleDescriptor) => ({
      files: code.slice(0, code.indexOf('\n')).split(' ').slice(1),
      code,
    }),
    createComputePipelineAsync: async ({ compute, layout }: GPUComputePipelineDescriptor) => ({
      ...compute.module,
      types: layout,
    }),
  };
  return { device: device as unknown as GPUDevice, dispatches };
}
