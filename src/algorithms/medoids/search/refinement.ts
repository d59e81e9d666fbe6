/**
 * Improves the medoids of a sample on all rows. Each pass measures the rows against the medoids and against a few
 * candidates that the pass before has noted. So time and memory are linear in the rows.
 */

import type { Dataset } from '../../../data/dataset.js';
import type { Sample } from '../../../data/points.js';
import { pointsFrom } from '../../../data/subsets.js';
import { argmin } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import { distancesOfAll, eachRowAt, type Measurer } from '../distances/measurer.js';
import { nearestOf, shareOut } from '../model/memberships.js';
import { type Candidate, CandidateDraw } from './candidates.js';
import type { Eligibility } from './eligible.js';
import type { Descent } from './runs.js';

type Medoid = Pick<Candidate, 'position' | 'values'>;

/** A candidate in the place of a medoid, and what that would change the objective by. */
interface Move {
  cluster: number;
  candidate: Candidate;
  change: number;
}

/** What one pass finds. */
interface Survey {
  objective: number;
  /** The moves that lower the objective, each by itself, the best first. */
  moves: Move[];
  next: Candidate[];
}

/** A move must gain this share of its cluster's part of the objective, on average. Less is not worth a pass. */
const LEAST_GAIN = 2e-3;

export interface RefinementPlace extends Pick<Eligibility, 'allows'> {
  measurer: Measurer;
  dataset: Dataset;
  random: Random;
}

/** The sums of one pass. With `m`, a candidate can only replace the medoid of its own cluster. */
class Tally {
  objective: number = 0;
  /** For each candidate, the change under any swap, and the further one of its swap with each medoid. */
  private readonly shared: Float64Array;
  private readonly changes: Float64Array;
  private readonly pulls: Float64Array;

  constructor(
    private readonly clusters: number,
    private readonly candidates: readonly Candidate[],
    private readonly m: number | null,
  ) {
    this.shared = new Float64Array(candidates.length);
    this.changes = new Float64Array(candidates.length * clusters);
    this.pulls = new Float64Array(clusters);
  }

  /** Adds a row, whose distances from the medoids and then from the candidates begin at `start`. Gives its cluster. */
  add(distances: ArrayLike<number>, start: number, weight: number): number {
    return this.m === null ? this.addHard(distances, start, weight) : this.addFuzzy(distances, start, weight, this.m);
  }

  get moves(): Move[] {
    const { clusters, shared, changes } = this;
    const moves = this.candidates.map((candidate, at) => {
      const own = new Float64Array(clusters).map((_, i) => changes[i * shared.length + at]);
      const cluster = this.m === null ? argmin(own) : candidate.cluster;
      return { cluster, candidate, change: shared[at] + own[cluster] };
    });
    return moves
      .filter(({ change }) => change < (-LEAST_GAIN * this.objective) / clusters)
      .sort((a, b) => a.change - b.change);
  }

  private addHard(distances: ArrayLike<number>, start: number, weight: number): number {
    const { clusters, shared, changes } = this;
    const nearest = nearestOf(distances, start, clusters);
    const near = distances[start + nearest];
    let far = Number.POSITIVE_INFINITY;
    for (let i = 0; i < clusters; i++) if (i !== nearest && distances[start + i] < far) far = distances[start + i];
    this.objective += weight * near;
    for (let at = 0, place = nearest * shared.length; at < shared.length; at++, place++) {
      const distance = distances[start + clusters + at];
      if (distance < near) shared[at] += weight * (distance - near);
      else changes[place] += weight * (Math.min(distance, far) - near);
    }
    return nearest;
  }

  private addFuzzy(distances: ArrayLike<number>, start: number, weight: number, m: number): number {
    const { clusters, shared, pulls, candidates } = this;
    const nearest = shareOut(distances, start, m, pulls);
    for (let i = 0; i < clusters; i++) {
      pulls[i] = weight * pulls[i] ** m;
      this.objective += pulls[i] * distances[start + i];
    }
    for (let at = 0; at < shared.length; at++) {
      const { cluster } = candidates[at];
      shared[at] += pulls[cluster] * (distances[start + clusters + at] - distances[start + cluster]);
    }
    return nearest;
  }
}

export class Refinement implements Descent {
  objective: number = Number.NaN;
  private rows: Medoid[] = [];
  private moves: Move[] = [];
  private next: Candidate[] = [];
  private readonly tried: Set<number> = new Set();
  private isAtRest: boolean = false;

  private constructor(
    private readonly place: RefinementPlace,
    private readonly m: number | null,
  ) {}

  /** Measures all rows against the medoids at some positions. Without `m`, the objective is that of k-medoids. */
  static async from(place: RefinementPlace, positions: readonly number[], m: number | null): Promise<Refinement> {
    const refinement = new Refinement(place, m);
    await eachRowAt(place.dataset, positions, (values, at) => {
      refinement.rows[at] = { position: positions[at], values: values.slice() };
    });
    Object.assign(refinement, await refinement.survey(refinement.rows, []));
    return refinement;
  }

  get medoids(): number[] {
    return this.rows.map(({ position }) => position);
  }

  async step(): Promise<number> {
    if (this.isAtRest) return 0;
    // The latest candidates have yet to be measured.
    if (this.moves.length === 0) Object.assign(this, await this.survey(this.rows, this.next));
    const together = this.compatibleMoves();
    this.isAtRest = together.length === 0;
    // Moves that gain one by one may lose together. The best alone is sure to gain.
    for (const moves of this.isAtRest ? [] : [together, together.slice(0, 1)]) {
      const rows = [...this.rows];
      for (const { cluster, candidate } of moves) rows[cluster] = candidate;
      const offered = [
        ...new Set([...this.next, ...this.moves.map(({ candidate }) => candidate).filter(({ isNear }) => !isNear)]),
      ];
      const survey = await this.survey(
        rows,
        offered.filter(({ position }) => rows.every((own) => own.position !== position)),
      );
      if (survey.objective >= this.objective) continue;
      Object.assign(this, survey, { rows });
      this.isAtRest = survey.moves.length === 0;
      return moves.length;
    }
    this.isAtRest = true;
    return 0;
  }

  /** The best move, and those that stay within another cluster each. */
  private compatibleMoves(): Move[] {
    const touched = new Set<number>();
    return this.moves.filter(({ cluster, candidate }, at) => {
      if (at > 0 && (cluster !== candidate.cluster || touched.has(cluster))) return false;
      touched.add(cluster).add(candidate.cluster);
      return true;
    });
  }

  private async survey(medoids: readonly Medoid[], candidates: readonly Candidate[]): Promise<Survey> {
    const { measurer, dataset, random, allows } = this.place;
    const all = [...medoids, ...candidates];
    const positions = all.map(({ position }) => position);
    for (const position of positions) this.tried.add(position);
    const points = pointsFrom(
      all.map(({ values }) => values),
      dataset.features,
    );
    const tally = new Tally(medoids.length, candidates, this.m);
    const draw = new CandidateDraw(medoids.length, this.tried, random, allows);
    function add(piece: Sample & { first: number }, distances: ArrayLike<number>): void {
      for (let row = 0, start = 0; row < piece.rows; row++, start += all.length) {
        const weight = piece.weights[row];
        if (weight === 0) continue;
        const cluster = tally.add(distances, start, weight);
        draw.offer(piece, row, weight, cluster, distances[start + cluster]);
      }
    }
    for await (const piece of distancesOfAll(measurer, dataset, { positions, points })) add(piece, piece.distances);
    return { objective: tally.objective, moves: tally.moves, next: draw.candidates };
  }
}
