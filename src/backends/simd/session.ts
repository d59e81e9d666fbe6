import type { Dataset } from '../../data/dataset.js';
import {
  type Assignment,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  type Sums,
} from '../../engine/passes.js';
import { F32_EPSILON, type Session, type SessionRequest, type Tuning } from '../../engine/session.js';
import type { ListOutputs, ListRecipe } from '../../engine/short-lists.js';
import { asBytes } from '../../math/arrays.js';
import { FLOAT_BYTES, packPrototypes, prototypeFloats, type Shape, sumFloats, unpackSums } from '../layout.js';
import type { MemoryBank } from './bank.js';
import { Bounds } from './bounds.js';
import type { RowBatch } from './kernel.js';
import type { ListSearch } from './lists/search.js';
import { aligned, reserve } from './memory.js';
import { loadKernels } from './module.js';
import { loadShards, MOST_BLOCK_TILES, type Shards } from './shards.js';
import { nearestTask, plainTask, sweepTask, type Task } from './task.js';
import { BATCH_WORK, threadsFor } from './thread-pool.js';

/** The work in a block, which one thread sums in f32. It depends on the shape alone, so the threads change no bit. */
const BLOCK_WORK = 2 ** 22;
const FEWEST_BLOCK_TILES = 8;

/** The clusters from which a block is twice as long at least, since its sums are large beside its rows. */
const MANY_CLUSTERS = 64;
const BATCH_BYTES = 2 ** 24;

/** A finished batch. Its blocks' slots begin at `slots`. What follows them is free. */
interface FinishedBatch {
  bank: MemoryBank;
  slots: number;
  blocks: number;
  /** The batch's first row in the data set. */
  first: number;
  rows: number;
}

/** The membership rule costs about as much as this many features. */
function rowWork(features: number, clusters: number): number {
  return (features + 4) * clusters;
}

export async function open(request: SessionRequest): Promise<Session> {
  const { dataset, clusters, tuning } = request;
  const module = await loadKernels();

  const threads = threadsFor(dataset.rows * rowWork(dataset.features, clusters), request.threads);
  return new SimdSession(dataset, await loadShards(module, request, threads), tuning);
}

class SimdSession implements Session {
  readonly backend: 'simd' = 'simd';
  readonly epsilon: number = F32_EPSILON;
  private lists: ListSearch | undefined;

  constructor(
    private readonly dataset: Dataset,
    private readonly shards: Shards,

    private readonly tuning: Tuning,
  ) {}

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const task = sweepTask(this.dataset, recipe, prototypes);
    const total = new Float64Array(sumFloats(task.shape));
    const bytes = total.length * FLOAT_BYTES;
    const slotBytes = aligned(bytes);
    for await (const { bank, slots, blocks } of this.batches(task, slotBytes, [0])) {
      const address = slots + blocks * slotBytes;
      reserve(bank.memory, address + total.byteLength);
      const running = new Float64Array(bank.memory.buffer, address, total.length);
      running.set(total);
      for (let block = 0; block < blocks; block++) bank.kernel.addSlot(slots + block * slotBytes, bytes, address);
      total.set(running);
    }
    return unpackSums(total, task.shape);
  }

  assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    const { labels, totals, memberships, typicalities } = into;
    // Under these rules the largest membership is that of the nearest center.
    const isByDistance = recipe.distance === 'euclidean' && ['hard', 'fuzzy'].includes(recipe.rule.name);
    if (isByDistance && !memberships) return this.perRow(nearestTask(this.dataset, prototypes), [labels, undefined]);
    return this.perRow(plainTask('assign', this.dataset, recipe, prototypes), [
      labels,
      totals,
      memberships,
      typicalities,
    ]);
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<Float32Array> {
    const results = new Float32Array(this.dataset.rows);
    if (reduction === 'nearest') await this.perRow(nearestTask(this.dataset, targets), [undefined, results]);
    else await this.perRow(plainTask('pairwise', this.dataset, PAIRWISE, targets, reduction), [results]);
    return results;
  }

  async searchLists(recipe: ListRecipe, prototypes: Prototypes, into: ListOutputs): Promise<void> {
    const { ListSearch } = await import('./lists/search.js');
    this.lists ??= await ListSearch.open(this.dataset, this.shards);
    return this.lists.run(recipe, prototypes, into);
  }

  async close(): Promise<void> {
    await this.lists?.close();
    return this.shards.close();
  }

  /** Runs a pass whose outputs have one value for each row, or from the third on one for each row and cluster. */
  private async perRow(
    task: Task,
    arrays: readonly (Int32Array | Float32Array | Float64Array | undefined)[],
  ): Promise<void> {
    const blockRows = this.blockRows(task.shape);
    const widthOf = (output: number): number => (output < 2 ? 1 : task.shape.clusters);
    let slotBytes = 0;
    const outputs = arrays.map((array, output) => {
      const offset = slotBytes;
      if (array) slotBytes += blockRows * widthOf(output) * FLOAT_BYTES;
      return array ? offset : null;
    });
    for await (const { bank, slots, first, rows } of this.batches(task, slotBytes, outputs)) {
      for (const [output, array] of arrays.entries()) {
        const View = array instanceof Int32Array ? Int32Array : Float32Array;
        const width = widthOf(output);
        for (let row = 0, at = slots + (outputs[output] ?? 0); row < rows; row += blockRows, at += slotBytes)
          array?.set(new View(bank.memory.buffer, at, Math.min(blockRows, rows - row) * width), (first + row) * width);
      }
    }
  }

  private blockRows({ terms, clusters }: Shape): number {
    const { tileRows } = this.shards.banks[0].kernel;
    const tiles = Math.floor((this.tuning.pieceWork ?? BLOCK_WORK) / (tileRows * rowWork(terms, clusters)));
    return (
      tileRows *
      Math.max(
        clusters < MANY_CLUSTERS || this.tuning.pieceWork ? FEWEST_BLOCK_TILES : 2 * FEWEST_BLOCK_TILES,
        Math.min(2 ** Math.floor(Math.log2(tiles)), MOST_BLOCK_TILES),
      )
    );
  }

  /** Runs a pass in batches of blocks, in the order of their rows. */
  private async *batches(given: Task, slotBytes: number, outputs: RowBatch['outputs']): AsyncIterable<FinishedBatch> {
    const bounds = Bounds.suits(given) ? this.shards.bounds : undefined;
    const { prototypes, centerTables = new Float32Array(0), ...task } = bounds?.begin(given) ?? given;
    const { shape } = task;
    const { threads } = this.shards.threadPool;
    const blockRows = this.blockRows(shape);
    const each = Math.floor(BATCH_WORK / (blockRows * rowWork(shape.terms, shape.clusters)));
    const batchBlocks = Math.max(threads, Math.min(threads * each, Math.floor(BATCH_BYTES / slotBytes)));
    for await (const { bank, address, first, rows } of this.shards.each()) {
      const { memory, kernel, free } = this.shards.banks[bank];
      // Kernels read up to a tile past the last one.
      const scratch =
        free +
        aligned(Math.max(prototypeFloats(shape) + centerTables.length, kernel.tileRows * shape.columns) * FLOAT_BYTES);
      const slots = scratch + threads * kernel.scratchBytes(shape);
      reserve(memory, slots + Math.min(batchBlocks, Math.ceil(rows / blockRows)) * slotBytes);
      packPrototypes(prototypes, shape, new Float32Array(memory.buffer, free));
      new Uint8Array(memory.buffer).set(asBytes(centerTables), free + prototypeFloats(shape) * FLOAT_BYTES);
      for (let done = 0; done < rows; done += batchBlocks * blockRows) {
        const batchRows = Math.min(batchBlocks * blockRows, rows - done);
        const blocks = Math.ceil(batchRows / blockRows);
        const addresses = {
          rows: address + done * shape.columns * FLOAT_BYTES,
          prototypes: free,
          scratch,
          slots,
          bounds: bounds?.addresses[bank],
        };
        await this.shards.threadPool.run(
          { ...task, slotBytes, outputs, bank, rows: batchRows, blockRows, addresses },
          blocks,
        );
        yield { bank: this.shards.banks[bank], slots, blocks, first: first + done, rows: batchRows };
        await this.dataset.checkCancelled();
      }
    }
    bounds?.finish(given);
  }
}
