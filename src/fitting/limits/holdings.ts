/** Where the rows are while weight moves between clusters, and the cheapest move from each cluster to each other. */

import { Heap } from '../../math/heap.js';
import type { Candidates } from './candidates.js';

/** The offers that are taken in one cluster and could be left for another, by what that adds to the distance. */
export interface Arc {
  from: number;
  to: number;
  /** Its place among the arcs that leave `from`. */
  place: number;
  offers: Heap;
}

/** The arcs that leave a cluster. A search reads only where each leads, and the least that it adds, or infinity. */
export interface Exits {
  arcs: Arc[];
  to: number[];
  growths: number[];
}

/** Some of a row's weight in one cluster. */
interface Part {
  cluster: number;
  distance: number;
  amount: number;
}

/** The rows' clusters, and their distances from those. A row that is split is labelled by its largest part. */
export interface Places {
  labels: Int32Array;
  distances: Float64Array;
  splits: Map<number, Part[]>;
}

/** In place of the one offer that a row takes. */
const SPLIT = -1;

export class Holdings {
  /** The arcs that leave each cluster, and the clusters' loads. */
  readonly exits: Exits[];
  readonly loads: Float64Array;
  private readonly arcOf: Map<number, Arc> = new Map();
  private readonly taken: Int32Array;
  /** For each row that is split, the amount in each of its offers. */
  private readonly splits: Map<number, Map<number, number>> = new Map();

  /** Each row begins where it is cheapest. */
  constructor(
    private readonly candidates: Candidates,
    prices: Float64Array,
  ) {
    const { clusters, weights, pinned } = candidates;
    this.taken = candidates.cheapest(prices);
    this.loads = new Float64Array(clusters);
    const labels = this.taken.map((offer) => candidates.clusterOf(offer));
    for (let row = 0; row < labels.length; row++) {
      this.loads[labels[row]] += weights[row];
      if (weights[row] === 0) labels[row] = clusters;
    }
    for (const row of pinned.keys()) labels[row] = clusters;
    const counts = new Int32Array(clusters);
    this.exits = Array.from(counts, () => ({ arcs: [], to: [], growths: [] }));
    for (const [from, rows] of membersOf(labels, clusters + 1)
      .slice(0, clusters)
      .entries())
      this.addArcs(from, rows, counts);
    for (const [offer, row] of candidates.furtherOffers())
      if (labels[row] < clusters && offer !== this.taken[row]) this.open(this.taken[row], offer);
  }

  /** The weight that can move along an arc at its present growth, in one row. */
  roomOn(arc: Arc): number {
    return this.amountIn(arc.offers.item);
  }

  /** Moves weight of the row that minds it least. */
  move(arc: Arc, amount: number): void {
    const left = arc.offers.item;
    const row = this.candidates.rowOf(left);
    this.shift(row, left, this.candidates.offerOf(row, arc.to), amount);
  }

  /** Gives a row one more candidate. Says whether it is new. */
  offer(row: number, cluster: number, distance: number): boolean {
    const { candidates } = this;
    if (candidates.pinned.has(row) || !candidates.add(row, cluster, distance)) return false;
    for (const own of this.offersTaken(row)) this.open(own, candidates.offerOf(row, cluster));
    return true;
  }

  /** Moves each row to where it is cheapest, if that saves more than `slack`. */
  settle(prices: Float64Array, slack: number): void {
    const { candidates, taken } = this;
    const costOf = (offer: number): number => candidates.distanceOf(offer) + prices[candidates.clusterOf(offer)];
    const cheapest = candidates.cheapest(prices);
    for (let row = 0; row < taken.length; row++) {
      if (cheapest[row] === taken[row]) continue;
      if (candidates.weights[row] === 0) taken[row] = cheapest[row];
      else
        for (const own of this.offersTaken(row))
          if (costOf(own) - costOf(cheapest[row]) > slack) this.shift(row, own, cheapest[row], this.amountIn(own));
    }
  }

  places(): Places {
    const { candidates, taken } = this;
    const places: Places = {
      labels: new Int32Array(taken.length),
      distances: new Float64Array(taken.length),
      splits: new Map(),
    };
    for (let row = 0; row < taken.length; row++) {
      if (taken[row] === SPLIT) continue;
      places.labels[row] = candidates.clusterOf(taken[row]);
      places.distances[row] = candidates.distanceOf(taken[row]);
    }
    for (const [row, amounts] of this.splits) {
      const parts = [...amounts]
        .map(([offer, amount]) => ({
          cluster: candidates.clusterOf(offer),
          distance: candidates.distanceOf(offer),
          amount,
        }))
        .sort((a, b) => b.amount - a.amount);
      places.splits.set(row, parts);
      places.labels[row] = parts[0].cluster;
      places.distances[row] = parts[0].distance;
    }
    return places;
  }

  private offersTaken(row: number): number[] {
    return this.taken[row] === SPLIT ? [...(this.splits.get(row)?.keys() ?? [])] : [this.taken[row]];
  }

  private shift(row: number, left: number, joined: number, amount: number): void {
    const { candidates, taken, splits } = this;
    const from = candidates.clusterOf(left);
    const rest = this.amountIn(left) - amount;
    const there = this.amountIn(joined);
    this.loads[from] -= amount;
    this.loads[candidates.clusterOf(joined)] += amount;
    if (taken[row] !== SPLIT && rest === 0) taken[row] = joined;
    else {
      const parts = splits.get(row) ?? new Map<number, number>();
      parts.set(left, rest).set(joined, there + amount);
      if (rest === 0) parts.delete(left);
      taken[row] = parts.size > 1 ? SPLIT : joined;
      if (parts.size > 1) splits.set(row, parts);
      else splits.delete(row);
    }
    for (const offer of candidates.offersOf(row)) {
      if (rest === 0 && offer !== left) this.dropLeft(this.arcBetween(from, candidates.clusterOf(offer)));
      if (there === 0 && offer !== joined) this.open(joined, offer);
    }
  }

  /** Notes the way from an offer that is taken to another of its row. */
  private open(own: number, other: number): void {
    const { candidates } = this;
    const arc = this.arcBetween(candidates.clusterOf(own), candidates.clusterOf(other));
    arc.offers.push(candidates.distanceOf(other) - candidates.distanceOf(own), own);
    this.noteGrowth(arc);
  }

  private amountIn(offer: number): number {
    const row = this.candidates.rowOf(offer);
    if (this.taken[row] === SPLIT) return this.splits.get(row)?.get(offer) ?? 0;
    return this.taken[row] === offer ? this.candidates.weights[row] : 0;
  }

  /** Drops an arc's first offers while they are no longer taken. */
  private dropLeft(arc: Arc): void {
    const { offers } = arc;
    while (offers.size > 0 && this.amountIn(offers.item) === 0) offers.pop();
    this.noteGrowth(arc);
  }

  private noteGrowth({ from, place, offers }: Arc): void {
    this.exits[from].growths[place] = offers.size > 0 ? offers.key : Number.POSITIVE_INFINITY;
  }

  private arcBetween(from: number, to: number): Arc {
    return this.arcOf.get(from * this.loads.length + to) ?? this.addArc(from, to, new Heap());
  }

  private addArc(from: number, to: number, offers: Heap): Arc {
    const arc = { from, to, place: this.exits[from].to.push(to) - 1, offers };
    this.exits[from].arcs.push(arc);
    this.arcOf.set(from * this.loads.length + to, arc);
    this.noteGrowth(arc);
    return arc;
  }

  /**
   * Adds the arcs of a cluster's rows to the others on their lists. `counts` has a 0 for each cluster, before and
   * after.
   */
  private addArcs(from: number, rows: Int32Array, counts: Int32Array): void {
    const { candidates, taken } = this;
    const { length } = candidates;
    const { clusters, distances } = candidates.entries;
    const targets: number[] = [];
    // The rows lie far apart, so each is read only once.
    const ways = { to: new Int32Array(rows.length * length), growths: new Float64Array(rows.length * length) };
    for (let place = 0, way = 0; place < rows.length; place++) {
      const own = candidates.distanceOf(taken[rows[place]]);
      for (let offer = rows[place] * length, end = offer + length; offer < end; offer++, way++) {
        const to = clusters[offer];
        if (to !== from && counts[to]++ === 0) targets.push(to);
        ways.to[way] = to;
        ways.growths[way] = distances[offer] - own;
      }
    }
    // Each count becomes the place of that arc's next offer.
    const starts = [0];
    for (const [at, to] of targets.entries()) {
      starts.push(starts[at] + counts[to]);
      counts[to] = starts[at];
    }
    const keys = new Float64Array(starts[targets.length]);
    const items = new Int32Array(keys.length);
    for (let place = 0, way = 0; place < rows.length; place++)
      for (const own = taken[rows[place]], end = way + length; way < end; way++) {
        if (ways.to[way] === from) continue;
        keys[counts[ways.to[way]]] = ways.growths[way];
        items[counts[ways.to[way]]++] = own;
      }
    for (const [at, to] of targets.entries()) {
      counts[to] = 0;
      this.addArc(
        from,
        to,
        new Heap(keys.subarray(starts[at], starts[at + 1]), items.subarray(starts[at], starts[at + 1])),
      );
    }
  }
}

/** The rows with each label. */
export function membersOf(labels: Int32Array, count: number): Int32Array[] {
  const next = new Int32Array(count + 1);
  for (let row = 0; row < labels.length; row++) next[labels[row] + 1]++;
  for (let i = 0; i < count; i++) next[i + 1] += next[i];
  const rows = new Int32Array(labels.length);
  const members = Array.from({ length: count }, (_, i) => rows.subarray(next[i], next[i + 1]));
  for (let row = 0; row < labels.length; row++) rows[next[labels[row]]++] = row;
  return members;
}
