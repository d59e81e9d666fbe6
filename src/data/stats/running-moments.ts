import type { DataStats } from './stats.js';

/** Each feature's range, mean and scatter, to which blocks of rows are added (Chan, Golub and LeVeque 1979). */
export class RunningMoments {
  /** The first block's origin. The mean is kept as its difference from there, which loses nothing far from 0. */
  private readonly pivot: Float64Array;
  private readonly mean: Float64Array;
  private readonly scatter: Float64Array;
  /** The weight of the rows that have each feature. */
  private readonly weights: Float64Array;

  /** `stats` are empty, and get their ranges, sums and total weight from here. */
  constructor(private readonly stats: DataStats) {
    this.pivot = new Float64Array(stats.features);
    this.mean = new Float64Array(stats.features);
    this.scatter = new Float64Array(stats.features);
    this.weights = new Float64Array(stats.features);
  }

  /** Adds one feature of a block, whose mean lies `difference` from `origin`. */
  addColumn(
    col: number,
    weight: number,
    origin: number,
    difference: number,
    scatter: number,
    low: number,
    high: number,
  ): void {
    if (weight === 0) return;
    const { min, max } = this.stats;
    const totalWeight = this.weights[col];
    this.weights[col] += weight;
    if (totalWeight === 0) this.pivot[col] = origin;
    if (low < min[col]) min[col] = low;
    if (high > max[col]) max[col] = high;
    const share = weight / (totalWeight + weight);
    const step = origin - this.pivot[col] + difference - this.mean[col];
    this.scatter[col] += scatter + step * step * share * totalWeight;
    this.mean[col] += share * step;
  }

  /** Follows the last feature of each block. */
  endBlock(weight: number): void {
    this.stats.totalWeight += weight;
  }

  finish(): void {
    const { stats, pivot, mean, scatter, weights } = this;
    stats.sum = mean.map((difference, col) => (pivot[col] + difference) * stats.totalWeight);
    stats.moments = { pivot, mean, variance: scatter.map((own, col) => Math.max(0, own) / weights[col]), weights };
  }
}
