import type { RuleName } from '../../../engine/parts.js';
import { type RuleConstants, SCALARS } from '../../../engine/passes.js';

/** The tallies of a pass: mass, scatter and cost. */
export const TALLIES = 3;

interface Blocks {
  bank: 0;
  tables: number;
  /** How many rows, columns or features there are, and how many of them a block has. */
  count: number;
  blockSize: number;
}

/** A pass over one shard. */
export interface ShardBatch extends Blocks {
  pass: 'searchRows' | 'sumColumns';
  rule: RuleName;
  constants: RuleConstants;
  /** The places of a list that have memberships, and the share of its terms under which a distance is near. */
  nearest: number;
  share: number;
  rows: number;
  /** The shard's columns if its cells are to be sorted for the sums, and otherwise 0. */
  columns: number;
  /** The bytes of a thread's memory for the rule, and for its lines. */
  scratchBytes: number;
  ownBytes: number;
  addresses: Record<'shard' | 'plan' | 'scalars' | 'scratch' | 'own' | 'places', number>;
}

/** A pass over the lines of the tables. Each block has its own sums. */
export interface TableBatch extends Blocks {
  pass: 'sumSquares' | 'sumLogs' | 'moveLines' | 'clearLines';
  sums: number;
  sumBytes: number;
  /** The kernel's last argument, if it has one. */
  given: number;
}

export type SparseBatch = ShardBatch | TableBatch;

type Exports = Record<RuleName, () => void> &
  Record<
    SparseBatch['pass'] | 'sumTallies' | 'sortCells' | 'setShape' | 'setRule' | 'setAddresses',
    (...given: number[]) => void
  > & {
    MEMBERSHIP: { value: number };
    TILE_ROWS: { value: number };
    scratchBytes(quads: number, tallies: number, features: number): number;
  };

/** One thread's instance of the kernels for sparse rows. */
export class SparseKernel {
  readonly exports: Exports;
  private readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 4 });

  constructor(
    module: WebAssembly.Module,
    readonly memory: WebAssembly.Memory,
  ) {
    this.exports = new WebAssembly.Instance(module, { env: { memory, table: this.table } }).exports as Exports;
  }

  run(batch: SparseBatch, block: number, thread: number): void {
    const { exports } = this;
    const { tables, count, blockSize } = batch;
    if ('sums' in batch) {
      const first = block * blockSize;
      const sums = batch.sums + block * batch.sumBytes;
      exports[batch.pass](tables, first, Math.min(count, first + blockSize), sums, batch.given);
      return;
    }
    const { rule, constants, nearest, share, rows, columns, scratchBytes, ownBytes, addresses } = batch;
    const { plan, shard } = addresses;
    const own = addresses.own + thread * ownBytes;
    // The first block is the work that one thread does for the whole shard, beside the others.
    if (block === 0) {
      if (batch.pass === 'sumColumns') exports.sumTallies(plan, tables, rows);
      else if (columns > 0) exports.sortCells(shard, rows, columns, addresses.places);
      return;
    }
    const start = (block - 1) * blockSize;
    const end = Math.min(count, start + blockSize);
    if (batch.pass === 'sumColumns') {
      exports.sumColumns(plan, shard, tables, start, end, own);
      return;
    }
    this.table.set(exports.MEMBERSHIP.value, exports[rule]);
    exports.setShape(0, nearest, SCALARS, SCALARS, TALLIES, 0);
    exports.setRule(constants.m, constants.eta, constants.a, constants.b, constants.alpha);
    exports.setAddresses(addresses.scalars, addresses.scratch + thread * scratchBytes, scratchBytes);
    for (let first = start, tile = exports.TILE_ROWS.value; first < end; first += tile)
      exports.searchRows(plan, shard, tables, first, Math.min(tile, end - first), share, own);
  }
}
