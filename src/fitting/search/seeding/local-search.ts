/**
 * The search for a good optimum of hard c-means on a sample, by passes on a back end.
 * Like breathing k-means (Fritzke 2020), a round adds centers where the error is,
 * and then removes as many where they help least. It is kept if the objective falls.
 */

import type { Sample } from '../../../data/points.js';
import { pickRows } from '../../../data/subsets.js';
import { gainOf } from '../../../engine/host-loop.js';
import { MASS, objectiveOf, PAIRWISE, type Prototypes, pointPrototypes } from '../../../engine/passes.js';
import type { Session } from '../../../engine/session.js';
import { mean } from '../../../engine/updates/mean.js';
import { argmin, dot, joined, squaredDistance, sum } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';
import type { Effort } from '../../options/effort.js';
import { mergeCenters, type WeightedCenters } from './merge.js';

/** An optimum, with its objective. */
interface Optimum extends WeightedCenters {
  objective: number;
}

/** The centers that a round adds, as a share of the clusters, and at least. */
const EXTRA = { share: 0.25, least: 2 };

/** When the iterations stop, with the extra centers and without them: at a gain, or after so many. */
const WITH_EXTRA = { gain: 3e-3, iterations: 4 };
const SETTLING = { gain: 2e-4, iterations: 20 };
/** The halves of a split gain little at first, while they turn towards the cluster's longest axis. */
const SPLITTING = { gain: 0, iterations: 3 };

/** The features from which rows count as wide, and the multiple of the mean error from which one is no usual row. */
const WIDE = 16;
const FAR = 3;
/** The share of the way to a drawn row at which a center is put to split a cluster. */
const STEP = 0.01;

/** The share of the objective that a round must take away. Less may be rounding, or only more iterations. */
const CLEAR_GAIN = 1e-3;

/** The rounds in which k-means‖ draws its candidates, each of half as many as there are clusters. */
const DRAWS = 4;

/** The most centers that a search for so many clusters has at once. */
export function mostCenters(clusters: number): number {
  return Math.max(DRAWS * Math.ceil(clusters / 2), clusters + EXTRA.least);
}

export class LocalSearch {
  constructor(
    private readonly session: Session,
    private readonly sample: Sample,
    private readonly random: Random,
    private readonly checkCancelled: CancellationCheck,
    /** Whether its rounds may split clusters of wide rows. */
    private readonly splits: boolean,
  ) {}

  /** k-means‖ (Bahmani et al. 2012): twice as many rows as clusters are drawn in a few rounds, and then merged. */
  async seed(clusters: number): Promise<Float64Array> {
    const count = Math.ceil(clusters / 2);
    const nearest = new Float64Array(this.sample.rows).fill(1);
    const drawn: Float64Array[] = [];
    for (let round = 0; round < DRAWS; round++) {
      if (round > 0) {
        const distances = await this.distancesFrom(drawn[round - 1]);
        for (let row = 0; row < nearest.length; row++)
          nearest[row] = round > 1 ? Math.min(nearest[row], distances[row]) : distances[row];
      }
      drawn.push(this.drawRows(nearest, count));
    }
    return mergeCenters(await this.descend(joined(drawn), { gain: 0, iterations: 1 }), clusters, this.checkCancelled);
  }

  /** A start for so many clusters from an optimum for another number: by merging, or by drawing where the error is. */
  async resize(optimum: WeightedCenters, clusters: number): Promise<Float64Array> {
    const { centers, masses } = optimum;
    if (clusters < masses.length) return mergeCenters(optimum, clusters, this.checkCancelled);
    const extra = Math.min(2 * (clusters - masses.length) + 1, mostCenters(clusters) - masses.length);
    const wider = await this.withExtra(centers, await this.distancesFrom(centers), extra);
    return mergeCenters(wider, clusters, this.checkCancelled);
  }

  /** The optimum that `start` leads to, or a clearly better one. `onRound` is told of each round. */
  async improve(
    start: Float64Array,
    { rounds, patience }: Pick<Effort, 'rounds' | 'patience'>,
    onRound: (round: number) => void,
  ): Promise<{ centers: Float64Array; masses?: Float64Array; hasMoved: boolean }> {
    if (rounds === 0) return { centers: start, hasMoved: false };
    let best = await this.descend(start, SETTLING);
    const clusters = best.masses.length;
    const extra = Math.max(EXTRA.least, Math.ceil(EXTRA.share * clusters));
    let hasMoved = false;
    let nearest: ArrayLike<number> | undefined;
    for (let round = 0, failures = 0; round < rounds && failures < patience && best.objective > 0; round++) {
      onRound(round);
      nearest ??= await this.distancesFrom(best.centers);
      const wider = await this.withExtra(best.centers, nearest, extra);
      const tried = await this.descend(await mergeCenters(wider, clusters, this.checkCancelled), SETTLING);
      if (tried.objective < (1 - CLEAR_GAIN) * best.objective) {
        best = tried;
        nearest = undefined;
        failures = 0;
        hasMoved = true;
      } else failures++;
    }
    return { centers: best.centers, masses: best.masses, hasMoved };
  }

  /** Lloyd's iteration. The objective is that of the last partition with its own means. */
  private async descend(start: Float64Array, stop: { gain: number; iterations: number }): Promise<Optimum> {
    let current = this.prototypesOf(start);
    for (let iteration = 1; ; iteration++) {
      const sums = await this.session.sweep(PAIRWISE, current);
      const next = mean.apply(current, sums);
      const gain = gainOf(current, next, sums);
      if (gain <= stop.gain || iteration === stop.iterations)
        return { centers: next.centers, masses: sums.tallies[MASS], objective: (1 - gain) * objectiveOf(sums) };
      current = next;
      await this.checkCancelled();
    }
  }

  /**
   * Adds centers where the error is, and iterates. Among wide rows, a center on a usual row would win no other.
   * So it is put just beside that row's own center, which splits the cluster.
   */
  private withExtra(centers: Float64Array, nearest: ArrayLike<number>, count: number): Promise<Optimum> {
    const { features, weights } = this.sample;
    const drawn = this.drawRows(nearest, count);
    if (!this.splits || features < WIDE) return this.descend(joined([centers, drawn]), WITH_EXTRA);
    const usual = dot(weights, nearest) / sum(weights);
    const distances = new Float64Array(centers.length / features);
    for (let row = 0; row < count; row++) {
      for (let i = 0; i < distances.length; i++) distances[i] = squaredDistance(drawn, row, centers, i, features);
      const own = argmin(distances);
      if (distances[own] > FAR * usual) continue;
      for (let j = 0, at = row * features; j < features; j++, at++)
        drawn[at] = (1 - STEP) * centers[own * features + j] + STEP * drawn[at];
    }
    return this.descend(joined([centers, drawn]), SPLITTING);
  }

  private distancesFrom(centers: Float64Array): Promise<ArrayLike<number>> {
    return this.session.pairwise('nearest', this.prototypesOf(centers));
  }

  /** Draws rows by weight times squared distance: one from each of `count` equal shares of the total. */
  private drawRows(nearest: ArrayLike<number>, count: number): Float64Array {
    const { rows, weights } = this.sample;
    const total = dot(weights, nearest);
    const picks: number[] = [];
    for (let row = 0, upTo = weights[0] * nearest[0]; picks.length < count; picks.push(row)) {
      const place = (total * (picks.length + this.random())) / count;
      while (upTo <= place && row < rows - 1) upTo += weights[++row] * nearest[row];
    }
    return pickRows(this.sample, picks).values;
  }

  private prototypesOf(centers: Float64Array): Prototypes {
    return pointPrototypes(centers, centers.length / this.sample.features);
  }
}
