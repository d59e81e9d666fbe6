/**
 * Sweeps under limits on size. Each finds the prices that hold the labels to the limits, and adds up the rows at those.
 */

import type { Dataset } from '../../data/dataset.js';
import { factors } from '../../data/frame.js';
import { readRowsAt } from '../../data/rows-at.js';
import type { LoopPlan } from '../../engine/loop.js';
import { COST, MASS, type Prototypes, type Recipe, SCATTER, type Sums } from '../../engine/passes.js';
import type { BackendName, Sweeper } from '../../engine/session.js';
import { dot } from '../../math/arrays.js';
import { withPrices } from '../../model/nearest.js';
import { clusterPrices, Pricing, type PricingPlace } from './pricing.js';

/** The share by which the cost of a sweep's allotment may exceed the least. */
const TOLERANCE = 1e-3;
/** The steps that may fail to shrink before each halving, and the most halvings. */
const DAMPING = { patience: 2, halvings: 4 };
const DUST = 1e-6;

/** The prices that were last found for some centers. A run that goes on from those centers goes on from them too. */
export type KnownPrices = WeakMap<Float64Array, Float64Array>;

/** Turns the sums of the rows in their first listed clusters into those of an allotment. */
async function movedSums(dataset: Dataset, pricing: Pricing, rowWeights: Float64Array): Promise<Sums> {
  const { entries, length, weights } = pricing.candidates;
  const { centers } = pricing.prototypes;
  const { labels, distances, splits } = pricing.places;
  const { tallies, moments } = structuredClone(pricing.sums as Sums);
  const { offset } = dataset.frame;
  const factor = factors(dataset.frame);
  const moved = [...splits.keys()].filter((row) => labels[row] === entries.clusters[row * length]);
  for (let row = 0; row < labels.length; row++) if (labels[row] !== entries.clusters[row * length]) moved.push(row);
  moved.sort((a, b) => a - b);
  function add(values: ArrayLike<number>, cluster: number, weight: number, distance: number): void {
    tallies[MASS][cluster] += weight;
    tallies[SCATTER][cluster] += weight * distance;
    tallies[COST][cluster] += weight * distance;
    for (let j = 0, own = cluster * values.length; j < values.length; j++, own++)
      moments[own] += weight * (Number.isNaN(values[j]) ? centers[own] : (values[j] - offset[j]) * factor[j]);
  }
  await readRowsAt(dataset, moved, (values, at) => {
    const row = moved[at];
    add(values, entries.clusters[row * length], -rowWeights[row], entries.distances[row * length]);
    const parts = splits.get(row);
    if (!parts) add(values, labels[row], rowWeights[row], distances[row]);
    for (const { cluster, amount, distance } of parts ?? [])
      add(values, cluster, (rowWeights[row] * amount) / weights[row], distance);
  });
  // What rounding leaves of a cluster whose rows have all moved is no mass.
  const dust = DUST * dataset.unitWeight;
  return {
    tallies: tallies.with(
      MASS,
      tallies[MASS].map((mass) => (mass > dust ? mass : 0)),
    ),
    moments,
  };
}

/**
 * Soft centers and the prices of hard labels have no objective in common, and can circle for ever. So the steps are
 * halved whenever they have stopped shrinking, and end after a few halvings.
 */
class Damping {
  private least: number = Number.POSITIVE_INFINITY;
  private stalled: number = 0;

  /** Sums that lead the centers only a part of the way to their means. */
  apply({ centers }: Prototypes, { tallies, moments }: Sums): Sums {
    const features = centers.length / tallies[MASS].length;
    const pulls = moments.map((moment, at) => moment - centers[at] * tallies[MASS][Math.floor(at / features)]);
    const pull = dot(pulls, pulls);
    if (!(pull < this.least)) this.stalled++;
    this.least = Math.min(this.least, pull);
    const halvings = Math.floor(this.stalled / DAMPING.patience);
    const share = halvings > DAMPING.halvings ? 0 : 2 ** -halvings;
    return { tallies, moments: moments.map((moment, at) => moment - (1 - share) * pulls[at]) };
  }
}

export class LimitedSweeper implements Sweeper {
  /** The allotment of the latest sweep. */
  private latest: Pricing | undefined;
  private prices: Float64Array;
  private damping: Damping = new Damping();

  /** `rowWeights` are the rows' weights in the sums. Those of the `place` count toward the limits. */
  constructor(
    readonly place: PricingPlace,
    private readonly rowWeights: Float64Array,
    private readonly known: KnownPrices,
    private readonly nearest: number | undefined,
  ) {
    this.prices = new Float64Array(place.bounds.least.length + 1);
  }

  get backend(): BackendName {
    return this.place.session.backend;
  }

  get epsilon(): number {
    return this.place.session.epsilon;
  }

  /** The loop is the host's. A run begins here. */
  async loop({ start }: LoopPlan): Promise<null> {
    this.prices = this.known.get(start.centers) ?? new Float64Array(this.prices.length);
    this.damping = new Damping();
    return null;
  }

  /** The allotment to some centers. That of the latest sweep is not made again. */
  async priceAt(recipe: Recipe, prototypes: Prototypes): Promise<Pricing> {
    const { centers } = prototypes;
    if (this.latest?.prototypes.centers === centers && (this.latest.sums || recipe.rule.name !== 'hard'))
      return this.latest;
    this.latest = undefined;
    const pricing = await Pricing.from(this.place, recipe, prototypes, this.known.get(centers) ?? this.prices);
    await pricing.solve(TOLERANCE);
    this.prices = pricing.prices;
    this.known.set(centers, pricing.prices);
    this.latest = pricing;
    return pricing;
  }

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const { session, dataset } = this.place;
    const priced = await this.priceAt(recipe, prototypes);
    if (recipe.rule.name === 'hard') return movedSums(dataset, priced, this.rowWeights);
    const scalars = [...prototypes.scalars, clusterPrices(priced.prices)];
    const sums = await session.sweep(withPrices(recipe, prototypes.clusters, this.nearest), { ...prototypes, scalars });
    return this.damping.apply(prototypes, sums);
  }
}
