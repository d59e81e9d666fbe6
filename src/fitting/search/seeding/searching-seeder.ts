import { openSession } from '../../../backends/open.js';
import type { Sample } from '../../../data/points.js';
import { type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import type { BackendName, ChosenSession } from '../../../engine/session.js';
import { squaredDistance } from '../../../math/arrays.js';
import { createRandom } from '../../../math/random.js';
import { restorePrototypes, storePrototypes } from '../../../model/stored.js';
import { datasetOf } from '../../../rows/host-points.js';
import { scannerFor } from '../../../rows/host-rows.js';
import type { MeasuredRows } from '../../../rows/rows.js';
import type { FitContext } from '../../context.js';
import { kmeansPlusPlus } from './kmeans-plus-plus.js';

import { Seeder } from './seeder.js';

/** The rows in a search's sample: at least the first number, and up to the second where a sweep of them is cheap. */
const SAMPLE_ROWS = [4096, 65536];
const CHEAP_WORK = 2 ** 22;

/** The most rows × features × clusters that are seeded on the host. A pass does not repay its set-up on less. */
const HOST_WORK = 2 ** 21;

/** The least rows × features × clusters of a sample that repay a GPU's shaders and readbacks. */
const GPU_WORK = 2 ** 25;

/** The rows × features × clusters that a local search may go through, however few the rows. */
const LEAST_BUDGET = 2 ** 31;

/** The most clusters at which the best drawn rows stay the start. Among more, a soft rule can stray from them. */
const FEW_CLUSTERS = 6;

/** About the sweeps in one round of a local search. */
const ROUND_SWEEPS = 10;

/** The sample of a search, on a back end. */
export interface LoadedSample {
  sample: Sample;
  dataset: MeasuredRows;
  session: ChosenSession;
  execution: Execution;
}

/** A seeder that loads its sample on a back end, and improves each start there by a local search. */
export class SearchingSeeder extends Seeder {
  private loading: Promise<LoadedSample> | undefined;

  constructor(private readonly context: FitContext) {
    super(context.data, context.settings, context.execution);
  }

  /** The most rows in its sample. */
  override sampleSize(): number {
    const { dataset, clusters } = this.data;
    const most = Math.floor(dataset.rows * dataset.source.traits.sampleShare);
    const cheap = Math.min(most, SAMPLE_ROWS[1], Math.floor(CHEAP_WORK / (dataset.features * clusters)));
    return Math.max(SAMPLE_ROWS[0], cheap, this.context.search.effort.rowsPerCluster * clusters);
  }

  override get restarts(): number {
    return this.context.search.localRestarts;
  }

  override async searchedOn(): Promise<BackendName | undefined> {
    return (await this.loading)?.session.backend;
  }

  /** Loads the sample, until the fit ends. */
  load(): Promise<LoadedSample> {
    this.loading ??= this.open();
    return this.loading;
  }

  override async starts(clusters: number): Promise<Prototypes[]> {
    const { init, seed } = this.settings;
    const { dataset } = this.data;
    const { checkCancelled } = dataset;
    this.context.enter('seeding');
    const sample = await this.sample();
    const { LocalSearch, mostCenters } = await import('./local-search.js');
    if (init !== 'kmeans++' || clusters === 1 || sample.rows < mostCenters(clusters)) return super.starts(clusters);
    const random = createRandom(seed);
    const search = new LocalSearch((await this.load()).session, sample, createRandom(seed + 1), checkCancelled);
    const rowWork = dataset.features * clusters;
    const effort = this.context.search.effort;
    const affordable = Math.max(effort.sweeps * dataset.rows, LEAST_BUDGET / rowWork) / (ROUND_SWEEPS * sample.rows);
    const rounds = Math.min(effort.rounds, Math.round(affordable));
    const onHost = sample.rows * rowWork <= HOST_WORK;
    const starts: Prototypes[] = [];
    while (starts.length < this.restarts) {
      const seeds = await (onHost ? kmeansPlusPlus(sample, clusters, random, checkCancelled) : search.seed(clusters));
      const onRound = (round: number): void =>
        this.context.enter('seeding', (starts.length + round / rounds) / this.restarts);
      const { centers, hasMoved } = await search.improve(seeds, { ...effort, rounds }, onRound);
      const keepsRows = onHost && !hasMoved && clusters <= FEW_CLUSTERS && liesInOwnClusters(seeds, centers, clusters);
      starts.push(keepsRows ? pointPrototypes(seeds, clusters) : this.admissible(pointPrototypes(centers, clusters)));
    }
    return starts;
  }

  /** A mean of transformed rows need not be the transform of any row, as a center must be. */
  private admissible(start: Prototypes): Prototypes {
    const { dataset, transform } = this.context.data;
    return transform ? restorePrototypes(storePrototypes(start, dataset.frame, transform), transform) : start;
  }

  private async open(): Promise<LoadedSample> {
    const { data, warnings, defer } = this.context;
    const { backend, device, threads, memoryLimit, checkCancelled } = this.execution;
    const sample = await this.sample();
    const isLarge = sample.rows * sample.features * data.clusters >= GPU_WORK;
    const place =
      backend === 'reference' || backend === 'simd' || isLarge ? { backend, device } : ({ backend: 'auto' } as const);
    const execution: Execution = { ...place, threads, memoryLimit, checkCancelled };
    // In the data's own units of weight, so that rules which add up over the rows come out the same.
    const weights = sample.weights.map((weight) => weight * data.dataset.weightUnit);
    const dataset = await datasetOf({ ...sample, weights }, checkCancelled, undefined, scannerFor(execution));
    const { mostCenters } = await import('./local-search.js');
    const session = await openSession(dataset, mostCenters(data.distinct.rows), execution, warnings);
    defer(() => session.close());
    return { sample, dataset, session, execution };
  }
}

/** Whether each seed is nearest to the center that it led to. If not, only a hard rule surely finds every cluster. */
function liesInOwnClusters(seeds: Float64Array, centers: Float64Array, clusters: number): boolean {
  const indices = Array.from({ length: clusters }, (_, i) => i);
  const distance = (i: number, k: number): number => squaredDistance(seeds, i, centers, k, seeds.length / clusters);
  return indices.every((i) => indices.every((k) => distance(i, i) <= distance(i, k)));
}

/** The seeder of a fit whose centers are points among the features. */
export function seederOf(context: FitContext): Seeder {
  const { search, data, settings, execution } = context;
  return search.isLocal ? new SearchingSeeder(context) : new Seeder(data, settings, execution);
}
