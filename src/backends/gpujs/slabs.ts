/** Rows lie in textures of `[column][run][lane]`. A run is summed by one invocation, and the runs by another. */
import type { Texture } from '../../platform/gpu-js-types.js';
import type { Programs } from './context.js';

export const LANES = 128;
const MOST_RUNS = 512;
/** The most cells in a texture. Every WebGL2 device has textures of 2048 × 2048. */
const MOST_CELLS = 2 ** 22;

export interface Slab {
  first: number;
  rows: number;
  texture: Texture;
}

/** The runs of each slab, if none of its textures has more than so many cells for a run. */
export function runsFor(rows: number, cellsPerRun: number, mostBytes: number = 4 * MOST_CELLS): number {
  const most = Math.max(1, Math.min(MOST_RUNS, Math.floor(Math.min(MOST_CELLS, mostBytes / 4) / cellsPerRun)));
  const all = Math.ceil(rows / LANES);
  return Math.ceil(all / Math.ceil(all / most));
}

export function upload(programs: Programs, values: Float32Array, runs: number): Texture {
  const size = [LANES, runs, values.length / (LANES * runs)];
  return programs.draw(size, { given: { values, size } }, 'return given[z][y][x];');
}

/** The squared distance of each row from each of some points, `[point][feature]`. */
export function squaredDistances(features: number): string {
  return `let total = 0;
    for (let j = 0; j < ${features}; j++) { const difference = rows[j][y][x] - points[z][j]; total += difference * difference; }`;
}

/** Writes `[column][row]` as `[row][column]`. */
export function putRows(
  values: Float32Array,
  columns: number,
  { first, rows }: Slab,
  into: Float32Array | Float64Array | Int32Array,
): void {
  const height = values.length / columns;
  for (let row = 0; row < rows; row++)
    for (let col = 0; col < columns; col++) into[(first + row) * columns + col] = values[col * height + row];
}
