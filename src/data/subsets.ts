/** Parts of a set of points: its pieces, some chosen rows, and those that differ. */

import type { Points } from '../math/arrays.js';
import type { Dataset } from './dataset.js';
import { type Sample, SampleBuilder } from './points.js';

/** All rows, those without weight too, `size` at a time. The pieces share their arrays. */
export async function* inPieces(dataset: Dataset, size: number): AsyncIterable<Sample & { first: number }> {
  const { features } = dataset;
  const piece = new SampleBuilder(Math.min(size, dataset.rows), features);
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    for (let row = 0; row < rows; ) {
      const end = Math.min(rows, row + size - piece.rows);
      piece.values.set(values.subarray(row * features, end * features), piece.rows * features);
      piece.weights.set(weights.subarray(row, end), piece.rows);
      piece.rows += end - row;
      row = end;
      if (piece.rows < size && first + row < dataset.rows) continue;
      yield { ...piece.build(), first: first + row - piece.rows };
      piece.rows = 0;
    }
  }
}

export async function allRows(dataset: Dataset): Promise<Sample> {
  let whole = new SampleBuilder(0, dataset.features).build();
  for await (const piece of inPieces(dataset, dataset.rows)) whole = piece;
  return whole;
}

export function pickRows({ features, values }: Points, picks: readonly number[]): Points {
  const picked = new Float64Array(picks.length * features);
  for (let at = 0; at < picks.length; at++)
    for (let j = 0; j < features; j++) picked[at * features + j] = values[picks[at] * features + j];
  return { rows: picks.length, features, values: picked };
}

/** Some rows of a sample, with their weights. */
export function pickSample(sample: Sample, picks: readonly number[]): Sample {
  return { ...pickRows(sample, picks), weights: Float64Array.from(picks, (row) => sample.weights[row]) };
}

export function pointsFrom(rows: readonly ArrayLike<number>[], features: number): Points {
  const values = new Float64Array(rows.length * features);
  for (const [at, row] of rows.entries()) values.set(row, at * features);
  return { rows: rows.length, features, values };
}

/** The first row that equals each row. Rows without weight get −1. */
export function firstCopies(sample: Sample): Int32Array {
  const { rows, features, values } = sample;
  const compare = (a: number, b: number): number => {
    for (let j = 0; j < features; j++) {
      const difference = values[a * features + j] - values[b * features + j];
      if (difference !== 0) return difference;
    }
    return 0;
  };
  const order = Int32Array.from({ length: rows }, (_, row) => row)
    .filter((row) => sample.weights[row] > 0)
    .sort((a, b) => compare(a, b) || a - b);
  const firsts = new Int32Array(rows).fill(-1);
  let first = order[0];
  for (const row of order) {
    if (compare(first, row) !== 0) first = row;
    firsts[row] = first;
  }
  return firsts;
}

/** The rows that have weight, with copies merged into their first. */
export function mergeDuplicates(sample: Sample, firsts: Int32Array = firstCopies(sample)): Sample {
  const weights = new Float64Array(sample.rows);
  for (let row = 0; row < sample.rows; row++) if (firsts[row] >= 0) weights[firsts[row]] += sample.weights[row];
  const kept = [...weights.keys()].filter((row) => weights[row] > 0);
  return { ...pickRows(sample, kept), weights: weights.filter((weight) => weight > 0) };
}
