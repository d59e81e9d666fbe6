/** The pass `searchLists`. Threads share a batch's rows to find their lists, and then the clusters to sum them. */

import type { Dataset } from '../../../data/dataset.js';
import type { Prototypes, Sums } from '../../../engine/passes.js';
import { addRecords, type ListOutputs, type ListRecipe } from '../../../engine/short-lists.js';
import type { Points } from '../../../math/arrays.js';
import { compileKernels } from '../module.js';
import type { Shards } from '../shards.js';
import { ThreadPool } from '../thread-pool.js';
import { ListArena } from './arena.js';
import { principalAxes } from './axes.js';
import { wasm, workerScript } from './compiled.generated.js';
import { type ListBatch, ListKernel } from './kernel.js';
import { type ListLayout, type ListRequest, layOut, sumLength } from './layout.js';
import { allTargets, groupedTargets, PANEL } from './targets.js';

/** The shares of the features that bounds are tried with, and the most axes. */
const AXIS_SHARES: readonly number[] = [1 / 16, 1 / 8, 1 / 4, 1 / 2];
const MOST_AXES = 256;
/** The features, and the rows × clusters, from which the search for axes can repay itself. */
const BOUNDED_FROM = { features: 32, pairs: 2 ** 24 };
/** In products of codes: what a score costs beside its features, and what a measured distance costs. */
const COSTS = { score: 12, measuredFeature: 5, measured: 300 };

/** The tiles of rows that axes are tried on. */
const TRIED_TILES = 8;
/** The ranges of clusters for each thread. */
const RANGES = 2;

let compiled: Promise<WebAssembly.Module> | undefined;

interface Prepared extends ListLayout {
  arena: ListArena;
}

export class ListSearch {
  /** The axes of the latest search in all centers. They change no result, so they serve while the centers move. */
  private bounds: { key: string; axes: Points | null } | undefined;

  private constructor(
    private readonly dataset: Dataset,
    private readonly shards: Shards,
    private readonly kernels: readonly ListKernel[],
    private readonly threadPool: ThreadPool<ListBatch>,
  ) {}

  /** Its threads work in the memories of the shards, while those of the other passes sleep. */
  static async open(dataset: Dataset, shards: Shards): Promise<ListSearch> {
    compiled ??= compileKernels(wasm);
    const module = await compiled;
    const banks = shards.banks.map(({ memory }) => ({ memory, kernel: new ListKernel(module, memory) }));
    const threadPool = new ThreadPool(module, banks, shards.threadPool.threads, workerScript);
    return new ListSearch(
      dataset,
      shards,
      banks.map(({ kernel }) => kernel),
      threadPool,
    );
  }

  close(): Promise<void> {
    return this.threadPool.close();
  }

  async run(recipe: ListRecipe, prototypes: Prototypes, into: ListOutputs): Promise<void> {
    const { dataset, threadPool } = this;
    const { threads } = threadPool;
    const request: ListRequest = { dataset, recipe, prototypes, threads, hasSums: into.sums !== undefined };
    const prepared: Prepared[] = [];
    const rangeSize = Math.ceil(prototypes.clusters / (RANGES * threads));
    for await (const { bank, address, first, rows } of this.shards.each()) {
      prepared[bank] ??= this.prepare(bank, request, address, rows);
      const { batch, batchRows } = prepared[bank];
      for (let done = 0; done < rows; done += batchRows) {
        const addresses = { ...batch.addresses, rows: address + done * batch.rowBytes };
        const own = { ...batch, bank, rows: Math.min(batchRows, rows - done), addresses };
        await threadPool.run({ ...own, pass: 'searchLists' }, Math.ceil(own.rows / batch.blockSize));
        if (into.sums) await threadPool.run({ ...own, pass: 'sumLists', blockSize: rangeSize }, RANGES * threads);
        copyLists(prepared[bank], first + done, own.rows, into);
        await dataset.checkCancelled();
      }
    }
    for (const own of prepared) if (into.sums) addSums(own, into.sums);
  }

  /** Writes the centers to a bank, and lays out the rest. So many rows at `address` are there to try axes on. */
  private prepare(bank: number, request: ListRequest, address: number, rows: number): Prepared {
    const { recipe, prototypes } = request;
    const { probing, length } = recipe.shortList;
    const { features } = this.dataset;
    const points = { rows: prototypes.clusters, features, values: prototypes.centers };
    const arena = new ListArena(this.kernels[bank], this.shards.banks[bank].free);
    const centers = arena.points(points.values, features);
    if (probing)
      return { arena, ...layOut(arena, request, centers, groupedTargets(arena, centers, prototypes, probing)) };

    if (recipe.distance !== 'euclidean')
      return { arena, ...layOut(arena, request, centers, allTargets(arena, centers, points, null)) };

    /** What a row costs with some axes, by a trial on tiles from all over the rows. */
    const costWith = (axes: Points): number => {
      const start = arena.next;
      const { batch } = layOut(
        arena,
        { ...request, hasSums: false },
        centers,
        allTargets(arena, centers, points, axes),
      );
      const tileRows = arena.kernels.TILE_ROWS.value;
      const tiles = Math.ceil(rows / tileRows);
      const trials = Math.min(TRIED_TILES, tiles);
      let measured = 0;
      for (let trial = 0; trial < trials; trial++) {
        const first = tileRows * Math.floor(((trial + 0.5) * tiles) / trials);
        const tried = Math.min(rows - first, tileRows);
        const addresses = { ...batch.addresses, rows: address + first * batch.rowBytes };
        const own = { ...batch, pass: 'searchLists', bank, rows: tried, addresses } as const;
        measured += this.kernels[bank].run(own, 0, 0) / (tried * trials);
      }
      arena.next = start;
      const scoring = axes.rows * features + points.rows * (axes.rows + COSTS.score);
      return scoring + (measured - length) * (COSTS.measuredFeature * features + COSTS.measured);
    };
    const key = `${points.rows} ${length}`;
    if (this.bounds?.key !== key) this.bounds = { key, axes: this.cheapestAxes(arena, points, costWith) };
    return { arena, ...layOut(arena, request, centers, allTargets(arena, centers, points, this.bounds.axes)) };
  }

  /** The axes whose bounds make the search cheapest, or null if it is cheapest without any. */
  private cheapestAxes(arena: ListArena, centers: Points, costWith: (axes: Points) => number): Points | null {
    const { rows: clusters, features } = centers;
    if (features < BOUNDED_FROM.features || this.dataset.rows * clusters < BOUNDED_FROM.pairs) return null;
    let best: { axes: Points | null; cost: number } = { axes: null, cost: clusters * (features + COSTS.score) };
    for (const share of AXIS_SHARES) {
      const count = PANEL * Math.ceil((share * features) / PANEL) - 1;
      // More axes would cost more than the best so far, even if they ruled out every other center.
      if (count > MOST_AXES || count * features + clusters * (count + COSTS.score) > best.cost) break;
      const axes = principalAxes(arena, centers, count);
      const cost = costWith(axes);
      if (cost < best.cost) best = { axes, cost };
    }
    return best.axes;
  }
}

function copyLists(
  { arena, plan }: Prepared,
  first: number,
  rows: number,
  { labels, totals, entries }: ListOutputs,
): void {
  const { length } = plan;
  labels?.set(arena.view<Int32Array>(Int32Array, plan.labels, rows), first);
  totals?.set(arena.view<Float32Array>(Float32Array, plan.totals, rows), first);
  entries?.clusters.set(arena.view<Int32Array>(Int32Array, plan.clusters, rows * length), first * length);
  entries?.distances.set(arena.view<Float32Array>(Float32Array, plan.distances, rows * length), first * length);
  entries?.memberships?.set(arena.view<Float32Array>(Float32Array, plan.memberships, rows * length), first * length);
}

function addSums({ arena, plan }: Prepared, sums: Sums): void {
  const length = sums.tallies[0].length * sumLength(arena, plan.features);
  addRecords(arena.view<Float64Array>(Float64Array, plan.sums, length), sums);
}
