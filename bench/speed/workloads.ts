import type { Matrix } from '../../src/index.js';
import { createRandom } from '../../src/math/random.js';

export interface Workload {
  name: string;
  rows: number;
  features: number;
  clusters: number;
}

export interface TargetedWorkload extends Workload {
  /** How many times as fast as e1071 an iteration is meant to be. The figure for webgpu is for llvmpipe. */
  targets: {
    simd: number;
    webgpu: number;
    /** The most that one on simd is meant to take, of the time of scikit-learn's KMeans. */
    sklearn: { fcm: number; kmeans: number };
  };
}

export const WORKLOADS: readonly TargetedWorkload[] = [
  {
    name: 'pixels',
    rows: 1048576,
    features: 4,
    clusters: 8,
    targets: { simd: 120, webgpu: 35, sklearn: { fcm: 0.5, kmeans: 0.4 } },
  },
  {
    name: 'table',
    rows: 200704,
    features: 32,
    clusters: 16,
    targets: { simd: 35, webgpu: 10, sklearn: { fcm: 1.1, kmeans: 0.8 } },
  },
  {
    name: 'embeddings',
    rows: 51200,
    features: 128,
    clusters: 64,
    targets: { simd: 70, webgpu: 9, sklearn: { fcm: 2.3, kmeans: 1.5 } },
  },
];

/** Every contender's centers are checked after this many iterations, while they still lie far apart. */
export const CHECKED_ITERATIONS = 3;

export function uniformRows(rows: number, cols: number): Matrix {
  return { data: new Float32Array(rows * cols).map(createRandom(1)), rows, cols };
}

/** The starting centers: the first rows. */
export function firstRows({ data, cols }: Matrix, count: number): number[][] {
  return Array.from({ length: count }, (_, row) => [...data.subarray(row * cols, (row + 1) * cols)]);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
