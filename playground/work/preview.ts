/** A table's rows as a plot, before a fit and during one. */

import { spreadOf } from '../../src/fitting/assess/scores.js';
import type { FileData } from '../../src/io/reading/read.js';
import { createRandom } from '../../src/math/random.js';
import { distanceBetween } from '../../src/math/vectors.js';
import { project } from '../../src/report/projection.js';
import type { Scatter } from '../../src/report/report-data.js';

const DOTS = 2000;

/** Draws the rows in the colors of their nearest centers, or in grey. */
export type Preview = (centers?: readonly number[][]) => Scatter;

/** Null if there are no complete rows of numbers. */
export async function previewOf(data: FileData, isScaled: boolean): Promise<Preview | null> {
  if (data.categories || data.features.length === 0) return null;
  const random = createRandom(0);
  const picks: { row: number; values: number[] }[] = [];
  let first = 0;
  let wanted = DOTS;
  for await (const chunk of data.chunks()) {
    for (let row = 0; row < chunk.rows; row++) {
      if (random() * (data.rows - first - row) >= wanted) continue;
      wanted--;
      const values = Array.from(chunk.data.subarray(row * chunk.cols, (row + 1) * chunk.cols));
      if (values.every(Number.isFinite)) picks.push({ row: first + row, values });
    }
    first += chunk.rows;
  }
  if (picks.length === 0) return null;
  const rows = picks.map(({ values }) => values);
  const scale = data.features.map(
    (_, col) => (isScaled && spreadOf(Float64Array.from(rows, (row) => row[col])).deviation) || 1,
  );
  const scaled = (row: readonly number[]): number[] => row.map((value, col) => value / scale[col]);
  const { axes, place } = project(rows, data.features, scale);
  const places = rows.map(place);
  return (centers = []) => {
    const targets = centers.map(scaled);
    const dots = picks.map(({ row, values }, at) => {
      const own = scaled(values);
      const distances = targets.map((center) => distanceBetween(own, center));
      const label = centers.length > 0 ? distances.indexOf(Math.min(...distances)) : null;
      return { row, x: places[at][0], y: places[at][1], label, membership: 0.8 };
    });
    return { space: 'features', axes, dots, centers: centers.map(place), outlines: [] };
  };
}
