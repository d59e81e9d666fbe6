/** An extrapolation on the device. shaders/extrapolate/memory.wgsl has the layout of its memory. */

import { CYCLE, NOISE } from '../../engine/extrapolation.js';
import type { Extrapolation, ExtrapolationMemory, Sphere } from '../../engine/loop.js';
import type { Prototypes } from '../../engine/passes.js';
import { F32_EPSILON } from '../../engine/session.js';
import { sphereConstants } from '../../engine/updates/sphere.js';
import { dot } from '../../math/arrays.js';
import { FLOAT_BYTES, type Shape, slot } from '../layout.js';
import { type Buffers, COPY_DST, COPY_SRC, STORAGE } from './gpu.js';
import { MOST_TURNS } from './limits.js';
import { type LoopKernel, loopKernel } from './loop-kernels.js';
import type { Pass } from './pass.js';
import type { Dispatch, Range } from './queue.js';

/** The vectors in front of the centers, and the places of two lists among them. */
const GRAM = 6 + 2 * CYCLE;
const HEAD = GRAM + CYCLE ** 2;

/** Each move's own share of the ridge. In f32 the products of nearly parallel moves need more than on the host. */
const RIDGE = 1e-6;

const CONSTANTS: Record<string, number> = { CYCLE, HEAD, RIDGE, NOISE: NOISE * F32_EPSILON };

export function extrapolationShader(name: string): Pick<LoopKernel, 'files' | 'constants'> {
  return { files: [`extrapolate/${name}`, 'extrapolate/memory'], constants: CONSTANTS };
}

/** The floats of the memory with so many steps. */
function memoryFloats({ quads, features }: Shape, steps: number = CYCLE): number {
  return 4 * (HEAD + (1 + 2 * steps) * quads * features);
}

/** Calls `copy` with each value's index in a list of centers, and in the `list`-th list of the memory. */
function eachValue(
  { quads, features, clusters }: Shape,
  list: number,
  copy: (own: number, packed: number) => void,
): void {
  const first = 4 * (HEAD + list * quads * features);
  for (let cluster = 0; cluster < clusters; cluster++)
    for (let j = 0; j < features; j++) copy(cluster * features + j, first + slot(cluster, j, features));
}

function packMemory(shape: Shape, start: Float64Array, { done, memory }: Extrapolation): Float32Array<ArrayBuffer> {
  const { iterates = [], objective = 0 } = memory ?? {};
  const packed = new Float32Array(memoryFloats(shape, iterates.length));
  for (const [at, value] of [iterates.length, objective, done].entries()) packed[4 * at] = value;
  for (const [i, { move, products }] of iterates.entries())
    for (let j = 0; j <= i; j++) packed[4 * (GRAM + i * CYCLE + j)] = products?.[j] ?? dot(move, iterates[j].move);
  for (const [list, values] of [start, ...iterates.flatMap(({ centers, move }) => [centers, move])].entries())
    eachValue(shape, list, (own, at) => {
      packed[at] = values[own];
    });
  return packed;
}

function unpackMemory(shape: Shape, packed: Float32Array): ExtrapolationMemory {
  const read = (list: number): Float64Array => {
    const values = new Float64Array(shape.clusters * shape.features);
    eachValue(shape, list, (own, at) => {
      values[own] = packed[at];
    });
    return values;
  };
  const iterates = Array.from({ length: packed[0] }, (_, step) => ({
    centers: read(1 + 2 * step),
    move: read(2 + 2 * step),
    products: Array.from({ length: step + 1 }, (_, j) => packed[4 * (GRAM + step * CYCLE + j)]),
  }));
  return { iterates, objective: packed[4] };
}

export interface DeviceExtrapolation {
  /** The extrapolation's kernels, around the one that tests for convergence. */
  around(converge: Dispatch): Dispatch[];
  /** The extrapolation's memory, if each batch must read that back. */
  reported: Range[];
  unpack(memory: Float32Array): ExtrapolationMemory;
}

/** Readies an extrapolation from `start`. Null if its memory exceeds a binding, or llvmpipe's bound on loops. */
export async function extrapolateOnDevice(
  pass: Pass,
  buffers: Buffers,
  start: Prototypes,
  extrapolation: Extrapolation,
  sphere?: Sphere,
): Promise<DeviceExtrapolation | null> {
  const { gpu, queue, shape, tiles } = pass.setup;
  const vectors = shape.quads * shape.features;
  const bytes = memoryFloats(shape) * FLOAT_BYTES;
  if (bytes > gpu.bindingBytes || (gpu.software && vectors / tiles.lanes > MOST_TURNS / 2)) return null;
  const memory = await gpu.checked(() => buffers.create(bytes, STORAGE | COPY_SRC | COPY_DST));
  const step = (name: string, workgroups: number, given: readonly number[] = [extrapolation.most]): Promise<Dispatch> =>
    loopKernel(pass, buffers, {
      ...extrapolationShader(name),
      workgroups: [workgroups],
      given,
      scratch: [memory],
    });
  const [products, ...rest] = await Promise.all([
    step('products', CYCLE),
    step('decide', 1),
    step('apply', Math.ceil(vectors / tiles.lanes)),
    ...(sphere ? [step('project', Math.ceil(shape.quads / tiles.lanes), sphereConstants(sphere))] : []),
  ]);
  await queue.write(memory, packMemory(shape, start.centers, extrapolation));
  return {
    around: (converge) => [products, converge, ...rest],
    reported: extrapolation.reportsMemory ? [[memory, bytes]] : [],
    unpack: (packed) => unpackMemory(shape, packed),
  };
}
