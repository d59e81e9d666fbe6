/** The passes over sparse rows on threads. The rows, the centers and the moments lie in one WebAssembly memory. */

import { readerOf } from '../../../data/sparse/walk.js';
import { COST, constantsOf, type Prototypes, SCALARS } from '../../../engine/passes.js';
import { F32_EPSILON } from '../../../engine/session.js';
import type { ListRecipe } from '../../../engine/short-lists.js';
import {
  KL_ROUNDING,
  NEAR_SHARE,
  type SparseBackend,
  type SparseOutputs,
  type SparseRequest,
} from '../../../engine/sparse.js';
import { DeviceError } from '../../../errors.js';
import { FLOAT_BYTES } from '../../layout.js';
import {
  lineLength,
  packShards,
  readTable,
  SHARD_ARRAYS,
  SMALL_SHARDS,
  type SparseShard,
  writeTable,
} from '../../sparse-layout.js';
import { Arena } from '../arena.js';
import { writePlan } from '../lists/plan.js';
import { aligned, ROWS_ADDRESS, releaseMemory, takeMemory } from '../memory.js';
import { compileKernels } from '../module.js';
import { ThreadPool, threadsFor } from '../thread-pool.js';
import { wasm, workerScript } from './compiled.generated.js';
import { type ShardBatch, type SparseBatch, SparseKernel, TALLIES, type TableBatch } from './kernel.js';

/** The terms in a block of rows or columns, and the fewest features in a block of a table. */
const BLOCK = { work: 2 ** 21, features: 1024 };
/** The bytes of one memory, less what the lists of a pass may need. */
const MOST_BYTES = 2 ** 32 - 2 ** 28;

/** The bytes of a cell, with its share of the lists of columns. */
const CELL_BYTES = 10;

let compiled: WebAssembly.Module | undefined;

/** The addresses of the centers and of what goes with them. `end` is the first one after all those. */
interface Tables extends Record<'centers' | 'moments' | 'logs' | 'terms' | 'exactTerms' | 'factors' | 'sums', number> {
  clusters: number;
  lineBytes: number;
  /** The address of `Tables` in kernels/sparse/layout.ts. */
  words: number;
  end: number;
}

class SimdSparse implements SparseBackend {
  readonly epsilon: number = F32_EPSILON;
  private tables!: Tables;
  private readonly features: number;
  private readonly floor: number;
  private readonly rowsEnd: number;

  constructor(
    private readonly request: SparseRequest,
    private readonly kernel: SparseKernel,
    private readonly pool: ThreadPool<SparseBatch>,
    private readonly arena: Arena,
    private readonly shards: readonly (SparseShard & { address: number })[],
  ) {
    this.features = request.dataset.features;
    this.floor = readerOf(request.dataset).floor;
    this.rowsEnd = arena.next;
  }

  async write(prototypes: Prototypes): Promise<void> {
    const { arena, features, floor } = this;
    const { clusters } = prototypes;
    const lineBytes = FLOAT_BYTES * lineLength(clusters);
    arena.next = this.rowsEnd;
    this.tables = {
      clusters,
      lineBytes,
      centers: arena.take(features * lineBytes),
      moments: arena.take(features * lineBytes),
      logs: floor > 0 ? arena.take(features * lineBytes) : 0,
      terms: arena.take(lineBytes),
      exactTerms: arena.take(2 * lineBytes),
      factors: arena.take(lineBytes),
      sums: arena.take(Math.ceil(features / BLOCK.features) * aligned(2 * lineBytes)),
      words: arena.take(8 * FLOAT_BYTES),
      end: arena.next,
    };
    this.describeTables(false);
    writeTable(prototypes, floor, this.table(this.tables.centers));
  }

  async read(table: 'centers' | 'moments', into: Float64Array): Promise<void> {
    readTable(this.table(this.tables[table]), this.tables.clusters, into);
  }

  async search(recipe: ListRecipe, scalars: readonly Float64Array[], into: SparseOutputs): Promise<void> {
    const { arena, tables, pool } = this;
    const { clusters, lineBytes } = tables;
    const { length } = recipe.shortList;
    const { labels, totals, entries, tallies } = into;
    const isKl = recipe.distance === 'kl';
    this.describeTables(isKl);
    const terms = await (isKl ? this.overTables('sumLogs', this.floor) : this.overTables('sumSquares', tables.centers));
    this.line(tables.terms).fill(0).set(terms);
    arena.view(Float64Array, tables.exactTerms, lineLength(clusters)).fill(0).set(terms);
    if (tallies) await this.overTables('clearLines');
    const { lists, batch } = this.prepare(recipe, scalars, tallies?.[COST] !== undefined);
    const tile = this.kernel.exports.TILE_ROWS.value;
    for (const { first, rows, columns, cells, address } of this.shards) {
      const own = { ...batch, rows, columns: tallies ? columns : 0, addresses: { ...batch.addresses, shard: address } };
      const blockRows = tile * Math.ceil((BLOCK.work * rows) / (tile * (cells + rows) * (clusters + 16)));
      await pool.run(
        { ...own, pass: 'searchRows', count: rows, blockSize: blockRows },
        1 + Math.ceil(rows / blockRows),
      );
      labels?.set(arena.view(Int32Array, lists.labels, rows), first);
      totals?.set(arena.view(Float32Array, lists.totals, rows), first);
      entries?.clusters?.set(arena.view(Int32Array, lists.clusters, rows * length), first * length);
      entries?.distances?.set(arena.view(Float32Array, lists.distances, rows * length), first * length);
      entries?.memberships?.set(arena.view(Float32Array, lists.memberships, rows * length), first * length);
      const blockSize = Math.ceil((BLOCK.work * (columns + 1)) / ((cells + 1) * (length + 64)));
      if (tallies)
        await pool.run({ ...own, pass: 'sumColumns', count: columns, blockSize }, 1 + Math.ceil(columns / blockSize));
      await this.request.dataset.checkCancelled();
    }
    for (const [k, tally] of tallies?.entries() ?? [])
      tally.set(arena.view(Float64Array, lists.sums + 2 * k * lineBytes, clusters));
  }

  momentLengths(): Promise<Float64Array> {
    return this.overTables('sumSquares', this.tables.moments);
  }

  move(factors: Float64Array): Promise<Float64Array> {
    this.line(this.tables.factors).fill(0).set(factors);
    return this.overTables('moveLines');
  }

  async close(): Promise<void> {
    await this.pool.close();
    releaseMemory(this.kernel.memory);
  }

  /** Lays out the lists of one shard at a time, and the threads' own memory. */
  private prepare(
    { distance, rule, shortList: { length, nearest } }: ListRecipe,
    scalars: readonly Float64Array[],
    hasCosts: boolean,
  ): { lists: Record<string, number>; batch: Omit<ShardBatch, 'pass' | 'count' | 'blockSize' | 'rows' | 'columns'> } {
    const { arena, tables, pool } = this;
    const rows = this.shards.reduce((most, shard) => Math.max(most, shard.rows), 0);
    arena.next = tables.end;
    const perRow = (width: number): number => arena.zeros(FLOAT_BYTES * (rows * width + 4));
    const lists = {
      ...Object.fromEntries(['labels', 'totals', 'rowWeights', 'costs'].map((name) => [name, perRow(1)])),
      ...Object.fromEntries(['clusters', 'distances', 'memberships', 'weights'].map((name) => [name, perRow(length)])),
      sums: arena.zeros(2 * TALLIES * tables.lineBytes),
    };
    const offsets = scalars[1] ? arena.floats(scalars[1]) : 0;
    const quads = Math.ceil(nearest / 4);
    // All places share the first scalar, and have 0 as the others.
    const shared = new Float32Array(4 * SCALARS * quads).map((_, at) =>
      at % (4 * SCALARS) < 4 ? (scalars[0]?.[0] ?? 0) : 0,
    );
    const scratchBytes = aligned(this.kernel.exports.scratchBytes(quads, TALLIES, 0));
    const ownBytes = aligned(2 * tables.lineBytes + 16);
    const addresses = {
      shard: 0,
      plan: writePlan(arena, { ...lists, columns: 1, length, nearest, offsets, hasCosts: Number(hasCosts) }),
      scalars: arena.floats(shared),
      places: arena.take(FLOAT_BYTES * this.features),
      scratch: arena.take(pool.threads * scratchBytes),
      own: arena.take(pool.threads * ownBytes),
    };
    const share = distance === 'kl' ? KL_ROUNDING : NEAR_SHARE;
    const ofRule = { rule: rule.name, constants: constantsOf(rule), nearest, share };
    return { lists, batch: { bank: 0, tables: tables.words, ...ofRule, scratchBytes, ownBytes, addresses } };
  }

  private describeTables(isKl: boolean): void {
    const { clusters, lineBytes, centers, moments, logs, terms, exactTerms, factors, words } = this.tables;
    const fields = [clusters, lineBytes, centers, moments, isKl ? logs : 0, terms, exactTerms, factors];
    this.arena.view(Uint32Array, words, fields.length).set(fields);
  }

  /** Runs a pass over the tables, and adds up its blocks' sums for each cluster. */
  private async overTables(pass: TableBatch['pass'], given: number = 0): Promise<Float64Array> {
    const { clusters, lineBytes, sums, words } = this.tables;
    const blocks = Math.ceil(this.features / BLOCK.features);
    const sumBytes = aligned(2 * lineBytes);
    const partials = this.arena.view(Float64Array, sums, (blocks * sumBytes) / 8).fill(0);
    const sizes = { count: this.features, blockSize: BLOCK.features, sumBytes };
    await this.pool.run({ pass, bank: 0, tables: words, sums, given, ...sizes }, blocks);
    const totals = new Float64Array(clusters);
    for (let at = 0; at < partials.length; at += sumBytes / 8)
      for (let i = 0; i < clusters; i++) totals[i] += partials[at + i];
    return totals;
  }

  private line(address: number): Float32Array {
    return this.arena.view(Float32Array, address, this.tables.lineBytes / FLOAT_BYTES);
  }

  private table(address: number): Float32Array {
    return this.arena.view(Float32Array, address, (this.features * this.tables.lineBytes) / FLOAT_BYTES);
  }
}

export async function open(request: SparseRequest): Promise<SparseBackend> {
  const { dataset, clusters, threads } = request;
  const { matrix, floor } = readerOf(dataset);
  const tableValues = (floor > 0 ? 3 : 2) * dataset.features * lineLength(clusters);
  const bytes = CELL_BYTES * (matrix.data.length + 2 * matrix.rows) + FLOAT_BYTES * tableValues;
  if (bytes > MOST_BYTES) {
    const fault = `The sparse rows and their centers take ${bytes} bytes, but WebAssembly has room for ${MOST_BYTES}.`;
    throw new DeviceError('over-limit', fault, 'Fit a sample of the rows, and predict the others in parts.');
  }
  compiled ??= await compileKernels(wasm);
  const memory = takeMemory();
  const kernel = new SparseKernel(compiled, memory);
  const arena = new Arena(memory, ROWS_ADDRESS);
  const addresses: number[] = [];
  const packed = await packShards(request, { ...SMALL_SHARDS, sortsCells: false }, (words) => {
    addresses.push(arena.words(words));
  });
  // The cells by columns would double the rows' memory, so all shards take turns in one place for those.
  const mostCells = packed.reduce((most, { cells }) => Math.max(most, cells), 0);
  const byColumns = [0, 1].map(() => arena.take(FLOAT_BYTES * mostCells));
  const shards = packed.map((shard, at) => ({
    ...shard,
    address: arena.words([
      ...SHARD_ARRAYS.slice(0, -2).map((name) => addresses[at] + FLOAT_BYTES * shard.offsets[name]),
      ...byColumns,
    ]),
  }));
  const count = threadsFor(matrix.data.length * clusters + tableValues, threads);
  const pool = new ThreadPool<SparseBatch>(compiled, [{ memory, kernel }], count, workerScript);
  return new SimdSparse(request, kernel, pool, arena, shards);
}
