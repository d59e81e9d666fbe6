/**
 * Meets bounds with whole rows of unequal weights. What a cluster has too much or too little is passed along a chain of
 * neighbours, until one has room for it. Each link moves one row near their border, or swaps two.
 */

import { Heap } from '../../math/heap.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import { type Bounds, missOf } from './bounds.js';
import { membersOf } from './holdings.js';
import type { Pricing } from './pricing.js';

/** The rows on each side of a border that are tried: at first the nearest few, and more while bounds are missed. */
const TRIED: readonly number[] = [3, 8, 24, 64];
const FRUGAL_FROM = 24;
/** The most clusters that the search for one chain visits, and the most chains for each cluster and number of rows. */
const MOST = { visited: 64, chains: 12 };

/** The rows of each cluster that may be exchanged: those nearest to a border. */
const MEMBERS = 400;

/** A cluster that a row could join in place of its own, and what that would cost at the prices. */
interface Move {
  row: number;
  weight: number;
  to: number;
  distance: number;
  cost: number;
}

function movesOfRow({ candidates, prices, places: { labels, distances } }: Pricing, row: number): Move[] {
  const weight = candidates.weights[row];
  const moves = candidates.offersOf(row).map((offer) => {
    const to = candidates.clusterOf(offer);
    const distance = candidates.distanceOf(offer);
    return { row, weight, to, distance, cost: weight * (distance + prices[to] - distances[row] - prices[labels[row]]) };
  });
  return moves.filter(({ to }) => to !== labels[row]);
}

function borderMembers({ candidates, prices, places: { labels, distances } }: Pricing): Set<number>[] {
  return membersOf(labels, candidates.clusters).map((all, cluster) => {
    const rows = all.filter((row) => candidates.weights[row] > 0);
    const gaps = Float64Array.from(rows, (row) => {
      let least = Number.POSITIVE_INFINITY;
      for (const offer of candidates.offersOf(row)) {
        const to = candidates.clusterOf(offer);
        if (to !== cluster) least = Math.min(least, candidates.distanceOf(offer) + prices[to]);
      }
      return least - distances[row];
    });
    const members = new Set<number>();
    for (const nearest = new Heap(gaps, rows); nearest.size > 0 && members.size < MEMBERS; nearest.pop())
      members.add(nearest.item);
    return members;
  });
}

/** The end of a chain. */
interface Link {
  cluster: number;
  before: Link | null;
  moves: Move[];
  /** The weight that the cluster gains, and the chain's cost. */
  gain: number;
  cost: number;
  /** What the chain takes off the misses of the clusters before this one. */
  relief: number;
}

class Exchanges {
  /** For each cluster, the moves of its `members` to each neighbour, the cheapest first. */
  private readonly moves: (Map<number, Move[]> | null)[];

  constructor(
    private readonly pricing: Pricing,
    private readonly members: Set<number>[],
    private readonly bounds: Bounds,
    private readonly loads: Float64Array,
    private readonly tried: number,
  ) {
    this.moves = Array.from(loads, () => null);
  }

  /**
   * Makes the cheapest chain that halves a cluster's miss, or else the one that does most. Says whether there was any.
   */
  relieve(source: number, negligible: number): boolean {
    const miss = this.missWith(source, 0);
    const links: Link[] = [{ cluster: source, before: null, moves: [], gain: 0, cost: 0, relief: 0 }];
    const visited = new Set<number>();
    const queue = new Heap();
    let best = { link: links[0], relief: negligible };
    for (queue.push(0, 0); queue.size > 0 && visited.size < MOST.visited && best.relief < miss / 2; ) {
      const link = links[queue.item];
      queue.pop();
      if (visited.has(link.cluster)) continue;
      visited.add(link.cluster);
      const relief = link.relief + this.missWith(link.cluster, 0) - this.missWith(link.cluster, link.gain);
      if (relief > best.relief) best = { link, relief };
      for (const other of best.relief < miss / 2 ? this.movesOf(link.cluster).keys() : []) {
        const next = visited.has(other) ? null : this.extend(link, other, negligible);
        if (next) queue.push(next.cost, links.push(next) - 1);
      }
    }
    for (let link: Link | null = best.link; link; link = link.before) for (const move of link.moves) this.make(move);
    return best.link.before !== null;
  }

  private missWith(cluster: number, gain: number): number {
    return missOf(this.bounds, cluster, this.loads[cluster] + gain);
  }

  private movesOf(cluster: number): Map<number, Move[]> {
    const known = this.moves[cluster];
    if (known) return known;
    const moves = new Map<number, Move[]>();
    for (const row of this.members[cluster])
      for (const move of movesOfRow(this.pricing, row)) {
        if (!moves.has(move.to)) moves.set(move.to, []);
        moves.get(move.to)?.push(move);
      }
    for (const own of moves.values()) own.sort((a, b) => a.cost - b.cost).splice(this.tried);
    this.moves[cluster] = moves;
    return moves;
  }

  /** The link to a neighbour that leaves the least miss behind, and of those the cheapest. */
  private extend(link: Link, other: number, negligible: number): Link | null {
    const { cluster, gain } = link;
    const leaving = this.movesOf(cluster)
      .get(other)
      ?.filter(({ row }) => !link.moves.some((move) => move.row === row));
    const coming = [null, ...(this.movesOf(other).get(cluster) ?? [])];
    let best = {
      miss: this.missWith(cluster, gain),
      cost: Number.NEGATIVE_INFINITY,
      passed: 0,
      moves: [] as (Move | null)[],
    };
    for (const out of [null, ...(leaving ?? [])])
      for (const back of coming) {
        const passed = (out?.weight ?? 0) - (back?.weight ?? 0);
        const miss = this.missWith(cluster, gain - passed);
        const cost = (out?.cost ?? 0) + (back?.cost ?? 0);
        // Passing on more than is needed may be cheaper, but can leave the chain no end.
        const surplus = this.tried < FRUGAL_FROM ? 0 : Math.abs(passed) - Math.abs(best.passed);
        if (miss < best.miss - negligible || (miss <= best.miss && (surplus || cost - best.cost) < 0))
          best = { miss, cost, passed, moves: [out, back] };
      }
    const relief = link.relief + this.missWith(cluster, 0) - best.miss;
    if (best.passed === 0 || relief <= negligible) return null;
    const moves = best.moves.filter((move) => move !== null);
    return { cluster: other, before: link, moves, gain: best.passed, cost: link.cost + Math.max(0, best.cost), relief };
  }

  private make({ row, weight, to, distance }: Move): void {
    const { labels, distances } = this.pricing.places;
    const from = labels[row];
    this.loads[from] -= weight;
    this.loads[to] += weight;
    this.members[from].delete(row);
    this.members[to].add(row);
    this.moves[from] = null;
    this.moves[to] = null;
    labels[row] = to;
    distances[row] = distance;
  }
}

export function loadsOf(labels: Int32Array, weights: Float64Array, clusters: number): Float64Array {
  const loads = new Float64Array(clusters);
  for (let row = 0; row < labels.length; row++) loads[labels[row]] += weights[row];
  return loads;
}

/** Changes an allotment's labels until the loads miss their bounds by no more than `negligible`, or nothing helps. */
export async function exchangeRows(
  pricing: Pricing,
  bounds: Bounds,
  negligible: number,
  checkCancelled: CancellationCheck,
): Promise<void> {
  const loads = loadsOf(pricing.places.labels, pricing.candidates.weights, bounds.least.length);
  let members: Set<number>[] | undefined;
  const misses = (i: number): boolean => missOf(bounds, i, loads[i]) > negligible;
  for (const tried of TRIED) {
    let missing = [...loads.keys()].filter(misses);
    if (missing.length === 0) return;
    members ??= borderMembers(pricing);
    const exchanges = new Exchanges(pricing, members, bounds, loads, tried);
    for (let chains = 0; chains < MOST.chains && missing.length > 0; chains++) {
      const relieved: number[] = [];
      for (const source of missing) {
        if (misses(source) && exchanges.relieve(source, negligible)) relieved.push(source);
        await checkCancelled();
      }
      missing = relieved.length > 0 ? [...loads.keys()].filter(misses) : [];
    }
  }
}
