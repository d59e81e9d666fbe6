/**
 * The cheapest way to move rows between clusters until all loads are within bounds, by successive shortest paths.
 * The nodes are the clusters and one sink, which takes from each cluster a quota within its bounds. A path passes load
 * on from a node that has too much to one that has too little, and each of its arcs moves the row that minds it least.
 * The prices are the nodes' potentials, so each row stays in a cluster where its distance and price are least.
 */

import { sum } from '../../math/arrays.js';
import { Heap } from '../../math/heap.js';
import type { CancellationCheck } from '../../platform/cancellation.js';
import { type Bounds, ROUNDING } from './bounds.js';
import type { Arc, Holdings } from './holdings.js';

/** The nodes that are settled between two looks at the signal. */
const SLICE = 2 ** 15;
/** Prices that differ by less than this share of the largest are equal. */
const SAME_PRICE = 1e-10;
const REACH = 2;
const CENTERING_ROUNDS = 24;

export class Transport {
  private readonly sink: number;
  private readonly quotas: Float64Array;
  private readonly excess: Float64Array;
  private readonly negligible: number;
  /** In the search for paths: each node's distance, the node before it, and any arc from there with its growth. */
  private readonly reached: Float64Array;
  private readonly previous: Int32Array;
  private readonly through: (Arc | null)[];
  private readonly growths: Float64Array;
  private readonly queue: Heap = new Heap();

  /**
   * The sink has the last of the `prices`, which are changed. A path is kept while its rows cost up to `slack` more
   * than the first, which spares most searches among many rows.
   */
  constructor(
    private readonly holdings: Holdings,
    private readonly bounds: Bounds,
    private readonly prices: Float64Array,
    private readonly slack: number,
  ) {
    const { loads } = holdings;
    const sink = loads.length;
    this.sink = sink;
    this.quotas = quotasOf(loads, bounds, prices);
    this.excess = Float64Array.from([...loads.map((load, i) => load - this.quotas[i]), sum(this.quotas) - sum(loads)]);
    this.negligible = 4 * ROUNDING * sum(loads);
    this.reached = new Float64Array(sink + 1);
    this.previous = new Int32Array(sink + 1);
    this.through = new Array(sink + 1).fill(null);
    this.growths = new Float64Array(sink + 1);
  }

  /** Moves rows. If some excess can go nowhere, it gives how much, and the clusters that it can reach. */
  async solve(checkCancelled: CancellationCheck): Promise<{ excess: number; clusters: number[] } | null> {
    const { excess, negligible, sink } = this;
    for (let work = 0, wanted = sink; excess.some((own) => own > negligible); ) {
      const settled = this.search(wanted);
      const ends = settled.filter((node) => this.isShort(node));
      if (ends.length === 0)
        return {
          excess: sum(settled.map((node) => Math.max(0, excess[node]))),
          clusters: settled.filter((node) => node < sink),
        };
      // Paths that share an arc cannot all be used, so the next search goes only a little farther than this one paid.
      wanted = Math.ceil(REACH * ends.filter((end) => this.pass(end)).length) + 1;
      work += settled.length;
      if (work < SLICE) continue;
      work = 0;
      await checkCancelled();
    }
    return null;
  }

  /** Moves each price by a few `step`s toward the middle of those that give the same labels, so that few rows tie. */
  center(step: number): void {
    const { prices, quotas, bounds } = this;
    const { exits } = this.holdings;
    const entering = exits.map((): Arc[] => []);
    for (const { arcs } of exits) for (const arc of arcs) entering[arc.to].push(arc);
    for (let round = 0; round < CENTERING_ROUNDS; round++)
      for (const [i, { to, growths }] of exits.entries()) {
        if (quotas[i] > bounds.least[i] && quotas[i] < bounds.most[i]) continue;
        let high = prices[i] + step;
        let low = prices[i] - step;
        for (let place = 0; place < to.length; place++) high = Math.min(high, prices[to[place]] + growths[place]);
        for (const { from, place } of entering[i]) low = Math.max(low, prices[from] - exits[from].growths[place]);
        prices[i] = (low + high) / 2;
      }
  }

  private isShort(node: number): boolean {
    return this.excess[node] < -this.negligible / this.excess.length;
  }

  private reach(node: number, from: number, arc: Arc | null, growth: number): void {
    const { reached, prices } = this;
    const distance = reached[from] + Math.max(0, growth + prices[node] - prices[from]);
    if (!(distance < reached[node])) return;
    reached[node] = distance;
    this.previous[node] = from;
    this.through[node] = arc;
    this.growths[node] = growth;
    this.queue.push(distance, node);
  }

  /**
   * Dijkstra's search from all nodes with an excess to the nearest `wanted` that are short. It gives the nodes that it
   * has settled, and raises their prices so that each path costs nothing.
   */
  private search(wanted: number): number[] {
    const { queue, reached, prices, quotas, sink, excess } = this;
    const { least, most } = this.bounds;
    let short = 0;
    queue.size = 0;
    for (let node = 0; node <= sink; node++) {
      const isSource = excess[node] > this.negligible;
      reached[node] = isSource ? 0 : Number.POSITIVE_INFINITY;
      this.previous[node] = -1;
      if (isSource) queue.push(0, node);
      if (this.isShort(node)) short++;
    }
    short = Math.min(short, wanted);
    const settled: number[] = [];
    let farthest = 0;
    while (queue.size > 0) {
      const { key, item: node } = queue;
      queue.pop();
      if (key > reached[node]) continue;
      settled.push(node);
      if (this.isShort(node)) {
        farthest = key;
        if (--short === 0) break;
      }
      if (node === sink) {
        for (let i = 0; i < sink; i++) if (quotas[i] > least[i]) this.reach(i, sink, null, 0);
        continue;
      }
      const { arcs, to, growths } = this.holdings.exits[node];
      for (let place = 0, base = key - prices[node]; place < to.length; place++)
        if (base + growths[place] + prices[to[place]] < reached[to[place]])
          this.reach(to[place], node, arcs[place], growths[place]);
      if (quotas[node] < most[node]) this.reach(sink, node, null, 0);
    }
    for (const node of settled) prices[node] += Math.max(0, farthest - reached[node]);
    return settled;
  }

  /** What can pass into a node from the one before it, at no more than the slack. */
  private roomInto(node: number): number {
    const { quotas, previous } = this;
    const arc = this.through[node];
    if (arc)
      return this.holdings.exits[arc.from].growths[arc.place] <= this.growths[node] + this.slack
        ? this.holdings.roomOn(arc)
        : 0;
    return node === this.sink
      ? this.bounds.most[previous[node]] - quotas[previous[node]]
      : quotas[node] - this.bounds.least[node];
  }

  /**
   * Passes weight along the path to a node, again and again while other rows cost about the same. Says whether any has
   * passed.
   */
  private pass(end: number): boolean {
    const { excess, quotas, sink, previous, through } = this;
    const { least, most } = this.bounds;
    for (let hasPassed = false; ; hasPassed = true) {
      let amount = -excess[end];
      let source = end;
      for (; previous[source] >= 0 && amount > 0; source = previous[source])
        amount = Math.min(amount, this.roomInto(source));
      amount = Math.min(amount, excess[source]);
      if (!(amount > 0)) return hasPassed;
      for (let node = end; node !== source; node = previous[node]) {
        const arc = through[node];
        const from = previous[node];
        if (arc) this.holdings.move(arc, amount);
        else if (node === sink) quotas[from] = amount === this.roomInto(node) ? most[from] : quotas[from] + amount;
        else quotas[node] = amount === this.roomInto(node) ? least[node] : quotas[node] - amount;
      }
      excess[source] -= amount;
      excess[end] += amount;
    }
  }
}

/** For each cluster, 1 if it is dearer than the sink and so is full, −1 if it is cheaper and has its least, or 0. */
export function pressures(prices: Float64Array): Float64Array {
  const same = SAME_PRICE * prices.reduce((largest, price) => Math.max(largest, Math.abs(price)), 0);
  const premiums = prices.slice(0, -1).map((price) => price - prices[prices.length - 1]);
  return premiums.map((premium) => (Math.abs(premium) > same ? Math.sign(premium) : 0));
}

/** The loads that the prices call for. */
function quotasOf(loads: Float64Array, { least, most }: Bounds, prices: Float64Array): Float64Array {
  return pressures(prices).map((sign, i) => {
    if (sign > 0 && Number.isFinite(most[i])) return most[i];
    return sign < 0 ? least[i] : Math.min(most[i], Math.max(least[i], loads[i]));
  });
}
