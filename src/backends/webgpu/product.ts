import type { KernelFunction, SparseCoefficients } from '../../engine/kernel-product.js';
import type { Points } from '../../math/arrays.js';
import { packTargets, pairWork } from '../kernel-layout.js';
import { compose } from './compose.js';
import { type Buffers, type Gpu, STORAGE, UNIFORM, withBuffers } from './gpu.js';
import { BINDING_ALIGNMENT } from './limits.js';
import type { ProductTiles } from './product-tiles.js';
import type { Dispatch, Queue } from './queue.js';

/** The rows of one dispatch, and where their results go. */
export interface RowSlab {
  firstBlock: number;
  blocks: number;
  rows: GPUBufferBinding;
  results: GPUBufferBinding;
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
const PIECE_BYTES = 48;

/** Some consecutive quads of targets, and the buffer that has their records from the quad `firstRecord` on. */
interface Piece {
  firstQuad: number;
  quads: number;
  records: GPUBuffer;
  firstRecord: number;
}

/** What a product writes. */
interface Results {
  /** The number of columns, or 0 where the matrix is built, and the number that a row of results has room for. */
  columns: number;
  width: number;
  /** The factor on each column of the last result. */
  keep: ArrayLike<number>;
  /** The first block of rows. */
  from: number;
}

/** Dispatches with their work, as a queue takes them. */
export type Step = Parameters<Queue['add']>;

/** Cuts so many quads of targets into pieces. */
export function cutPieces(allQuads: number, { pieceQuads }: ProductTiles): Pick<Piece, 'firstQuad' | 'quads'>[] {
  return Array.from({ length: Math.ceil(allQuads / pieceQuads) }, (_, at) => ({
    firstQuad: at * pieceQuads,
    quads: Math.min(pieceQuads, allQuads - at * pieceQuads),
  }));
}

/** The product of each slab with one piece of the targets. */
export async function bindPiece(
  gpu: Gpu,
  buffers: Buffers,
  stage: Stage,
  { firstQuad, quads, records, firstRecord }: Piece,
  { columns, width, keep, from }: Results,
): Promise<Step[]> {
  const { kernel, targets, partials, tiles } = stage;
  const features = targets?.features ?? 1;
  const pipelines = await compile(gpu, stage, features, columns);
  const slabs = stage.slabs.filter(({ firstBlock, blocks }) => firstBlock + blocks > from);
  const skipped = slabs.map(({ firstBlock }) => Math.max(0, from - firstBlock));
  const headers = new Uint32Array((slabs.length * BINDING_ALIGNMENT) / 4);
  for (const [at, { blocks }] of slabs.entries()) {
    const offset = (at * BINDING_ALIGNMENT) / 4;
    headers.set([skipped[at], blocks, stage.width, width, firstQuad, quads, 0, 0, firstRecord], offset);
    new Float32Array(headers.buffer).set([kernel.rate, kernel.offset], offset + 6);
  }
  return gpu.checked(() => {
    const uniforms = buffers.holding(headers, UNIFORM);
    const kept = buffers.holding(Float32Array.from(columns > 0 ? keep : [0]), STORAGE);
    return slabs.map(({ rows, results, blocks: all }, at): Step => {
      const piece = { buffer: uniforms, offset: at * BINDING_ALIGNMENT, size: PIECE_BYTES };
      const bindings = gpu.bind(TYPES, [
        piece,
        rows,
        ...[records, kept, partials].map((buffer) => ({ buffer })),
        results,
      ]);
      const blocks = all - skipped[at];
      const sizes: Dispatch['workgroups'][] = [
        [blocks, Math.ceil(quads / tiles.runQuads), Math.ceil(columns / tiles.keptColumns) || 1],
        [blocks, columns],
      ];
      const dispatches = pipelines.map((pipeline, k) => ({ pipeline, bindings, workgroups: sizes[k] }));
      return [dispatches, blocks * tiles.blockRows * 4 * quads * pairWork(features, columns)];
    });
  });
}

/** The lines of partial sums that a product needs for so many targets. */
export function partialLines(
  targets: number,
  columns: number,
  { pieceQuads, runQuads, slabBlocks }: ProductTiles,
): number {
  return (Math.ceil(Math.min(pieceQuads, targets / 4) / runQuads) || 1) * slabBlocks * columns;
}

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
  const { targets, tiles } = stage;
  const { columns } = terms;
  const allQuads = Math.max(1, Math.ceil(terms.indices.length / 4));
  const results = { columns, width: columns || 4 * allQuads, keep, from };
  return withBuffers(gpu, async (buffers) => {
    for (const piece of cutPieces(allQuads, tiles)) {
      const packed = new Float32Array(4 * piece.quads * ((targets?.features ?? 1) + columns));
      packTargets(targets, terms, 4 * piece.firstQuad, packed);
      const records = await gpu.checked(() => buffers.holding(packed, STORAGE));
      for (const step of await bindPiece(gpu, buffers, stage, { ...piece, records, firstRecord: 0 }, results))
        await queue.add(...step);
    }
    return finish();
  });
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
