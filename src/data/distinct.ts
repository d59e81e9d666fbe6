import { squaredDistance } from '../math/arrays.js';
import { SampleBuilder } from './points.js';

/** Gathers rows that differ from each other. */
export class DistinctRows extends SampleBuilder {
  /** The rows so far, by a weighted sum of their values. */
  private readonly byKey: Map<number, number[]> = new Map();

  /** Adds a row, unless it has one like it. */
  override add(values: Float64Array, row: number, weight: number): void {
    const { features } = this;
    let key = 0;
    for (let j = 0; j < features; j++) key += values[row * features + j] / (j + Math.PI);
    const alike = this.byKey.get(key) ?? [];
    if (alike.some((other) => squaredDistance(values, row, this.values, other, features, 0) === 0)) return;
    this.byKey.set(key, [...alike, this.rows]);
    super.add(values, row, weight);
  }
}
