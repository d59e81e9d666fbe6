/**
 * The starts of sparse rows. Among so many features a row is nearest to whichever center it is part of, so Lloyd's
 * iteration hardly leaves its start. The usual search therefore runs on a sketch of a sample, and the means of the
 * clusters that it finds there are the start.
 */

import { MAX_FEATURES } from '../../data/matrix.js';
import type { Sample } from '../../data/points.js';
import { readerOf } from '../../data/sparse/walk.js';
import { hostLoop } from '../../engine/host-loop.js';
import { PAIRWISE, type Prototypes, type Recipe } from '../../engine/passes.js';
import type { BackendName, Session } from '../../engine/session.js';
import { mean } from '../../engine/updates/mean.js';
import { createRandom } from '../../math/random.js';
import { withNearest } from '../../model/nearest.js';
import { forFewRows } from '../../rows/host-passes.js';
import { datasetOf } from '../../rows/host-points.js';
import { scannerFor } from '../../rows/host-rows.js';
import { distinctRows } from '../../rows/sample.js';
import {
  affordableRows,
  fingerprintOf,
  pickDistinct,
  pickRows,
  type SparseSample,
  sparseSample,
} from '../../rows/sparse/draw.js';
import { asEuclidean, sketchOf } from '../../rows/sparse/sketch.js';
import type { FitContext } from '../context.js';
import { frameOf } from '../prepare/frame.js';
import { POINT_CENTERS } from '../search/point-space.js';
import { Seeder } from '../search/seeding/seeder.js';
import type { SearchSpace } from '../search/space.js';
import { aroundMean, largestSparseEigenvalue } from './eigenvalue.js';
import { softnessTest } from './softness.js';

/** The sample's rows: usually at least, as a multiple of the effort's rows for each cluster, and the most of those. */
const SAMPLE = { rows: 12288, efforts: 2, mostRows: 2 ** 17, cells: 2 ** 23, leastPerCluster: 4 };
/**
 * The sketch's coordinates: beyond the number of clusters, at most, and in a scan. Within a `work` of rows × their
 * square, there are two for each cluster.
 */
const COORDINATES = { spare: 11, most: 255, ofScan: 111, work: 2 ** 28 };
/** The sweeps of the sketch that the local search gets for each sweep of all rows that it would have. */
const SKETCH_SWEEPS = 50;
const SKETCH_ITERATIONS = 20;
/** The size of the sketch's last coordinate, as a share of the spread. It tells apart rows that the others do not. */
const JITTER = 1e-4;

/** The partitions of the sample that a search has found, one for each restart. */
interface Found {
  clusters: number;
  labels: Int32Array[];
  backend: BackendName;
  isTooSoft(m: number): boolean;
}

/** A sample's sketch, and its rows' true squared distances from their mean. */
interface Sketched {
  sketch: Sample;
  distances: Float64Array;
}

/** Lloyd's iteration in the sketch, for starts that no local search has improved. */
async function descend(session: Session, recipe: Recipe, start: Prototypes): Promise<Prototypes> {
  const loop = hostLoop(session, { recipe, update: mean, start, threshold: 0 });
  return (await loop.advance(SKETCH_ITERATIONS)).prototypes;
}

export class SparseSeeder extends Seeder {
  private sampled: Promise<SparseSample> | undefined;
  private opened: Promise<Sketched & { space: SearchSpace }> | undefined;
  private readonly deferred: (() => unknown)[] = [];
  private wideEigenvalue: Promise<number> | undefined;
  private latest: Found | undefined;

  constructor(private readonly context: FitContext) {
    super(context.data, context.settings, context.execution);
  }

  override get restarts(): number {
    const { isLocal, localRestarts } = this.context.search;
    return isLocal ? localRestarts : this.settings.restarts;
  }

  override async searchedOn(): Promise<BackendName | undefined> {
    return this.latest?.backend;
  }

  /** Rows that could be dense get the value that they would have then, and so the same fuzzifier. */
  override eigenvalue(): Promise<number> {
    const { features, checkCancelled } = this.data.dataset;
    if (features <= MAX_FEATURES) return super.eigenvalue();
    this.wideEigenvalue ??= this.sparseSample().then((sample) => largestSparseEigenvalue(sample, checkCancelled));
    return this.wideEigenvalue;
  }

  override async isTooSoft(m: number, clusters: number): Promise<boolean> {
    return this.context.search.isLocal && (await this.search(clusters)).isTooSoft(m);
  }

  /** The sample, with a partition of it for each restart. */
  async partitions(clusters: number): Promise<{ sample: SparseSample; labels: Int32Array[] }> {
    return { sample: await this.sparseSample(), labels: (await this.search(clusters)).labels };
  }

  /** Does what it can before all rows are loaded, so that those can take over its memory. */
  async searchAhead(): Promise<void> {
    const { clusters } = this.settings;
    this.opened ??= this.openSketch();
    await this.opened;
    if (clusters === 'auto') return;
    await this.search(clusters);
    await this.close();
  }

  async close(): Promise<void> {
    this.opened = undefined;
    for (const close of this.deferred.splice(0)) await close();
  }

  /** A draw by importance, after the distinct rows if it may lack those. */
  private sparseSample(): Promise<SparseSample> {
    const draw = async (): Promise<SparseSample> => {
      const { dataset, moments, distinct, clusters } = this.data;
      const wanted = Math.max(SAMPLE.rows, SAMPLE.efforts * this.context.search.effort.rowsPerCluster * clusters);
      const least = SAMPLE.leastPerCluster * distinct.rows;
      const size = affordableRows(dataset, Math.min(wanted, SAMPLE.mostRows), SAMPLE.cells, least);
      const drawn = await pickRows(dataset, size, createRandom(~this.settings.seed), moments);
      if (dataset.rows <= size) return sparseSample(dataset, drawn);
      const first = await pickDistinct(dataset, distinct.rows);
      const positions = first.positions.concat(drawn.positions);
      return sparseSample(dataset, { positions, weights: first.weights.concat(drawn.weights) });
    };
    this.sampled ??= draw();
    return this.sampled;
  }

  private async makeSketch(sample: SparseSample): Promise<Sketched> {
    const { dataset, clusters } = this.data;
    const { rows, matrix, weights } = sample;
    this.context.enter('seeding');
    const least = this.settings.clusters === 'auto' ? COORDINATES.ofScan : clusters + COORDINATES.spare;
    const cheap = Math.min(2 * clusters + COORDINATES.spare, Math.floor(Math.sqrt(COORDINATES.work / rows)));
    const width = Math.min(Math.max(least, cheap), COORDINATES.most, rows, dataset.features);
    const points = asEuclidean(sample, readerOf(dataset).floor);
    const sketch = await sketchOf(points, width, createRandom(this.settings.seed + 3), this.execution);
    const { distances } = aroundMean(points);
    const lengths = distances.slice().sort();
    const jitter = JITTER * Math.sqrt(lengths[rows >> 1] || 1);
    const values = new Float64Array(rows * (width + 1));
    for (let row = 0; row < rows; row++) {
      values.set(sketch.values.subarray(row * width, (row + 1) * width), row * (width + 1));
      const fingerprint = fingerprintOf(matrix.indices, matrix.data, matrix.indptr[row], matrix.indptr[row + 1]);
      values[row * (width + 1) + width] = jitter * (fingerprint - 0.5);
    }
    return { sketch: { rows, features: width + 1, values, weights }, distances };
  }

  /** The sample's sketch, and the space of a dense fit of that. */
  private async openSketch(): Promise<Sketched & { space: SearchSpace }> {
    const { context } = this;
    const execution = forFewRows(context.execution);
    const { sketch, distances } = await this.makeSketch(await this.sparseSample());
    const dataset = await datasetOf(sketch, execution.checkCancelled, undefined, scannerFor(execution));
    const [, moments] = await frameOf(dataset, { method: 'fixed', keepsOrigin: true, weights: [] });
    const distinct = await distinctRows(dataset, this.data.distinct.rows);
    const data = { ...this.data, dataset, moments, distinct, transform: null };
    const { rowsPerCluster, sweeps } = context.search.effort;
    const effort = {
      ...context.search.effort,
      rowsPerCluster: SAMPLE.efforts * rowsPerCluster,
      sweeps: SKETCH_SWEEPS * sweeps,
    };
    const defer = (close: () => unknown): number => this.deferred.unshift(close);
    const space = await POINT_CENTERS.open({
      ...context,
      data,
      execution,
      defer,
      search: { ...context.search, effort },
    });
    defer(() => space.close());
    return { sketch, distances, space };
  }

  private async search(clusters: number): Promise<Found> {
    if (this.latest?.clusters === clusters) return this.latest;
    this.opened ??= this.openSketch();
    const { sketch, distances, space } = await this.opened;
    const labels: Int32Array[] = [];
    const session = space.session as Session;
    const recipe = withNearest(PAIRWISE, clusters);
    const isRaw = this.context.search.isLocal && this.settings.init !== 'kmeans++';
    for (const start of await space.starts(clusters)) {
      const into = { labels: new Int32Array(sketch.rows) };
      await session.assign(recipe, isRaw ? await descend(session, recipe, start) : start, into);
      labels.push(into.labels);
    }
    this.latest = {
      clusters,
      labels,
      backend: space.sweeper.backend,
      isTooSoft: softnessTest(sketch, distances, labels[0], clusters),
    };
    return this.latest;
  }
}
