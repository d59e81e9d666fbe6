import type { Dataset } from '../../data/dataset.js';
import { squaredDistance } from '../../data/matrix.js';

/**
 * Visits the rows that carry weight, in order, with their distances from `centers`. `pull` moves one of `moving`
 * towards the row; the two may be the same array.
 */
export async function eachRow(
  dataset: Dataset,
  centers: Float64Array,
  moving: Float64Array,
  visit: (
    index: number,
    weight: number,
    distances: Float64Array,
    pull: (cluster: number, step: number) => void,
  ) => void,
): Promise<void> {
  const { features } = dataset;
  const distances = new Float64Array(centers.length / features);
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    let row = 0;
    const pull = (cluster: number, step: number): void => {
      for (let j = 0, at = cluster * features; j < features; j++, at++) {
        moving[at] += step * (values[row * features + j] - moving[at]);
      }
    };
    for (; row < rows; row++) {
      if (weights[row] === 0) continue;
      for (let i = 0; i < distances.length; i++) distances[i] = squaredDistance(values, row, centers, i, features);
      visit(first + row, weights[row], distances, pull);
    }
  }
}

export function nearestOf(distances: Float64Array): number {
  let nearest = 0;
  for (let i = 1; i < distances.length; i++) if (distances[i] < distances[nearest]) nearest = i;
  return nearest;
}
