/** The part of the optional peer gpu.js that is used. It is typed here, so that it need not be installed. */

export interface Texture {
  size: ArrayLike<number>;
  toArray(): Float32Array[][];
  delete(): void;
}

export type GpuJsKernel = ((...given: unknown[]) => Texture) & { destroy(): void };

export interface GpuJs {
  gl: WebGL2RenderingContext;
  gpu: { createKernel(source: string, settings: object): GpuJsKernel };
  input(values: Float32Array, size: number[]): { size: ArrayLike<number> };
}
