/**
 * The centers of one fit of sparse rows. One set of them can be as large as all the rows, so few exist at once: a start
 * that was searched for is kept as a partition, and an array that is done with is used again.
 */

import { factors } from '../../data/frame.js';
import { addRow } from '../../data/sparse/csr.js';
import { eachSparseRow, readerOf } from '../../data/sparse/walk.js';
import type { Loop, LoopPlan, Sphere } from '../../engine/loop.js';
import { objectiveOf, PAIRWISE, type Prototypes, pointPrototypes, type Recipe } from '../../engine/passes.js';
import type { SparseSession } from '../../engine/sparse-session.js';
import { mean } from '../../engine/updates/mean.js';
import { dot } from '../../math/arrays.js';
import { withNearest } from '../../model/nearest.js';
import type { Predictor } from '../../model/representation.js';
import { restorePrototypes } from '../../model/stored.js';
import type { SparseSample } from '../../rows/sparse/draw.js';
import type { TrainingData } from '../prepare/prepare.js';
import type { SearchSpace } from '../search/space.js';
import { coincidentPair } from '../search/warnings.js';

/**
 * The shares of the way from the mean of all rows at which a sample's means are tried as centers. At the whole way, a
 * mean of few sparse rows is too long, and the shortest takes every row that is unlike all. Near the mean, rows go by
 * their direction alone, but then a rare cluster takes many that are not its own.
 */
const SHARES: readonly number[] = [1, 0.05];
/** The iterations on all rows after which those are compared. */
const TRIAL_ITERATIONS = 3;

export class SparseCenters {
  /** Whether two centers of the latest partition coincide. */
  coincide: boolean = false;
  /** An array that nothing needs any more, and that of the latest run. */
  private spare: Float64Array | undefined;
  private latest: Float64Array | undefined;

  constructor(
    private readonly data: TrainingData,
    private readonly session: SparseSession,
    private readonly sphere: Sphere | undefined,
  ) {}

  /** The means of a sample's clusters, so far from the mean of all rows. A cluster without rows starts on a row. */
  ofSample(
    { rows, matrix, weights }: SparseSample,
    labels: Int32Array,
    clusters: number,
    share: number = 1,
  ): Prototypes {
    const sums = this.take(clusters);
    const masses = new Float64Array(clusters);
    for (let row = 0; row < rows; row++) {
      masses[labels[row]] += weights[row];
      addRow(matrix, row, weights[row], sums, labels[row] * matrix.cols);
    }
    for (let i = 0; i < clusters; i++) {
      if (masses[i] > 0) continue;
      masses[i] = 1;
      addRow(matrix, i, 1, sums, i * matrix.cols);
    }
    return this.toMeans(sums, masses, share);
  }

  /**
   * The best partition of all rows that a few hard iterations from a sample's lead to. It has no centers, and its
   * geometry is each complete row's cluster. Only `loop` takes such a start.
   */
  async partitionFrom(
    sample: SparseSample,
    labels: Int32Array,
    clusters: number,
    space: Pick<SearchSpace, 'separation'>,
  ): Promise<Prototypes> {
    const { dataset } = this.data;
    const hard: Recipe = { ...PAIRWISE, distance: readerOf(dataset).floor > 0 ? 'kl' : 'euclidean' };
    let best = { objective: Number.POSITIVE_INFINITY, labels, isWhole: false };
    for (const share of SHARES) {
      const start = this.ofSample(sample, labels, clusters, share);
      const plan = { recipe: withNearest(hard, clusters), update: mean, start, threshold: 0 };
      const { prototypes } = await this.session.loopOfMeans(plan, this.sphere, start.centers).advance(TRIAL_ITERATIONS);
      const tried = await this.session.partition(plan.recipe, prototypes);
      const isWhole = new Set(tried.labels).size === clusters;
      const objective = objectiveOf(tried.sums);
      if (objective < best.objective && (isWhole || !best.isWhole)) {
        best = { labels: tried.labels, objective, isWhole };
        this.coincide = (await coincidentPair({ recipe: hard, prototypes, sums: tried.sums }, space)) !== null;
      }
      this.spare = start.centers;
    }
    return { ...pointPrototypes(new Float64Array(0), clusters), geometry: new Float64Array(best.labels) };
  }

  async loop(plan: LoopPlan): Promise<Loop> {
    const { start } = plan;
    const isPartition = start.centers.length === 0;
    const first = isPartition ? { ...(await this.ofPartition(start)), scalars: start.scalars } : start;
    this.latest = isPartition ? first.centers : this.take(start.clusters);
    return this.session.loopOfMeans({ ...plan, start: first }, this.sphere, this.latest);
  }

  /** A model's prototypes, once the runs are over. They take the place of the latest run's. */
  restore(model: Predictor): Prototypes {
    const { centers: stored, transform, frame } = model;
    const factor = factors(frame);
    this.spare = this.latest;
    const centers = this.take(stored.length);
    for (const [i, center] of stored.entries()) {
      const own = centers.subarray(i * center.length, (i + 1) * center.length);
      if (transform) (transform.applyToCenter ?? transform.apply)(center, own);
      else own.set(center);
      for (let col = 0; col < own.length; col++) own[col] = (own[col] - frame.offset[col]) * factor[col];
    }
    return { ...restorePrototypes({ ...model, centers: [] }, transform), clusters: stored.length, centers };
  }

  /** The means of a partition. A cluster without rows starts on the mean of all. */
  private async ofPartition({ clusters, geometry: labels }: Prototypes): Promise<Prototypes> {
    const { dataset } = this.data;
    const sums = this.take(clusters);
    const masses = new Float64Array(clusters);
    let row = 0;
    await eachSparseRow(dataset, ({ indices, values, length }, weight) => {
      const label = labels[row++];
      masses[label] += weight;
      for (let at = 0, start = label * dataset.features; at < length; at++)
        sums[start + indices[at]] += weight * values[at];
    });
    return this.toMeans(sums, masses, 1);
  }

  /** Turns sums without their floor into centers that the metric allows. */
  private toMeans(sums: Float64Array, masses: Float64Array, share: number): Prototypes {
    const { dataset, moments } = this.data;
    const { features } = dataset;
    const { floor } = readerOf(dataset);
    for (const [i, mass] of masses.entries()) {
      const center = sums.subarray(i * features, (i + 1) * features);
      const own = mass > 0 ? share : 0;
      for (let col = 0; col < features; col++)
        center[col] = own * (center[col] / (mass || 1) + floor) + (1 - own) * moments.mean[col];
      const factor = this.sphere && this.sphere.radius / (Math.sqrt(dot(center, center)) || 1);
      for (let col = 0; factor && col < features; col++) center[col] *= factor;
    }
    return pointPrototypes(sums, masses.length);
  }

  /** Zeros for so many centers. */
  private take(clusters: number): Float64Array {
    const { spare } = this;
    const length = clusters * this.data.dataset.features;
    this.spare = undefined;
    return spare?.length === length ? spare.fill(0) : new Float64Array(length);
  }
}
