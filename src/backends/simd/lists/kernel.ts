import type { RuleName } from '../../../engine/parts.js';
import type { RuleConstants } from '../../../engine/passes.js';
import type { Shape } from '../../layout.js';

/** Blocks of rows in a search for short lists, or ranges of clusters in the sums of those. */
export interface ListBatch {
  pass: 'searchLists' | 'sumLists';
  rule: RuleName;
  constants: RuleConstants;
  /** The sizes of the rule, whose clusters are the places of a list. */
  shape: Shape;
  bank: number;
  rows: number;
  /** The rows in a block, or the clusters in a range. */
  blockSize: number;
  rowBytes: number;
  /** The bytes of a thread's memory for the rule, and for the search. */
  scratchBytes: number;
  ownBytes: number;
  addresses: Record<'rows' | 'plan' | 'prototypes' | 'scratch' | 'own', number>;
}

/** The functions of `kernels/lists/` that the main thread calls by itself. */
export interface ListFunctions {
  TILE_ROWS: { value: number };
  scratchBytes(quads: number, tallies: number, features: number): number;
  pointBytes(features: number): number;
  codedBytes(features: number): number;
  panelBytes(features: number): number;
  fillPanels(
    points: number,
    features: number,
    numbers: number,
    places: number,
    panels: number,
    areAxes: boolean,
    spare: number,
  ): void;
  pricePanels(panels: number, features: number, prices: number, count: number): void;
  dotProducts(left: number, lefts: number, right: number, rights: number, bytes: number, out: number): void;
  reduceCenters(points: number, count: number, features: number, reduced: number, axes: number): void;
}

type Exports = ListFunctions &
  Record<RuleName, () => void> &
  Record<'setShape' | 'setRule' | 'setAddresses' | 'sumLists', (...given: number[]) => void> & {
    MEMBERSHIP: { value: number };
    searchLists(plan: number, tiles: number, first: number, rows: number, own: number): number;
  };

/** One thread's instance of the kernels for short lists, on one memory. */
export class ListKernel {
  readonly exports: Exports;
  private readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 4 });

  constructor(
    module: WebAssembly.Module,
    readonly memory: WebAssembly.Memory,
  ) {
    this.exports = new WebAssembly.Instance(module, { env: { memory, table: this.table } })
      .exports as unknown as Exports;
  }

  /** Gives the number of distances that a search has measured. */
  run(batch: ListBatch, block: number, thread: number): number {
    const { exports } = this;
    const { pass, rule, constants, shape, rows, blockSize, rowBytes, scratchBytes, ownBytes, addresses } = batch;
    const first = block * blockSize;
    if (pass === 'sumLists') {
      exports.sumLists(addresses.plan, rows, first, first + blockSize);
      return 0;
    }
    this.table.set(exports.MEMBERSHIP.value, exports[rule]);
    exports.setShape(shape.features, shape.clusters, shape.fields, shape.scalars, shape.tallies, shape.moments);
    exports.setRule(constants.m, constants.eta, constants.a, constants.b, constants.alpha);
    exports.setAddresses(addresses.prototypes, addresses.scratch + thread * scratchBytes, scratchBytes);
    const tiles = addresses.rows + first * rowBytes;
    const own = addresses.own + thread * ownBytes;
    return exports.searchLists(addresses.plan, tiles, first, Math.min(blockSize, rows - first), own);
  }
}
