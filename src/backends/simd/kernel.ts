import type { RowSteps } from '../../data/sources/reader.js';
import type { KernelFunction, KernelName } from '../../engine/kernel-product.js';
import type { DistanceName, RuleName, SumsName } from '../../engine/parts.js';
import type { ReductionName, RuleConstants } from '../../engine/passes.js';
import type { Shape } from '../layout.js';
import { ROWS_ADDRESS } from './memory.js';

/** Blocks of one pass over one shard. Block k of the batch writes to slot k, whichever thread takes it. */
export interface RowBatch {
  pass: 'sweep' | 'sweepHard' | 'nearest' | 'assign' | 'pairwise';
  /** What fills the holes of the pass. */
  parts: [
    DistanceName | 'euclideanWide' | `nearestBy${'Differences' | 'Products' | 'Codes' | 'Bounds'}`,
    RuleName,
    SumsName | 'sparseMeans' | 'filledHard' | ReductionName,
  ];
  constants: RuleConstants;
  shape: Shape;
  /** The index of the memory that holds the rows. */
  bank: number;
  rows: number;
  blockRows: number;
  /** Where in a slot each output of the pass begins, or null if it is not wanted. */
  outputs: (number | null)[];
  slotBytes: number;
  addresses: { rows: number; prototypes: number; scratch: number; slots: number; bounds?: number };
}

/** Blocks of tiles in a kernel product, or in the building of its matrix. Each tile has results of its own. */
export interface ProductBatch {
  pass: 'product' | 'matrix';
  bank: number;
  kernel: KernelFunction;
  /** The number of features in a target's record. */
  features: number;
  fields: number;
  quads: number;
  tiles: number;
  blockTiles: number;
  tileBytes: number;
  resultBytes: number;
  addresses: { rows: number; targets: number; keep: number; results: number; scratch: number };
}

export type RawPass = 'measure' | 'measureIncomplete' | 'importance' | 'pack';

/** Blocks of rows as the user gave them, in a pass of `kernels/raw/`. Block k of the batch writes to slot k. */
export interface RawBatch {
  pass: `${RawPass}${'F32' | 'F64'}`;
  steps: RowSteps;
  bank: number;
  rows: number;
  features: number;
  rowBytes: number;
  blockRows: number;
  weighted: boolean;
  slotBytes: number;
  /** The rows in a tile, for `pack`. */
  height: number;
  addresses: { rows: number; weights: number; slots: number; tables: number; tiles: number };
}

/** Tiles of queries in a search for neighbours, one to a block. */
interface NeighbourBatch {
  pass: 'neighbours';
  bank: number;
  features: number;
  targets: number;
  k: number;
  addresses: Record<'tiles' | 'quads' | 'order' | 'nodes' | 'lists' | 'scratch', number>;
}

/** Blocks of the rows of a sparse product. */
interface SparseBatch {
  pass: 'sparseProduct';
  bank: number;
  rows: number;
  blockRows: number;
  /** The bytes of a row of the dense matrices. */
  stride: number;
  addresses: { starts: number; columns: number; values: number; dense: number; product: number };
}

/** Blocks of a grid's cells. `layout` and `reaches` are arguments of `kernels/stencil.ts`. */
interface StencilBatch {
  pass: 'stencil';
  bank: number;
  blockBytes: number;
  scratchBytes: number;
  layout: number[];
  reaches: number[];
  addresses: { first: number; end: number; scratch: number };
}

export type BlockBatch = RowBatch | ProductBatch | RawBatch | NeighbourBatch | SparseBatch | StencilBatch;

type Exports = Record<RowBatch['parts'][number] | `${KernelName}Kernel`, () => void> &
  Record<RowBatch['pass'], (first: number, rows: number, columns: number, ...outputs: number[]) => void> &
  Record<ProductBatch['pass'], (tile: number, targets: number, quads: number, results: number, keep: number) => void> &
  Record<
    (RawBatch | NeighbourBatch | SparseBatch | StencilBatch)['pass'] | `${'blank' | 'normalise'}${'F32' | 'F64'}`,
    (...given: number[]) => void
  > &
  Record<'DISTANCE' | 'MEMBERSHIP' | 'SUMS' | 'TILE_ROWS' | 'RUN_QUADS', { value: number }> & {
    setKernel(rate: number, offset: number, degree: number): void;
    scratchBytes(quads: number, tallies: number, features: number): number;
    addSlot(sums: number, bytes: number, totals: number): void;
    setShape(
      features: number,
      clusters: number,
      fields: number,
      scalars: number,
      tallies: number,
      moments: number,
    ): void;
    gatherRows(rows: number, count: number, features: number, order: number, height: number, into: number): void;
    setTargets(count: number, quads: number, order: number, nodes: number, k: number): void;
    setBounds(tiles: number, tileBytes: number, states: number): void;
    setRule(m: number, eta: number, a: number, b: number, alpha: number): void;
    setAddresses(prototypes: number, scratch: number, bytes: number): void;
  };

/** One thread's instance of the compiled kernels, on one memory. */
export class Kernel {
  readonly tileRows: number;
  /** The bytes of scratch memory that a product needs. */
  readonly runBytes: number;
  private readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 4 });
  private readonly exports: Exports;
  private batch: BlockBatch | null = null;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    const instance = new WebAssembly.Instance(module, { env: { memory, table: this.table } });
    this.exports = instance.exports as unknown as Exports;
    this.tileRows = this.exports.TILE_ROWS.value;
    this.runBytes = this.exports.scratchBytes(this.exports.RUN_QUADS.value, 0, 0);
  }

  scratchBytes(shape: Shape): number {
    return this.exports.scratchBytes(shape.quads, shape.tallies, shape.features);
  }

  /** Adds `bytes` of f32 sums to f64 totals. */
  addSlot(sums: number, bytes: number, totals: number): void {
    this.exports.addSlot(sums, bytes, totals);
  }

  /** Copies `count` rows, in an order, into groups of `height` that lie feature by feature. */
  gatherRows(rows: number, count: number, features: number, order: number, height: number, into: number): void {
    this.exports.gatherRows(rows, count, features, order, height, into);
  }

  run(batch: BlockBatch, block: number, thread: number): void {
    if (batch.pass === 'neighbours') this.runNeighbours(batch, block, thread);
    else if (batch.pass === 'sparseProduct') this.runSparse(batch, block);
    else if (batch.pass === 'stencil') this.runStencil(batch, block, thread);
    else if ('kernel' in batch) this.runProduct(batch, block, thread);
    else if ('rowBytes' in batch) this.runRaw(batch, block);
    else this.runRows(batch, block, thread);
    this.batch = batch;
  }

  private runNeighbours(batch: NeighbourBatch, tile: number, thread: number): void {
    const { exports, tileRows, runBytes } = this;
    const { features, targets, k, addresses } = batch;
    if (batch !== this.batch) {
      exports.setShape(features, tileRows, features, 0, 0, 0);
      exports.setAddresses(addresses.quads, addresses.scratch + thread * runBytes, runBytes);
      exports.setTargets(targets, addresses.quads, addresses.order, addresses.nodes, k);
    }
    const first = tile * tileRows;
    exports.neighbours(addresses.tiles + 4 * first * features, addresses.lists + 8 * first * k);
  }

  private runSparse({ rows, blockRows, stride, addresses }: SparseBatch, block: number): void {
    const { starts, columns, values, dense, product } = addresses;
    this.exports.sparseProduct(
      starts,
      columns,
      values,
      dense,
      product,
      stride,
      block * blockRows,
      Math.min(rows, (block + 1) * blockRows),
    );
  }

  private runStencil(
    { blockBytes, scratchBytes, layout, reaches, addresses }: StencilBatch,
    block: number,
    thread: number,
  ): void {
    const first = addresses.first + block * blockBytes;
    this.exports.stencil(
      first,
      Math.min(addresses.end, first + blockBytes),
      ...layout,
      addresses.scratch + thread * scratchBytes,
      ...reaches,
    );
  }

  private runRaw(
    { pass, steps, rows, features, rowBytes, blockRows, weighted, slotBytes, height, addresses }: RawBatch,
    block: number,
  ): void {
    const first = block * blockRows;
    const start = addresses.rows + first * rowBytes;
    const count = Math.min(blockRows, rows - first);
    const type = pass.endsWith('F32') ? 'F32' : 'F64';
    for (const [low, high] of steps.markers ?? []) this.exports[`blank${type}`](start, count * features, low, high);
    if (steps.direction)
      this.exports[`normalise${type}`](start, count, features, Number(steps.direction === 'correlation'));
    this.exports[pass](
      start,
      count,
      features,
      addresses.weights + first * Float64Array.BYTES_PER_ELEMENT,
      Number(weighted),
      addresses.slots + block * slotBytes,
      addresses.tables,
      addresses.tiles,
      height,
      first,
    );
  }

  private runProduct(batch: ProductBatch, block: number, thread: number): void {
    const { exports } = this;
    const { kernel, blockTiles, addresses } = batch;
    if (batch !== this.batch) {
      this.table.set(exports.DISTANCE.value, exports[`${kernel.name}Kernel`]);
      exports.setKernel(kernel.rate, kernel.offset, kernel.degree);
      exports.setShape(batch.features, 4 * exports.RUN_QUADS.value, batch.fields, 0, 0, 0);
      exports.setAddresses(addresses.targets, addresses.scratch + thread * this.runBytes, this.runBytes);
    }
    for (let tile = block * blockTiles; tile < Math.min(batch.tiles, (block + 1) * blockTiles); tile++) {
      const rows = addresses.rows + tile * batch.tileBytes;
      const results = addresses.results + tile * batch.resultBytes;
      exports[batch.pass](rows, addresses.targets, batch.quads, results, addresses.keep);
    }
  }

  private runRows(batch: RowBatch, block: number, thread: number): void {
    if (batch !== this.batch) this.configure(batch, thread);
    const { shape, blockRows, addresses, outputs } = batch;
    const first = addresses.rows + block * blockRows * shape.columns * Float32Array.BYTES_PER_ELEMENT;
    const rows = Math.min(blockRows, batch.rows - block * blockRows);
    const slot = addresses.slots + block * batch.slotBytes;
    this.exports[batch.pass](
      first,
      rows,
      shape.columns,
      ...outputs.map((offset) => (offset === null ? 0 : slot + offset)),
    );
  }

  private configure(batch: RowBatch, thread: number): void {
    const { exports, table } = this;
    const { parts, constants, shape, addresses } = batch;
    for (const [at, hole] of [exports.DISTANCE, exports.MEMBERSHIP, exports.SUMS].entries())
      table.set(hole.value, exports[parts[at]]);
    exports.setShape(shape.features, shape.clusters, shape.fields, shape.scalars, shape.tallies, shape.moments);
    exports.setRule(constants.m, constants.eta, constants.a, constants.b, constants.alpha);
    exports.setBounds(
      ROWS_ADDRESS,
      this.tileRows * shape.columns * Float32Array.BYTES_PER_ELEMENT,
      addresses.bounds ?? 0,
    );
    const bytes = this.scratchBytes(shape);
    exports.setAddresses(addresses.prototypes, addresses.scratch + thread * bytes, bytes);
  }
}
