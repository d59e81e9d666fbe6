import { openSession } from '../../../backends/open.js';
import type { Sample } from '../../../data/points.js';
import { ONE_PASS } from '../../../engine/outlook.js';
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
import type { WeightedCenters } from './merge.js';
import type { Measured } from './missed-rows.js';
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

/** Up to so many clusters, a search from scratch is cheap, and a scan makes one for each number. */
const AFRESH = 8;
/** The rounds in a row that may fail in a search that begins at the optimum of another number of clusters. */
const NEIGHBOUR_PATIENCE = 2;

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

  /** The optima of earlier searches on this sample, by their number of clusters. */
  private readonly optima: Map<number, WeightedCenters> = new Map();

  /** `earlier` has a sample to take in place of a drawn one, and the centers to go on from. */
  constructor(
    private readonly context: FitContext,
    private readonly earlier?: { sample: Sample; centers: Float64Array },
  ) {
    super(context.data, context.settings, context.execution);
  }

  override async sample(): Promise<Sample> {
    return this.earlier?.sample ?? super.sample();
  }

  /** A seeder whose sample has the rows that this one's has missed, or null if a search of those is not worth it. */
  async widened(all: Measured, centers: Prototypes): Promise<SearchingSeeder | null> {
    const { widenSample } = await import('./missed-rows.js');
    const wider = await widenSample(
      await this.load(),
      all,
      centers,
      this.sampleSize(),
      createRandom(this.settings.seed + 2),
    );
    return (
      wider && new SearchingSeeder(this.context, { sample: await this.completed(wider), centers: centers.centers })
    );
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
    const search = new LocalSearch(
      (await this.load()).session,
      sample,
      createRandom(seed + 1),
      checkCancelled,
      this.context.search.hasSafeguards,
    );
    const rowWork = dataset.features * clusters;
    const effort = this.context.search.effort;
    const affordable = Math.max(effort.sweeps * dataset.rows, LEAST_BUDGET / rowWork) / (ROUND_SWEEPS * sample.rows);
    const rounds = Math.min(effort.rounds, Math.round(affordable));
    const onHost = sample.rows * rowWork <= HOST_WORK;
    const starts: Prototypes[] = [];
    while (starts.length < this.restarts) {
      const neighbour = starts.length === 0 ? this.neighbourOf(clusters) : undefined;
      const known = neighbour ? await search.resize(neighbour, clusters) : starts.length === 0 && this.earlier?.centers;
      const seeds =
        known || (await (onHost ? kmeansPlusPlus(sample, clusters, random, checkCancelled) : search.seed(clusters)));
      const patience = neighbour ? Math.min(effort.patience, NEIGHBOUR_PATIENCE) : effort.patience;
      const onRound = (round: number): void =>
        this.context.enter('seeding', (starts.length + round / rounds) / this.restarts);
      const { centers, masses, hasMoved } = await search.improve(seeds, { patience, rounds }, onRound);
      if (masses && starts.length === 0 && this.context.search.hasSafeguards)
        this.optima.set(clusters, { centers, masses });
      const keepsRows =
        onHost && !known && !hasMoved && clusters <= FEW_CLUSTERS && liesInOwnClusters(seeds, centers, clusters);
      starts.push(keepsRows ? pointPrototypes(seeds, clusters) : this.admissible(pointPrototypes(centers, clusters)));
    }
    return starts;
  }

  /** The known optimum with the next larger number of clusters, since merging is surer, or else the largest. */
  private neighbourOf(clusters: number): WeightedCenters | undefined {
    if (clusters <= AFRESH) return undefined;
    const known = [...this.optima.keys()].filter((other) => other !== clusters).sort((a, b) => a - b);
    return this.optima.get(known.find((other) => other > clusters) ?? known[known.length - 1]);
  }

  /** A mean of transformed rows need not be the transform of any row, as a center must be. */
  private admissible(start: Prototypes): Prototypes {
    const { dataset, transform } = this.context.data;
    return transform ? restorePrototypes(storePrototypes(start, dataset.frame, transform), transform) : start;
  }

  private async open(): Promise<LoadedSample> {
    const { data, warnings, defer } = this.context;
    const { backend, device, threads, memoryLimit, checkCancelled, outlook = ONE_PASS } = this.execution;
    const sample = await this.sample();
    const isLarge = sample.rows * sample.features * data.clusters >= GPU_WORK;
    const place =
      backend === 'reference' || backend === 'simd' || isLarge ? { backend, device } : ({ backend: 'auto' } as const);
    // A large sample counts as the whole job, and so goes to a GPU if all rows do.
    const passes = isLarge ? (outlook.passes * data.dataset.rows) / sample.rows : 1;
    const execution: Execution = { ...place, threads, memoryLimit, checkCancelled, outlook: { ...ONE_PASS, passes } };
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
