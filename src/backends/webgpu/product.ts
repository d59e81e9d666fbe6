import type { KernelFunction, SparseCoefficients } from '../../engine/kernel-product.js';
import type { Points } from '../../math/arrays.js';
import { packTargets, pairWork } from '../kernel-layout.js';
import { compose } from './compose.js';
import { Buffers, type Gpu, STORAGE, UNIFORM } from './gpu.js';
import type { Dispatch, Queue } from './queue.js';
import { BINDING_ALIGNMENT, type ProductTiles } from './tiles.js';

/** The rows of one dispatch, and where their results go. */
export interface RowSlab {
  firstBlock: number;
  blocks: number;
  rows: GPUBuffer;
  results: GPUBuffer;
}

/** One side of a product, on the device. */
export interface Stage {
  kernel: KernelFunction;
  /** The targets' points, or null where the kernel is looked up. */
  targets: Points | null;
  width: number;
  slabs: RowSlab[];
  partials: GPUBuffer;
  tiles: ProductTiles;
}

const TYPES: readonly GPUBufferBindingType[] = [
  'uniform',
  ...(['read-only-storage', 'read-only-storage', 'read-only-storage'] as const),
  ...(['storage', 'storage'] as const),
];
/** The size of `Piece` in shaders/parts/product.wgsl. */
const PIECE_BYTES = 32;

/**
 * Queues a product from the block `from` on, a piece of the targets at a time. Terms without columns build the matrix.
 * `finish` must run the queue, since the pieces last no longer than it does.
 */
export async function runProduct<Result>(
  gpu: Gpu,
  queue: Queue,
  stage: Stage,
  terms: SparseCoefficients,
  keep: ArrayLike<number>,
  from: number,
  finish: () => Promise<Result>,
): Promise<Result> {
  const { kernel, targets, width, partials, tiles } = stage;
  const { columns } = terms;
  const features = targets?.features ?? 1;
  const pipelines = await compile(gpu, stage, features, columns);
  const slabs = stage.slabs.filter(({ firstBlock, blocks }) => firstBlock + blocks > from);
  const allQuads = Math.max(1, Math.ceil(terms.indices.length / 4));
  const buffers = new Buffers(gpu);
  try {
    const kept = await gpu.checked(() => buffers.holding(Float32Array.from(columns > 0 ? keep : [0]), STORAGE));
    for (let firstQuad = 0; firstQuad < allQuads; firstQuad += tiles.pieceQuads) {
      const quads = Math.min(tiles.pieceQuads, allQuads - firstQuad);
      const packed = new Float32Array(4 * quads * (features + columns));
      packTargets(targets, terms, 4 * firstQuad, packed);
      const skipped = slabs.map(({ firstBlock }) => Math.max(0, from - firstBlock));
      const headers = new Uint32Array((slabs.length * BINDING_ALIGNMENT) / 4);
      for (const [at, { blocks }] of slabs.entries()) {
        const offset = (at * BINDING_ALIGNMENT) / 4;
        headers.set([skipped[at], blocks, width, columns || 4 * allQuads, firstQuad, quads], offset);
        new Float32Array(headers.buffer).set([kernel.rate, kernel.offset], offset + 6);
      }
      const groups = await gpu.checked(() => {
        const [uniforms, records] = [buffers.holding(headers, UNIFORM), buffers.holding(packed, STORAGE)];
        return slabs.map(({ rows, results }, at) =>
          gpu.bind(TYPES, [
            { buffer: uniforms, offset: at * BINDING_ALIGNMENT, size: PIECE_BYTES },
            ...[rows, records, kept, partials, results].map((buffer) => ({ buffer })),
          ]),
        );
      });
      for (const [at, bindings] of groups.entries()) {
        const blocks = slabs[at].blocks - skipped[at];
        const sizes: Dispatch['workgroups'][] = [
          [blocks, Math.ceil(quads / tiles.runQuads), Math.ceil(columns / tiles.keptColumns) || 1],
          [blocks, columns],
        ];
        const dispatches = pipelines.map((pipeline, k) => ({ pipeline, bindings, workgroups: sizes[k] }));
        await queue.add(dispatches, blocks * tiles.blockRows * 4 * quads * pairWork(features, columns));
      }
    }
    return await finish();
  } finally {
    buffers.destroy();
  }
}

function compile(gpu: Gpu, { kernel, tiles }: Stage, features: number, columns: number): Promise<GPUComputePipeline[]> {
  const narrow = features <= tiles.heldFeatures;
  const constants = {
    LANES: tiles.lanes,
    FEATURES: features,
    COLUMNS: columns,
    NARROW: narrow,
    HELD: narrow ? features : 1,
    DEGREE: kernel.degree,
    RUN_QUADS: tiles.runQuads,
    KEPT_COLUMNS: tiles.keptColumns,
  };
  const part = `kernel/${kernel.name}`;
  const kernels = columns > 0 ? [['product', part], ['product-totals']] : [['product-matrix', part]];
  return Promise.all(kernels.map(async (files) => gpu.pipeline(await compose(files, constants), TYPES)));
}
