/** The rows that a pass over all of them notes, to try as medoids in the next. */

import type { Points } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';

export interface Candidate {
  position: number;
  /** Its working values. */
  values: Float64Array;
  /** The cluster that it is in. */
  cluster: number;
  /** Whether it is near its medoid, and may be a better one. Otherwise it is far, and may begin another cluster. */
  isNear: boolean;
}

/** The near candidates: at least so many in all, and in each cluster. And the far ones. */
const NEAR = { all: 48, each: 3 };
const FAR = 16;

/** Keeps the few rows of least key. */
class Shortlist {
  readonly kept: { key: number; candidate: Candidate }[] = [];
  /** The key that a row must be under. */
  bound: number = Number.POSITIVE_INFINITY;

  constructor(private readonly room: number) {}

  add(key: number, candidate: Candidate): void {
    const { kept, room } = this;
    kept.splice(kept.findLastIndex((own) => own.key <= key) + 1, 0, { key, candidate });
    kept.length = Math.min(kept.length, room);
    this.bound = kept[room - 1]?.key ?? this.bound;
  }
}

export class CandidateDraw {
  private readonly near: Shortlist[];
  private readonly far: Shortlist = new Shortlist(FAR);

  /** `tried` has the positions that are not offered as near ones again. */
  constructor(
    clusters: number,
    private readonly tried: ReadonlySet<number>,
    private readonly random: Random,
    private readonly allows: (values: Float64Array) => boolean,
  ) {
    const room = Math.max(NEAR.each, Math.ceil(NEAR.all / clusters));
    this.near = Array.from({ length: clusters }, () => new Shortlist(room));
  }

  get candidates(): Candidate[] {
    const all = [...this.near, this.far].flatMap(({ kept }) => kept.map(({ candidate }) => candidate));
    return [...new Map(all.toReversed().map((own) => [own.position, own])).values()].reverse();
  }

  /**
   * Offers a row of a piece. The far ones are drawn by weight · distance², with the keys of Efraimidis and Spirakis.
   */
  offer(piece: Points & { first: number }, row: number, weight: number, cluster: number, distance: number): void {
    if (distance === 0) return;
    const position = piece.first + row;
    const key = -Math.log(1 - this.random()) / (weight * distance * distance);
    const isNear = distance < this.near[cluster].bound && !this.tried.has(position);
    if (!isNear && key >= this.far.bound) return;
    const values = piece.values.slice(row * piece.features, (row + 1) * piece.features);
    if (!this.allows(values)) return;
    if (isNear) this.near[cluster].add(distance, { position, values, cluster, isNear });
    if (key < this.far.bound) this.far.add(key, { position, values, cluster, isNear: false });
  }
}
