/** On a sample, a run of FCM stops before centers that are falling together have met. This sees them on their way. */

import type { Prototypes, Recipe } from '../../engine/passes.js';
import { squaredDistance } from '../../math/arrays.js';

/** The share of the least distance between a hard optimum's centers at which two fuzzy centers are falling together. */
const COLLAPSING = 0.5;
/** The rows × features × clusters from which a collapsing run ends at once. A cheaper one goes on, and may recover. */
const COSTLY_SWEEP = 2 ** 24;

/** The least squared distance between two centers, if that is under `limit`, and otherwise `limit`. */
function closestPair({ clusters, centers }: Prototypes, limit: number): number {
  const features = centers.length / clusters;
  let least = limit;
  for (let i = 1; i < clusters; i++)
    for (let k = 0; k < i; k++) least = Math.min(least, squaredDistance(centers, i, centers, k, features, least));
  return least;
}

/** Watches one run of FCM that starts from a hard optimum. */
export class CollapseWatch {
  /** Whether two centers were falling together when it last looked. */
  hasCollapsed: boolean = false;
  private readonly limit: number;
  private readonly endsEarly: boolean;

  static suits({ distance, rule }: Recipe, { clusters }: Prototypes): boolean {
    return distance === 'euclidean' && rule.name === 'fuzzy' && clusters > 1;
  }

  constructor(start: Prototypes, rows: number) {
    this.limit = COLLAPSING ** 2 * closestPair(start, Number.POSITIVE_INFINITY);
    this.endsEarly = rows * start.centers.length >= COSTLY_SWEEP;
  }

  /** Looks at the prototypes, and says whether the run should end. */
  readonly isHopeless = (now: Prototypes): boolean => {
    // An extrapolation may overshoot once, and is then taken back.
    const before = this.hasCollapsed;
    this.hasCollapsed = closestPair(now, this.limit) < this.limit;
    return this.endsEarly && before && this.hasCollapsed;
  };
}
