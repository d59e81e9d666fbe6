/**
 * A few eigenvectors of a symmetric matrix. Reflections make it tridiagonal, and QR steps with Wilkinson's shift make
 * that diagonal (Golub and Van Loan 2013, section 8.3). Most of a full decomposition's time goes into applying those
 * transforms to every vector. Here they are noted, and applied to the wanted vectors alone.
 */

import { dot } from './arrays.js';

interface Tridiagonal {
  diagonal: Float64Array;
  /** Entry i lies between the diagonal's i and i + 1. */
  beside: Float64Array;
}

/** The rotations of one QR step, of the coordinates i and i + 1 from `first` on, as a cosine and a sine each. */
interface Sweep {
  first: number;
  turns: Float64Array;
}

/** Adds a multiple of `step` to the end of `vector` that is as long as it. */
function addToEnd(vector: Float64Array, factor: number, step: Float64Array): void {
  const first = vector.length - step.length;
  for (let at = 0; at < step.length; at++) vector[first + at] += factor * step[at];
}

/** Reflects, by I − v vᵀ from both sides, the matrix whose rows are given from their diagonal on. */
function reflect(upper: readonly Float64Array[], v: Float64Array): void {
  const w = new Float64Array(v.length);
  for (let i = 0; i < v.length; i++) {
    const row = upper[i];
    const own = v[i];
    let total = row[0] * own;
    for (let j = 1; j < row.length; j++) {
      total += row[j] * v[i + j];
      w[i + j] += row[j] * own;
    }
    w[i] += total;
  }
  addToEnd(w, -dot(v, w) / 2, v);
  for (let i = 0; i < v.length; i++) {
    const row = upper[i];
    const a = v[i];
    const b = w[i];
    for (let j = 0; j < row.length; j++) row[j] -= a * w[i + j] + b * v[i + j];
  }
}

function tridiagonalise(matrix: readonly ArrayLike<number>[]): Tridiagonal & { mirrors: Float64Array[] } {
  const upper = matrix.map((row, i) => new Float64Array(row).subarray(i));
  const beside = new Float64Array(upper.length);
  const mirrors: Float64Array[] = [];
  for (let i = 0; i + 1 < upper.length; i++) {
    const v = upper[i].subarray(1);
    const length = Math.sqrt(dot(v, v));
    // The square of a shorter one would be imprecise.
    if (length < 1e-150) continue;
    beside[i] = v[0] > 0 ? -length : length;
    v[0] -= beside[i];
    const scale = 1 / Math.sqrt(length * Math.abs(v[0]));
    for (let at = 0; at < v.length; at++) v[at] *= scale;
    reflect(upper.slice(i + 1), v);
    mirrors.push(v);
  }
  return { diagonal: Float64Array.from(upper, (row) => row[0]), beside, mirrors };
}

/** One QR step on the block from `first` to `last`, which chases a bulge down it. */
function qrStep({ diagonal, beside }: Tridiagonal, first: number, last: number): Sweep {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const end = beside[last - 1];
  const shift = diagonal[last] - end ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, end));
  const turns = new Float64Array(2 * (last - first));
  let lead = diagonal[first] - shift;
  let bulge = beside[first];
  for (let i = first; i < last; i++) {
    const length = Math.sqrt(lead * lead + bulge * bulge);
    const cos = length > 0 ? lead / length : 1;
    const sin = length > 0 ? bulge / length : 0;
    if (i > first) beside[i - 1] = length;
    const difference = sin * (diagonal[i + 1] - diagonal[i]) + 2 * cos * beside[i];
    diagonal[i] += sin * difference;
    diagonal[i + 1] -= sin * difference;
    beside[i] = cos * difference - beside[i];
    lead = beside[i];
    if (i + 1 < last) {
      bulge = sin * beside[i + 1];
      beside[i + 1] *= cos;
    }
    turns[2 * (i - first)] = cos;
    turns[2 * (i - first) + 1] = sin;
  }
  return { first, turns };
}

/** Leaves the eigenvalues on the diagonal. */
function diagonalise(matrix: Tridiagonal): Sweep[] {
  const { diagonal, beside } = matrix;
  const least =
    Number.EPSILON * diagonal.reduce((most, value, i) => Math.max(most, Math.abs(value) + Math.abs(beside[i])), 0);
  const sweeps: Sweep[] = [];
  for (let last = diagonal.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > least) first--;
    if (first === last) last--;
    else sweeps.push(qrStep(matrix, first, last));
  }
  return sweeps;
}

function undoSweep(vector: Float64Array, { first, turns }: Sweep): void {
  for (let at = turns.length - 2, i = first + at / 2; at >= 0; at -= 2, i--) {
    const own = vector[i];
    vector[i] = turns[at] * own - turns[at + 1] * vector[i + 1];
    vector[i + 1] = turns[at + 1] * own + turns[at] * vector[i + 1];
  }
}

/** The unit eigenvectors of the `count` greatest eigenvalues, in order. The entries should be about 1 or less. */
export function topEigenvectors(matrix: readonly ArrayLike<number>[], count: number): Float64Array[] {
  const { mirrors, ...tridiagonal } = tridiagonalise(matrix);
  const sweeps = diagonalise(tridiagonal).reverse();
  const { diagonal } = tridiagonal;
  const ranked = [...diagonal.keys()].sort((a, b) => diagonal[b] - diagonal[a]);
  return ranked.slice(0, count).map((place) => {
    const vector = new Float64Array(matrix.length);
    vector[place] = 1;
    for (const sweep of sweeps) undoSweep(vector, sweep);
    for (const v of mirrors.toReversed()) addToEnd(vector, -dot(v, vector.subarray(-v.length)), v);
    return vector;
  });
}
