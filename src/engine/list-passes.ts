/** A session's usual passes for recipes with short lists, all made of its one pass `searchLists`. */

import { RULES } from './parts.js';
import { type Assignment, PAIRWISE, type Prototypes, type Recipe, type Sums } from './passes.js';
import { F32_EPSILON, type Session } from './session.js';
import { emptySums, type ListEntries, type ListRecipe } from './short-lists.js';

const NEAREST: ListRecipe = { ...PAIRWISE, shortList: { length: 1, nearest: 1, probing: null } };

/** Whether a row's label is its nearest center, whatever else the rule does. */
function isByDistance({ distance, rule, shortList }: Recipe): boolean {
  return distance === 'euclidean' && !shortList?.isPriced && (rule.name === 'hard' || rule.name === 'fuzzy');
}

export class ListPasses {
  /** The labels of the latest sweep, if it was exact. The labelling of a fit's own rows then takes no second search. */
  private latest: { key: string; values: Float32Array; labels: Int32Array; totals?: Float32Array } | null = null;

  constructor(
    private readonly session: Pick<Session, 'searchLists' | 'epsilon'>,
    private readonly rows: number,
  ) {}

  async sweep(recipe: ListRecipe, prototypes: Prototypes): Promise<Sums> {
    const sums = emptySums(prototypes);
    this.latest = null;
    const isKept = recipe.shortList.probing === null && this.session.epsilon === F32_EPSILON;
    const labels = isKept ? new Int32Array(this.rows) : undefined;
    const totals = isKept && RULES[recipe.rule.name].typical ? new Float32Array(this.rows) : undefined;
    await this.session.searchLists(recipe, prototypes, { sums, labels, totals });
    if (labels)
      this.latest = { key: keyOf(recipe, prototypes), values: Float32Array.from(prototypes.centers), labels, totals };
    return sums;
  }

  /** Fills an assignment from the latest sweep, and says whether that had all of it. */
  recall(recipe: Recipe, prototypes: Prototypes, into: Assignment): boolean {
    const { latest } = this;
    const { centers } = prototypes;
    this.latest = null;
    if (!latest || into.memberships || latest.key !== keyOf(recipe, prototypes)) return false;
    if (!latest.values.every((value, at) => value === Math.fround(centers[at]))) return false;
    into.labels.set(latest.labels);
    if (latest.totals) into.totals?.set(latest.totals);
    return true;
  }

  async assign(recipe: ListRecipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    const { labels, totals, memberships, typicalities } = into;
    if (!memberships)
      return this.session.searchLists(isByDistance(recipe) ? NEAREST : recipe, prototypes, { labels, totals });
    const { length } = recipe.shortList;
    const entries = this.emptyEntries(length);
    await this.session.searchLists(recipe, prototypes, { labels, totals, entries });
    for (let at = 0; at < entries.clusters.length; at++)
      memberships[Math.floor(at / length) * prototypes.clusters + entries.clusters[at]] = entries.memberships[at];
    // The only rule with short lists and typicalities is that of noise, where they are the memberships.
    typicalities?.set(memberships);
  }

  /** Each row's squared distance from the nearest target. */
  async nearest(targets: Prototypes): Promise<ArrayLike<number>> {
    const entries = this.emptyEntries(1);
    await this.session.searchLists(NEAREST, targets, { entries });
    return entries.distances;
  }

  private emptyEntries(length: number): Required<ListEntries> {
    const Floats = this.session.epsilon === F32_EPSILON ? Float32Array : Float64Array;
    const cells = this.rows * length;
    return { clusters: new Int32Array(cells), distances: new Floats(cells), memberships: new Floats(cells) };
  }
}

/** All but the centers that decides the labels. */
function keyOf(recipe: Recipe, { clusters, scalars }: Prototypes): string {
  const rule = [recipe.rule, recipe.shortList?.nearest, scalars.map((own) => Array.from(own, Math.fround))];
  return JSON.stringify([clusters, isByDistance(recipe) || rule]);
}
