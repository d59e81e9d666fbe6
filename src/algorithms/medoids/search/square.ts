/** The matrix of distances among some weighted rows: all of them, or a sample. */

import type { Dataset } from '../../../data/dataset.js';
import type { Matrix } from '../../../data/matrix.js';
import { budgetOf } from '../../../data/memory.js';
import type { Execution } from '../../../engine/select.js';
import { sum } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import type { Measurer } from '../distances/measurer.js';

/** Some rows that stand for others. */
export interface Drawn {
  /** Their positions, in rising order, and the weight that each stands for. */
  positions: number[];
  weights: Float64Array;
  /** Whether they are all rows that have weight. */
  isWhole: boolean;
}

export interface Square extends Drawn {
  size: number;
  /** Line i has each row's distance to row i. */
  values: Matrix['data'];
  /** Whether each row may become a medoid. */
  isEligible: boolean[];
}

/** The most rows of a matrix, and the most terms that filling it may take. Past those, a sample is quicker. */
const MOST = { rows: 2 ** 14, work: 2 ** 36 };
/** The rows of the matrix that even the tightest limits allow. */
const FEWEST_ROWS = 128;

/** The most rows whose matrix fits the memory limit. */
export function squareCapacity({ pairWork }: Measurer, { memoryLimit }: Execution): number {
  const fitting = Math.sqrt(budgetOf(memoryLimit).resident / Float32Array.BYTES_PER_ELEMENT);
  return Math.max(FEWEST_ROWS, Math.floor(Math.min(MOST.rows, fitting, Math.sqrt((2 * MOST.work) / pairWork))));
}

/**
 * The rows with weight, or about `size` of them. Half of the draws follow the weights, and half the rows, so that a
 * few heavy ones do not crowd out the rest. The rows of `kept` are there in any case, if need be without weight.
 */
export function drawRows(weights: Float64Array, size: number, random: Random, kept: readonly number[] = []): Drawn {
  const counted = weights.reduce((total, weight) => total + Number(weight > 0), 0);
  const isWhole = counted <= size;
  const mean = sum(weights) / counted;
  const isKept = new Set(kept);
  const positions: number[] = [];
  const own: number[] = [];
  let expected = 0;
  let next = random();
  for (let row = 0; row < weights.length; row++) {
    const chance =
      weights[row] === 0 ? 0 : isWhole ? 1 : Math.min(1, (size * (1 + weights[row] / mean)) / (2 * counted));
    expected += chance < 1 ? chance : 0;
    let draws = chance < 1 ? 0 : 1;
    for (; next < expected; next = Math.floor(next) + 1 + random()) draws++;
    if (draws === 0 && !isKept.has(row)) continue;
    positions.push(row);
    own.push(draws && (draws * weights[row]) / chance);
  }
  return { positions, weights: Float64Array.from(own), isWhole };
}

/** Up to so many rows, a matrix keeps all digits of distances that have them. */
const EXACT_ROWS = 2048;

export async function squareOf(measurer: Measurer, dataset: Dataset, drawn: Drawn): Promise<Square> {
  const size = drawn.positions.length;
  const isExact = measurer.place.epsilon === Number.EPSILON && size <= EXACT_ROWS;
  const values = new (isExact ? Float64Array : Float32Array)(size * size);
  await measurer.among(dataset, drawn.positions, values);
  return { ...drawn, size, values, isEligible: Array.from(drawn.weights, (weight) => weight > 0) };
}

/** The matrix of about so many of a square's rows. Its positions are places in that square. */
export function partOf(square: Square, rows: number, random: Random): Square {
  const drawn = drawRows(square.weights, rows, random);
  const { positions } = drawn;
  const size = positions.length;
  const isWhole = square.isWhole && drawn.isWhole;
  if (size === square.size) return { ...square, positions };
  const values = new (square.values instanceof Float64Array ? Float64Array : Float32Array)(size * size);
  for (let line = 0, at = 0; line < size; line++)
    for (let col = 0; col < size; col++) values[at++] = square.values[positions[line] * square.size + positions[col]];
  return { ...drawn, isWhole, size, values, isEligible: positions.map((place) => square.isEligible[place]) };
}

/** Each row's distance from some of a square's own, as rows × medoids. */
export function distancesTo({ size, values }: Square, medoids: readonly number[]): Float64Array {
  const distances = new Float64Array(size * medoids.length);
  for (const [i, medoid] of medoids.entries())
    for (let row = 0; row < size; row++) distances[row * medoids.length + i] = values[medoid * size + row];
  return distances;
}
