/** The one way to a metric's distances, be they computed on a back end, given as a matrix, or the user's function. */

import type { Dataset } from '../../../data/dataset.js';
import type { Matrix } from '../../../data/matrix.js';
import type { Sample } from '../../../data/points.js';
import { inPieces } from '../../../data/subsets.js';
import type { Choice } from '../../../engine/session.js';
import type { Points } from '../../../math/arrays.js';

/** Some rows that others are compared with: their positions among the complete rows, and their working values. */
export interface Targets {
  positions: readonly number[];
  points: Points;
}

export interface Measurer {
  /** Where the distances are taken. */
  readonly place: Choice & { readonly epsilon: number; close(): Promise<void> };
  /** What a distance is multiplied by, to be in the data's units. */
  readonly unit: number;
  /** The terms in one distance. */
  readonly pairWork: number;
  /** The distances from some rows to the first `count` targets, as rows × count. The next call may overwrite them. */
  between(rows: Points, targets: Targets, count: number): Promise<Matrix['data']>;
  /** Writes the distances among the rows at some rising positions. Each line has the distances to one of them. */
  among(dataset: Dataset, positions: readonly number[], into: Matrix['data']): Promise<void>;
}

/** The most distances, or values of rows, at once, and the most terms between two looks at the signal. */
const PIECE = { cells: 2 ** 20, work: 2 ** 30 };
/** The side of the squares in which a matrix is mirrored, which stay in the cache. */
const MIRRORED = 64;

/** The rows that are compared with so many targets at once. */
function pieceRows({ pairWork }: Measurer, targets: number, features: number): number {
  return Math.ceil(Math.min(PIECE.cells / Math.max(targets, features), PIECE.work / (targets * pairWork)));
}

/** All rows in pieces, with their distances from some targets. */
export async function* distancesOfAll(
  measurer: Measurer,
  dataset: Dataset,
  targets: Targets,
): AsyncIterable<Sample & { first: number; distances: Matrix['data'] }> {
  const count = targets.points.rows;
  for await (const piece of inPieces(dataset, pieceRows(measurer, count, dataset.features))) {
    yield { ...piece, distances: await measurer.between(piece, targets, count) };
    await dataset.checkCancelled();
  }
}

/** Calls `take` with the working values of the rows at some positions, and with their places in that list. */
export async function eachRowAt(
  dataset: Dataset,
  positions: readonly number[],
  take: (values: Float64Array, place: number) => void,
): Promise<void> {
  const { features } = dataset;
  const order = [...positions.keys()].sort((a, b) => positions[a] - positions[b]);
  let next = 0;
  for await (const { first, rows, values } of dataset.blocks()) {
    for (; positions[order[next]] < first + rows; next++) {
      const start = (positions[order[next]] - first) * features;
      take(values.subarray(start, start + features), order[next]);
    }
    if (next === order.length) return;
  }
}

export async function targetsAt(dataset: Dataset, positions: readonly number[]): Promise<Targets> {
  const { features } = dataset;
  const values = new Float64Array(positions.length * features);
  await eachRowAt(dataset, positions, (own, place) => values.set(own, place * features));
  return { positions, points: { rows: positions.length, features, values } };
}

/** Copies the lines from `first` up to `end`, as far as the diagonal, to their mirror images. */
function mirror(values: Matrix['data'], size: number, first: number, end: number): void {
  for (let left = 0; left < end; left += MIRRORED)
    for (let col = left; col < Math.min(end, left + MIRRORED); col++)
      for (let row = Math.max(first, col + 1); row < end; row++) values[col * size + row] = values[row * size + col];
  for (let row = first; row < end; row++) values[row * size + row] = 0;
}

/** `Measurer.among` for a symmetric metric. It takes one triangle. */
export async function amongSymmetric(
  measurer: Measurer,
  dataset: Dataset,
  positions: readonly number[],
  into: Matrix['data'],
): Promise<void> {
  const targets = await targetsAt(dataset, positions);
  const { rows: size, features, values } = targets.points;
  const step = Math.min(2 * MIRRORED, pieceRows(measurer, size, features));
  for (let first = 0; first < size; first += step) {
    const end = Math.min(size, first + step);
    const rows = { rows: end - first, features, values: values.subarray(first * features, end * features) };
    const distances = await measurer.between(rows, targets, end);
    for (let row = 0; row < rows.rows; row++)
      into.set(distances.subarray(row * end, (row + 1) * end), (first + row) * size);
    mirror(into, size, first, end);
    await dataset.checkCancelled();
  }
}
