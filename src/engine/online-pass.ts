import type { Dataset } from '../data/dataset.js';
import { squaredDistance } from '../math/arrays.js';
import type { Prototypes } from './passes.js';

/** Takes one row of an online pass. `pull` moves a center the share `step` of the way to the row. */
export type RowVisitor = (
  index: number,
  weight: number,
  distances: Float64Array,
  pull: (cluster: number, step: number) => void,
) => void;

/**
 * Visits the rows that carry weight, in order, and gives the centers as they were pulled. The distances `follow` the
 * moving centers, or else are from where those began.
 */
export interface OnlinePass {
  (prototypes: Prototypes, follow: boolean, visit: RowVisitor): Promise<Float64Array>;
  /** Whether the back end takes no part. */
  hostOnly?: boolean;
}

export function hostOnlinePass(dataset: Dataset): OnlinePass {
  const { features } = dataset;
  const pass: OnlinePass = async (prototypes, follow, visit) => {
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
  };
  return Object.assign(pass, { hostOnly: true });
}
