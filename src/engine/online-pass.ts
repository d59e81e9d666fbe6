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
