/** The rows of a pass in a kernel's feature space, and how their distances come about. */

import { CANCELLED, type ExpansionRows } from '../../../engine/expansion.js';
import type { KernelFunction, MultiplierRequest, SparseCoefficients } from '../../../engine/kernel-product.js';
import type { Recipe } from '../../../engine/passes.js';
import { F32_EPSILON } from '../../../engine/session.js';
import type { Points } from '../../../math/arrays.js';
import { packTargets } from '../../kernel-layout.js';
import { FLOAT_BYTES, shapeOf } from '../../layout.js';
import { type Buffers, COPY_DST, type Gpu, STORAGE } from '../gpu.js';
import { requireBinding } from '../limits.js';
import type { Kernel, PassSetup, Slab } from '../pass.js';
import { bindPiece, cutPieces, partialLines, type Stage, type Step } from '../product.js';
import { chooseProductTiles } from '../product-tiles.js';
import { profileOf } from '../profiles.js';
import type { Queue } from '../queue.js';
import { loadShards } from '../shards.js';
import { cutSlabs, mostBlocks, type Shards } from '../spans.js';
import { chooseTiles, type PassName } from '../tiles.js';

/** Where the passes run. */
export interface Place {
  gpu: Gpu;
  queue: Queue;
  request: MultiplierRequest;
}

/** `ExpansionRows` on the device. */
export interface LoadedRows {
  of: ExpansionRows;
  shards: Shards;
  selves: GPUBuffer;
}

export async function loadRows(
  { gpu, queue, request }: Place,
  buffers: Buffers,
  of: ExpansionRows,
): Promise<LoadedRows> {
  const { blockRows } = profileOf(gpu, request.tuning);
  const bytes = Math.ceil((of.selves?.length ?? 1) / blockRows) * blockRows * FLOAT_BYTES;
  requireBinding(gpu, bytes, "The rows' own kernel values");
  const selves = await gpu.checked(() => buffers.create(bytes, STORAGE | COPY_DST));
  if (of.selves) await queue.write(selves, of.selves);
  return { of, selves, shards: await loadShards(gpu, queue, buffers, { ...request, dataset: of.dataset }) };
}

/** Sets up a pass over the rows, for prototypes with so many coefficients and a sweep with so many more moments. */
export function setUpPass(
  { gpu, queue, request }: Place,
  { of: { dataset }, shards }: LoadedRows,
  pass: PassName,
  recipe: Recipe,
  sizes: Record<'clusters' | 'coefficients' | 'moments', number>,
): PassSetup {
  const plain = shapeOf(dataset, recipe, sizes.clusters);
  const shape = {
    ...plain,
    fields: plain.fields + sizes.coefficients + 1,
    moments: plain.moments + sizes.moments,
    fromProduct: true,
  };
  return {
    gpu,
    queue,
    shards,
    recipe,
    shape,
    tiles: chooseTiles(gpu, shape, pass, recipe, shards.spans[0].blocks, request),
  };
}

/** The kernel that turns products into distances: those of all rows if `isWhole`, or else those of one slab. */
export function distancesFrom(
  products: GPUBuffer,
  isWhole: boolean,
  { of, selves }: LoadedRows,
  { shape }: PassSetup,
): Kernel {
  return {
    files: ['expansion/distances'],
    constants: {
      BASIS: shape.fields - shape.features - shape.scalars - 1,
      WHOLE: isWhole,
      HAS_SELVES: of.selves !== null,
      CANCELLED: CANCELLED * F32_EPSILON,
    },
    workgroups: (slab) => [slab.blocks, shape.quads],
    extra: { types: ['read-only-storage', 'read-only-storage'], of: () => [{ buffer: products }, { buffer: selves }] },
  };
}

/** The targets of a product, all in one buffer. */
export interface Targets {
  /** The rows' points, or null where the kernel is looked up. */
  points: Points | null;
  count: number;
  records: GPUBuffer;
}

export async function loadTargets(
  gpu: Gpu,
  buffers: Buffers,
  points: Points | null,
  terms: SparseCoefficients,
): Promise<Targets> {
  const count = terms.indices.length;
  const floats = 4 * Math.max(1, Math.ceil(count / 4)) * ((points?.features ?? 1) + terms.columns);
  requireBinding(gpu, floats * FLOAT_BYTES, 'The coefficients');
  const packed = new Float32Array(floats);
  packTargets(points, terms, 0, packed);
  return { points, count, records: await gpu.checked(() => buffers.holding(packed, STORAGE)) };
}

/** The steps of each slab's product with all targets. The results have room for whole quads of clusters. */
export async function bindProduct(
  { gpu, shape }: PassSetup,
  buffers: Buffers,
  stage: Stage,
  { count, records }: Targets,
): Promise<Step[][]> {
  const results = { columns: shape.clusters, width: 4 * shape.quads, keep: new Float32Array(shape.clusters), from: 0 };
  const steps = stage.slabs.map((): Step[] => []);
  for (const piece of cutPieces(Math.max(1, Math.ceil(count / 4)), stage.tiles)) {
    const bound = await bindPiece(gpu, buffers, stage, { ...piece, records, firstRecord: piece.firstQuad }, results);
    for (const [slab, step] of bound.entries()) steps[slab].push(step);
  }
  return steps;
}

/** A pass in which each slab's distances come from its own product with the targets. It keeps nothing for a row. */
export async function withSlabProducts(
  { request }: Place,
  setup: PassSetup,
  buffers: Buffers,
  rows: LoadedRows,
  kernel: KernelFunction,
  targets: Targets,
): Promise<PassSetup> {
  const { gpu, queue, shards, shape } = setup;
  const sizes = { width: shape.columns, features: targets.points?.features ?? 1, columns: shape.clusters };
  const own = chooseProductTiles(gpu, { ...sizes, rows: setup.tiles.slabBlocks * setup.tiles.blockRows }, request);
  const { slabBlocks: most, alignedBlocks } = setup.tiles;
  const tiles = {
    ...setup.tiles,
    slabBlocks: Math.min(most, alignedBlocks * Math.ceil(own.slabBlocks / alignedBlocks)),
  };
  const spans = shards.spans.flatMap((span) => cutSlabs(span, tiles));
  const slabBlocks = mostBlocks(spans);
  const lines = [4 * shape.quads * slabBlocks, partialLines(targets.count, shape.clusters, { ...own, slabBlocks })];
  requireBinding(gpu, Math.max(...lines) * tiles.lineBytes, 'The partial products');
  const [products, partials] = await gpu.checked(() =>
    lines.map((count) => buffers.create(count * tiles.lineBytes, STORAGE)),
  );
  const slabs = spans.map(({ blocks, binding }) => ({
    firstBlock: 0,
    blocks,
    rows: binding,
    results: { buffer: products },
  }));
  const stage = { kernel, targets: targets.points, width: shape.columns, slabs, partials, tiles: own };
  const steps = await bindProduct(setup, buffers, stage, targets);
  const byFirstRow = new Map(spans.map(({ first }, at) => [first, steps[at]]));
  const before = async ({ first }: Slab): Promise<void> => {
    for (const step of byFirstRow.get(first) ?? []) await queue.add(...step);
  };
  return { ...setup, tiles, distances: { ...distancesFrom(products, false, rows, setup), before } };
}
