/** The online pass on the host. */

import type { Dataset } from '../data/dataset.js';
import { squaredDistance } from '../math/arrays.js';
import type { OnlinePass } from './online-pass.js';

export async function visitRows(
  dataset: Dataset,
  ...[prototypes, follow, visit]: Parameters<OnlinePass>
): Promise<Float64Array> {
  const { features } = dataset;
  const moving = prototypes.centers.slice();
  const centers = follow ? moving : prototypes.centers;
  const distances = new Float64Array(prototypes.clusters);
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
  return moving;
}
