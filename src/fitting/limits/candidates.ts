/**
 * The clusters that each row may join: its short list from a back end, and for a few rows some more. An offer is one
 * pair of a row and such a cluster. The offers of the lists come first, in their order.
 */

import type { ListEntries } from '../../engine/short-lists.js';

export class Candidates {
  /** The further offers. Those of one row are linked, from its latest back to 0. */
  private readonly further: Record<'rows' | 'clusters' | 'distances' | 'earlier', number[]> = {
    rows: [],
    clusters: [],
    distances: [],
    earlier: [],
  };
  private readonly latest: Int32Array;
  private readonly listed: number;
  /** The rows that may not move, with their clusters. */
  readonly pinned: Map<number, number> = new Map();

  constructor(
    readonly entries: ListEntries,
    readonly length: number,
    readonly weights: Float64Array,
    readonly clusters: number,
  ) {
    this.latest = new Int32Array(weights.length);
    this.listed = weights.length * length;
  }

  rowOf(offer: number): number {
    return offer < this.listed ? Math.floor(offer / this.length) : this.further.rows[offer - this.listed];
  }

  clusterOf(offer: number): number {
    return offer < this.listed ? this.entries.clusters[offer] : this.further.clusters[offer - this.listed];
  }

  distanceOf(offer: number): number {
    return offer < this.listed ? this.entries.distances[offer] : this.further.distances[offer - this.listed];
  }

  /** The offer of a row after another, or 0 if there is none. Its first is row × length. */
  next(row: number, offer: number): number {
    if (offer + 1 < (row + 1) * this.length) return offer + 1;
    return offer < this.listed ? this.latest[row] : this.further.earlier[offer - this.listed];
  }

  offersOf(row: number): number[] {
    const offers = [row * this.length];
    for (let offer = this.next(row, offers[0]); offer > 0; offer = this.next(row, offer)) offers.push(offer);
    return offers;
  }

  /** The offers that are on no list, each with its row. */
  furtherOffers(): [offer: number, row: number][] {
    return this.further.rows.map((row, at) => [this.listed + at, row]);
  }

  /** A row's offer of a cluster, or −1. */
  offerOf(row: number, cluster: number): number {
    let offer = row * this.length;
    do {
      if (this.clusterOf(offer) === cluster) return offer;
      offer = this.next(row, offer);
    } while (offer > 0);
    return -1;
  }

  /** Says whether the offer is new. */
  add(row: number, cluster: number, distance: number): boolean {
    if (this.offerOf(row, cluster) >= 0) return false;
    const { rows, clusters, distances, earlier } = this.further;
    earlier.push(this.latest[row]);
    this.latest[row] = this.listed + rows.length;
    rows.push(row);
    clusters.push(cluster);
    distances.push(distance);
    return true;
  }

  /** Each row's cheapest offer at some prices, or the one that it is pinned to. */
  cheapest(prices: Float64Array): Int32Array {
    const { length, latest } = this;
    const { clusters, distances } = this.entries;
    const taken = new Int32Array(latest.length);
    for (let row = 0, at = 0; row < taken.length; row++) {
      let best = at;
      let least = Number.POSITIVE_INFINITY;
      for (const end = at + length; at < end; at++) {
        const cost = distances[at] + prices[clusters[at]];
        if (cost >= least) continue;
        least = cost;
        best = at;
      }
      for (let offer = latest[row] && this.next(row, at - 1); offer > 0; offer = this.next(row, offer)) {
        const cost = this.distanceOf(offer) + prices[this.clusterOf(offer)];
        if (cost >= least) continue;
        least = cost;
        best = offer;
      }
      taken[row] = best;
    }
    for (const [row, cluster] of this.pinned) taken[row] = this.offerOf(row, cluster);
    return taken;
  }
}
