/** One gpu.js instance for all fits, since a page may have only a few WebGL contexts. */
import { platform } from '#platform';
import { DeviceError, messageOf } from '../../errors.js';
import type { GpuJs, GpuJsKernel, Texture } from '../../platform/gpu-js-types.js';

/** Values by `[z][y][x]`, with the sizes in the order x, y, z. */
export interface Grid {
  values: Float32Array;
  size: number[];
}

export type Argument = number | Grid | Texture;

const REMEDY = "Use the 'simd' back end.";
/** The bound on a loop that gpu.js is given. Without one it silently ends a loop after 1,000 turns. */
const MOST_TURNS = 2 ** 20;
/** The source of a power function that is defined at 0, where WebGL's pow is not. */
const RAISE = 'function raise(base, power) { if (base <= 0) { return 0; } return Math.exp(power * Math.log(base)); }';

/**
 * The kernel that was built last. All kernels draw with its vertices, so if its user leaves, it lives on until there
 * is a newer one.
 */
let newest: { kernel: GpuJsKernel; left: boolean } | undefined;
let shared: Promise<GpuJs> | undefined;

export async function openPrograms(): Promise<Programs> {
  const before = shared?.catch(() => undefined);
  shared = Promise.resolve(before).then((known) =>
    known?.gl.isContextLost() === false ? known : platform.openGpuJs(),
  );
  return new Programs(await shared);
}

/** The kernels and textures of one user, which are destroyed together. Every failure becomes a `DeviceError`. */
export class Programs {
  private readonly kernels: Map<string, GpuJsKernel> = new Map();
  private readonly textures: Set<Texture> = new Set();

  constructor(private readonly library: GpuJs) {}

  /** Runs a body for each x, y and z of `size`. The result stays on the GPU until it is released. */
  draw(size: number[], given: Record<string, Argument>, body: string): Texture {
    const texture = this.run(size, given, body);
    this.textures.add(texture);
    return texture;
  }

  /** Runs a body on the GPU, and brings its result to the host as a flat array. */
  read(size: number[], given: Record<string, Argument>, body: string): Float32Array {
    const texture = this.draw(size, given, body);
    const values = new Float32Array(size[0] * size[1] * size[2]);
    for (const [line, part] of this.checked(() => texture.toArray())
      .flat()
      .entries())
      values.set(part, line * size[0]);
    this.release(texture);
    return values;
  }

  release(...textures: Texture[]): void {
    for (const texture of textures) if (this.textures.delete(texture)) texture.delete();
  }

  close(): void {
    this.release(...this.textures);
    for (const kernel of this.kernels.values()) {
      if (kernel === newest?.kernel) newest.left = true;
      else kernel.destroy();
    }
    this.kernels.clear();
  }

  private run(output: number[], given: Record<string, Argument>, body: string): Texture {
    const { gpu, input } = this.library;
    const source = `function (${Object.keys(given)}) {${body.replace(/\b[xyz]\b/g, 'this.thread.$&')}}`;
    const values = Object.values(given).map((value) =>
      typeof value === 'object' && 'values' in value ? input(value.values, value.size) : value,
    );
    const key = `${output} ${values.map((value) => (typeof value === 'object' ? value.size : '')).join(' ')} ${source}`;
    return this.checked(() => {
      const settings = {
        output,
        precision: 'single',
        tactic: 'precision',
        pipeline: true,
        immutable: true,
        loopMaxIterations: MOST_TURNS,
      };
      const known = this.kernels.get(key);
      if (known) return known(...values);
      const kernel = gpu.createKernel(source, { ...settings, functions: [RAISE] });
      this.kernels.set(key, kernel);
      const texture = kernel(...values);
      if (newest?.left) newest.kernel.destroy();
      newest = { kernel, left: false };
      return texture;
    });
  }

  private checked<Result>(act: () => Result): Result {
    const { gl } = this.library;
    let cause: unknown;
    try {
      const result = act();
      const code = gl.getError();
      if (code === gl.NO_ERROR && !gl.isContextLost()) return result;
      cause = code;
    } catch (error) {
      cause = error;
    }
    if (gl.isContextLost()) throw new DeviceError('device-lost', 'The WebGL context was lost.', REMEDY);
    if (cause === gl.OUT_OF_MEMORY) throw new DeviceError('out-of-memory', 'WebGL ran out of memory.', REMEDY);
    throw new DeviceError('gpu-error', `WebGL refused the work (${messageOf(cause)}).`, REMEDY, cause);
  }
}
