/**
 * FasterPAM on a matrix. One reading of a candidate's distances tells what its swap with each medoid would gain, and
 * the best swap is made at once.
 */

import { argmin } from '../../../math/arrays.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';
import type { Descent } from './runs.js';
import type { Square } from './square.js';

/** A swap must gain this share of the objective, which rounding cannot. */
export const LEAST_GAIN = 1e-10;
/** The distances that are read between two looks at the signal. */
const SLICE = 2 ** 22;

/** Σ weight · distance from each row of a square to one of them. */
export function lossAround({ size, values }: Square, center: number, weights: Float64Array): number {
  let total = 0;
  for (let row = 0, at = center * size; row < size; row++, at++) total += weights[row] * values[at];
  return total;
}

export class Swaps implements Descent {
  readonly medoids: number[];
  objective: number = 0;
  /** Each row's nearest and second nearest medoid, and its distances from them. */
  private readonly nearest: Int32Array;
  private readonly second: Int32Array;
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** What the objective would grow by without each medoid, and with a candidate in its place. */
  private readonly removal: Float64Array;
  private readonly changes: Float64Array;
  /** The candidates that have been tried since the last swap. */
  private tried: number = 0;

  constructor(
    private readonly square: Square,
    start: readonly number[],
  ) {
    this.medoids = [...start];
    this.nearest = new Int32Array(square.size);
    this.second = new Int32Array(square.size);
    this.near = new Float64Array(square.size);
    this.far = new Float64Array(square.size);
    this.removal = new Float64Array(start.length);
    this.changes = new Float64Array(start.length);
    for (let row = 0; row < square.size; row++) this.rank(row);
    this.addUp();
  }

  async step(checkCancelled: CancellationCheck): Promise<number> {
    const { size } = this.square;
    const before = [...this.medoids];
    const slice = Math.ceil(SLICE / size);
    for (let first = 0; first < size && this.tried < size; first += slice) {
      for (let row = first; row < Math.min(size, first + slice) && this.tried < size; row++) this.offer(row);
      await checkCancelled();
    }
    return before.filter((medoid, i) => medoid !== this.medoids[i]).length;
  }

  private offer(candidate: number): void {
    const { square, medoids, changes } = this;
    this.tried++;
    if (!square.isEligible[candidate] || medoids.includes(candidate)) return;
    // With one medoid there is no second, which the changes go by.
    const shared =
      medoids.length > 1 ? this.findChanges(candidate) : lossAround(square, candidate, square.weights) - this.objective;
    const leaving = argmin(changes);
    if (shared + changes[leaving] < -LEAST_GAIN * this.objective) this.swap(leaving, candidate);
  }

  /** Fills in `changes`, and gives the change that comes on top of each. */
  private findChanges(candidate: number): number {
    const { nearest, near, far, changes } = this;
    const { size, values, weights } = this.square;
    const line = values.subarray(candidate * size, (candidate + 1) * size);
    changes.set(this.removal);
    let shared = 0;
    for (let row = 0; row < size; row++) {
      const distance = line[row];
      if (distance >= far[row]) continue;
      const lead = distance - near[row];
      // The lesser of the lead and 0, without a branch that could not be foreseen.
      const gain = (lead - Math.abs(lead)) / 2;
      shared += weights[row] * gain;
      changes[nearest[row]] += weights[row] * (distance - far[row] - gain);
    }
    return shared;
  }

  private swap(leaving: number, candidate: number): void {
    const { nearest, second, far } = this;
    const { size, values } = this.square;
    this.medoids[leaving] = candidate;
    for (let row = 0; row < size; row++) {
      const distance = values[candidate * size + row];
      if (nearest[row] === leaving || second[row] === leaving) this.rank(row);
      else if (distance < far[row]) this.place(row, leaving, distance);
    }
    this.tried = 1;
    this.addUp();
  }

  private rank(row: number): void {
    const { medoids, far } = this;
    const { size, values } = this.square;
    this.near[row] = Number.POSITIVE_INFINITY;
    far[row] = Number.POSITIVE_INFINITY;
    for (let i = 0; i < medoids.length; i++) {
      const distance = values[medoids[i] * size + row];
      if (distance < far[row]) this.place(row, i, distance);
    }
  }

  /** Makes a medoid one of a row's two nearest. */
  private place(row: number, medoid: number, distance: number): void {
    const { nearest, near } = this;
    const isNearest = distance < near[row];
    this.second[row] = isNearest ? nearest[row] : medoid;
    this.far[row] = isNearest ? near[row] : distance;
    if (!isNearest) return;
    nearest[row] = medoid;
    near[row] = distance;
  }

  private addUp(): void {
    const { nearest, near, far, removal } = this;
    const { size, weights } = this.square;
    removal.fill(0);
    let total = 0;
    for (let row = 0; row < size; row++) {
      total += weights[row] * near[row];
      removal[nearest[row]] += weights[row] * (far[row] - near[row]);
    }
    this.objective = total;
  }
}
