/** The kernels of shaders/raw/. They depend on no value of a row, so they can compile while the rows are uploaded. */

import { MAX_WORKING_VALUE } from '../../../data/frame.js';
import { type Constants, compose } from '../compose.js';
import type { Gpu } from '../gpu.js';
import { MEASURE_RUN, strideOf } from '../shards.js';

/** The columns of an invocation of `pack`: a cache line of each row. */
export const PACKED_COLUMNS = 16;
/** About the cells in a run of a draw, and its most rows. Those divide every block, so a shard's end cuts no run. */
const DRAW_CELLS = 512;
const LONGEST_DRAW_RUN = 32;

export function drawRun(features: number): number {
  return Math.min(LONGEST_DRAW_RUN, 2 ** Math.max(0, Math.floor(Math.log2(DRAW_CELLS / features))));
}

/** `fetch` reads rows back as they were given, and `draw` those of a sample in working coordinates. */
export type RawKernelName = 'measure' | 'fetch' | 'pack' | 'importance' | 'draw';

/** Each one's file, the number of its own buffers, and its constants for rows of so many features. */
const KERNELS: Record<RawKernelName, (features: number) => [file: string, buffers: number, Constants]> = {
  measure: (features) => ['measure', 1, { RUN: MEASURE_RUN, STRIDE: strideOf(features) }],
  fetch: () => ['gather', 3, { RUN: 1, IS_WORKING: false }],
  pack: () => ['pack', 2, { RUN: PACKED_COLUMNS, LARGEST_WORKING: `${MAX_WORKING_VALUE.toExponential()}f` }],
  importance: (features) => ['importance', 3, { RUN: drawRun(features) }],
  draw: (features) => ['gather', 3, { RUN: drawRun(features), IS_WORKING: true }],
};

/** What every kernel is compiled for. */
export interface RawLayout {
  lanes: number;
  features: number;
  weighted: boolean;
  isPacked: boolean;
}

export interface RawPipeline {
  pipeline: GPUComputePipeline;
  types: GPUBufferBindingType[];
}

export async function rawPipeline(gpu: Gpu, name: RawKernelName, layout: RawLayout): Promise<RawPipeline> {
  const { lanes, features, weighted, isPacked } = layout;
  const [file, buffers, constants] = KERNELS[name](features);
  const types: GPUBufferBindingType[] = [
    'uniform',
    ...Array(3).fill('read-only-storage'),
    ...Array(buffers).fill('storage'),
  ];
  const all = { LANES: lanes, FEATURES: features, WEIGHTED: weighted, IS_PACKED: isPacked, ...constants };
  return { pipeline: await gpu.pipeline(await compose([`raw/${file}`], all), types), types };
}
