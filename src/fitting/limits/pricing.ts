/**
 * The cheapest assignment of rows to given centers within bounds, and the prices that lead to it. A back end lists each
 * row's cheapest few clusters. The host moves the rows near the borders, and has the back end look for further
 * clusters where those on the lists are full, or where the new prices may have made others cheaper.
 */

import type { Dataset } from '../../data/dataset.js';
import { pickRows } from '../../data/subsets.js';
import { type Prototypes, pointPrototypes, type Recipe, type Sums } from '../../engine/passes.js';
import { F32_EPSILON, type Session } from '../../engine/session.js';
import { emptySums, type ListEntries, type ListRecipe } from '../../engine/short-lists.js';
import { dot, sum } from '../../math/arrays.js';
import { Heap } from '../../math/heap.js';
import { median } from '../../math/vectors.js';
import { type Bounds, ROUNDING } from './bounds.js';
import { Candidates } from './candidates.js';
import { Holdings, type Places } from './holdings.js';
import { Transport } from './transport.js';

/** A list has so many clusters, more while all lists have few cells, and fewer on very many rows. */
const LISTS = { length: 6, cells: 2 ** 15, longest: 64, shortest: 4, manyRows: 2 ** 18 };
/** The most times that rows move again after a look at all clusters. */
const MOST_PROBES = 24;
/** The rows that a cluster is offered to at once: at least, for each that is stuck, and as a share of its own. */
const OFFERED = { least: 8, perExcess: 2, share: 1 / 8 };
/** The rows for each cluster from which paths have a slack. */
const SLACK_FROM = 32;

/** Some rows on a back end, with their weights and the bounds on the clusters' loads. */
export interface PricingPlace {
  dataset: Dataset;
  session: Session;
  weights: Float64Array;
  bounds: Bounds;
}

/** The prices as a pass takes them. Their median is 0, so that a few large ones cost the others no digits. */
export function clusterPrices(prices: Float64Array): Float64Array {
  const own = prices.subarray(0, -1);
  const usual = median(own.slice());
  return own.map((price) => price - usual);
}

/** The two cheapest of some clusters for each row, or the only one. */
interface Probe extends ListEntries {
  length: number;
}

function listing(recipe: Recipe, length: number): ListRecipe {
  return { ...recipe, rule: { name: 'hard' }, shortList: { length, nearest: 1, probing: null, isPriced: true } };
}

function emptyEntries({ session, dataset }: PricingPlace, length: number): ListEntries {
  const Floats = session.epsilon === F32_EPSILON ? Float32Array : Float64Array;
  return { clusters: new Int32Array(dataset.rows * length), distances: new Floats(dataset.rows * length) };
}

export class Pricing {
  /** Where the rows are, after `solve`. */
  places: Places;
  private holdings: Holdings;
  private transport: Transport | undefined;
  private readonly listedAt: Float64Array;
  private latest: { prices: Float64Array; probe: Probe } | undefined;

  private constructor(
    private readonly place: PricingPlace,
    private readonly recipe: Recipe,
    readonly prototypes: Prototypes,
    readonly candidates: Candidates,
    /** One for each cluster, and then the sink's. */
    readonly prices: Float64Array,
    /** Under the hard rule, the sums of a sweep in which each row is in the first cluster of its list. */
    readonly sums: Sums | undefined,
  ) {
    this.listedAt = prices.slice();
    this.holdings = new Holdings(candidates, prices);
    this.places = this.holdings.places();
  }

  /** Lists the rows at some prices. */
  static async from(
    place: PricingPlace,
    recipe: Recipe,
    prototypes: Prototypes,
    start: Float64Array,
  ): Promise<Pricing> {
    const { rows } = place.dataset;
    const { clusters } = prototypes;
    const short = rows > LISTS.manyRows ? LISTS.shortest : LISTS.length;
    const length = Math.min(clusters, Math.max(short, Math.min(LISTS.longest, Math.floor(LISTS.cells / rows))));
    const entries = emptyEntries(place, length);
    const sums = recipe.rule.name === 'hard' ? emptySums(prototypes) : undefined;
    await place.session.searchLists(
      listing(recipe, length),
      { ...prototypes, scalars: [clusterPrices(start)] },
      { entries, sums },
    );
    return new Pricing(
      place,
      recipe,
      prototypes,
      new Candidates(entries, length, place.weights, clusters),
      start.slice(),
      sums,
    );
  }

  /** Σ weight · distance. */
  get cost(): number {
    return dot(this.place.weights, this.places.distances);
  }

  /** Meets the bounds at a cost within the share `tolerance` of the least. */
  async solve(tolerance: number, bounds: Bounds = this.place.bounds): Promise<void> {
    const { prices, prototypes, place } = this;
    const { dataset, weights } = place;
    const total = sum(weights);
    const all = [...bounds.most.keys()];
    const rowsEach = dataset.rows / prototypes.clusters;
    const slack = rowsEach < SLACK_FROM ? 0 : (tolerance * this.cost) / total;
    for (let round = 0, probes = 0; ; round++) {
      if (this.transport) this.holdings.settle(prices, slack + (ROUNDING * this.cost) / total);
      this.transport = new Transport(this.holdings, bounds, prices, slack);
      const stuck = await this.transport.solve(dataset.checkCancelled);
      this.places = this.holdings.places();
      if (stuck) {
        const isStuck = new Set(stuck.clusters);
        const others = all.filter((i) => !isStuck.has(i));
        const leaving = Math.min((stuck.excess * dataset.rows) / total, (1 + round / 4) * OFFERED.share * rowsEach);
        const most = OFFERED.perExcess * leaving + OFFERED.least;
        if (others.length === 0 || !this.offer(await this.probe(others), most, (label) => isStuck.has(label))) return;
      } else {
        const allowed = tolerance * this.cost;
        if (probes === MOST_PROBES || this.regretBeyondLists() <= allowed) return;
        const probe = await this.probeAll();
        if (this.regretBy(probe) <= allowed) return;
        if (!this.offer(probe, 2 ** probes++ * (OFFERED.share * rowsEach + OFFERED.least), () => true)) return;
      }
    }
  }

  /** Holds some rows in a cluster each, from the next `solve` on. */
  pin(rows: ReadonlyMap<number, number>): void {
    for (const [row, cluster] of rows) this.candidates.pinned.set(row, cluster);
    this.holdings = new Holdings(this.candidates, this.prices);
  }

  /** See `Transport.center`. */
  center(step: number): void {
    this.transport?.center(step);
  }

  /** Each row's two cheapest clusters at the present prices. */
  async probeAll(): Promise<Probe> {
    const { prices } = this;
    if (!this.latest?.prices.every((price, i) => price === prices[i]))
      this.latest = { prices: prices.slice(), probe: await this.probe([...prices.keys()].slice(0, -1)) };
    return this.latest.probe;
  }

  private async probe(among: readonly number[]): Promise<Probe> {
    const { prototypes, place } = this;
    const { values } = pickRows(
      { rows: prototypes.clusters, features: place.dataset.features, values: prototypes.centers },
      among,
    );
    const usual = clusterPrices(this.prices);
    const targets = { ...pointPrototypes(values, among.length), scalars: [Float64Array.from(among, (i) => usual[i])] };
    const length = Math.min(among.length, 2);
    const entries = emptyEntries(place, length);
    await place.session.searchLists(listing(this.recipe, length), targets, { entries });
    for (let at = 0; at < entries.clusters.length; at++) entries.clusters[at] = among[entries.clusters[at]];
    return { ...entries, length };
  }

  /**
   * Offers each cluster of a probe to the `most` rows that it suits best, of those with some labels. Says whether any
   * is new.
   */
  private offer(
    { clusters, distances: offered, length }: Probe,
    most: number,
    mayLeave: (label: number) => boolean,
  ): boolean {
    const { candidates, prices } = this;
    const { labels, distances } = this.places;
    /** The row that would save least comes first. */
    const kept = Array.from(prices, () => new Heap());
    for (let at = 0; at < clusters.length; at++) {
      const row = Math.floor(at / length);
      const own = kept[clusters[at]];
      const saving = distances[row] + prices[labels[row]] - offered[at];
      if (clusters[at] === labels[row] || (own.size >= most && saving <= own.key)) continue;
      if (!mayLeave(labels[row]) || candidates.weights[row] === 0 || candidates.offerOf(row, clusters[at]) >= 0)
        continue;
      if (own.size >= most) own.pop();
      own.push(saving, at);
    }
    let hasNew = false;
    for (const [cluster, own] of kept.entries())
      for (; own.size > 0; own.pop())
        if (this.holdings.offer(Math.floor(own.item / length), cluster, offered[own.item])) hasNew = true;
    return hasNew;
  }

  /**
   * What the rows would save at the prices, if each could have the cost that `costOf` gives. No allotment saves more.
   */
  private regret(costOf: (row: number) => number): number {
    const { prices } = this;
    const { weights, pinned } = this.candidates;
    const { labels, distances } = this.places;
    let regret = 0;
    for (let row = 0; row < labels.length; row++) {
      const saving = distances[row] + prices[labels[row]] - costOf(row);
      if (saving > 0 && !pinned.has(row)) regret += weights[row] * saving;
    }
    return regret;
  }

  private regretBy({ clusters, distances, length }: Probe): number {
    return this.regret((row) => distances[row * length] + this.prices[clusters[row * length]]);
  }

  /** A cluster that is not on a row's list cost no less than the last one that is. */
  private regretBeyondLists(): number {
    const { listedAt, prices } = this;
    const { entries, length, clusters } = this.candidates;
    if (length === clusters) return 0;
    const rise = listedAt
      .slice(0, -1)
      .reduce((least, price, i) => Math.min(least, prices[i] - price), Number.POSITIVE_INFINITY);
    return this.regret(
      (row) => entries.distances[(row + 1) * length - 1] + listedAt[entries.clusters[(row + 1) * length - 1]] + rise,
    );
  }
}
