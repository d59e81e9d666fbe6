/** Fuzzy c-medoids on a matrix, and the choice of its fuzzifier. */

import type { CancellationCheck } from '../../../platform/cancellation.js';
import { shareOut } from '../model/memberships.js';
import type { Descent, Runs, Solution } from './runs.js';
import { distancesTo, type Square } from './square.js';
import { LEAST_GAIN, lossAround, Swaps } from './swaps.js';

/** The largest m that is tried, as Krishnapuram et al. advise, and how often m − 1 may be halved. */
const FUZZIFIER = { first: 1.5, halvings: 5 };
/**
 * What fuzzy medoids must keep of those of k-medoids: of each one's distance from the next, and of all that they gain
 * over a single medoid.
 */
const KEPT = { distance: 0.6, gain: 0.9 };

/** A medoid moves to the row of its own cluster that lowers J most, so that no two become the same row. */
export class FuzzySteps implements Descent {
  readonly medoids: number[];
  objective: number = 0;
  /** For each cluster, its rows, and weight · uᵐ of every row. */
  private members: number[][] = [];
  private readonly pulls: Float64Array[];
  private isAtRest: boolean = false;

  constructor(
    private readonly square: Square,
    start: readonly number[],
    private readonly m: number,
  ) {
    this.medoids = [...start];
    this.pulls = start.map(() => new Float64Array(square.size));
    this.weigh();
  }

  async step(checkCancelled: CancellationCheck): Promise<number> {
    if (this.isAtRest) return 0;
    const { square, medoids, pulls } = this;
    const before = [...medoids];
    for (const [i, rows] of this.members.entries()) {
      let least = (1 - LEAST_GAIN) * lossAround(square, medoids[i], pulls[i]);
      for (const row of rows) {
        const loss = before.includes(row) ? least : lossAround(square, row, pulls[i]);
        if (loss >= least) continue;
        least = loss;
        medoids[i] = row;
      }
      await checkCancelled();
    }
    const moved = before.filter((medoid, i) => medoid !== medoids[i]).length;
    this.isAtRest = moved === 0;
    if (moved > 0) this.weigh();
    return moved;
  }

  private weigh(): void {
    const { square, medoids, pulls, m } = this;
    const distances = distancesTo(square, medoids);
    const shares = new Float64Array(medoids.length);
    this.members = medoids.map(() => []);
    this.objective = 0;
    for (let row = 0, start = 0; row < square.size; row++, start += medoids.length) {
      const nearest = shareOut(distances, start, m, shares);
      if (square.isEligible[row]) this.members[nearest].push(row);
      for (let i = 0; i < medoids.length; i++) {
        pulls[i][row] = square.weights[row] * shares[i] ** m;
        this.objective += pulls[i][row] * distances[start + i];
      }
    }
  }
}

/** Each medoid's nearest other one, and its distance from that. */
export function neighboursOf(
  { size, values }: Square,
  medoids: readonly number[],
): { other: number; distance: number }[] {
  return medoids.map((own, i) => {
    const distances = medoids.map((medoid, k) => (k === i ? Number.POSITIVE_INFINITY : values[medoid * size + own]));
    const distance = Math.min(...distances);
    return { other: distances.indexOf(distance), distance };
  });
}

export interface FuzzySolution extends Solution {
  m: number;
  /** Two clusters whose medoids the fuzzifier has drawn together, if it has. */
  crowded: number[] | null;
}

/**
 * Goes on from `start` with a given m, or with the largest that keeps the medoids about as apart as `hard` has them.
 */
export async function fuzzySolution(
  square: Square,
  hard: Solution,
  start: readonly number[],
  given: number | 'auto',
  runs: Runs,
): Promise<FuzzySolution> {
  const apart = neighboursOf(square, hard.medoids);
  async function attempt(m: number): Promise<FuzzySolution> {
    const solution = await runs.iterate(new FuzzySteps(square, start, m));
    const neighbours = neighboursOf(square, solution.medoids);
    const drawn = neighbours.findIndex(
      ({ distance, other }, i) => distance < KEPT.distance * Math.min(apart[i].distance, apart[other].distance),
    );
    return { ...solution, m, crowded: drawn < 0 ? null : [drawn, neighbours[drawn].other].sort((a, b) => a - b) };
  }
  if (given !== 'auto') return attempt(given);
  let single = Number.POSITIVE_INFINITY;
  for (let row = 0; row < square.size; row++) single = Math.min(single, lossAround(square, row, square.weights));
  const keepsGain = ({ medoids }: Solution): boolean =>
    medoids.length === 1 || single - new Swaps(square, medoids).objective >= KEPT.gain * (single - hard.objective);
  for (let halvings = 0; ; halvings++) {
    const found = await attempt(1 + Number(((FUZZIFIER.first - 1) / 2 ** halvings).toPrecision(3)));
    if (halvings === FUZZIFIER.halvings || (!found.crowded && keepsGain(found))) return found;
  }
}
