/** A session's passes and its loop, all made of those of a `SparseBackend`. */

import { readerOf } from '../data/sparse/walk.js';
import { sum } from '../math/arrays.js';
import { tightnessOf } from './host-loop.js';
import {
  type IterationBatch,
  type IterationStats,
  type Loop,
  type LoopPlan,
  ROUNDING_STEPS,
  type Sphere,
  type Update,
} from './loop.js';
import { RULES } from './parts.js';
import {
  type Assignment,
  LEAST_MASS,
  MASS,
  objectiveOf,
  PAIRWISE,
  type Prototypes,
  type Recipe,
  type ReductionName,
  SCATTER,
  type Sums,
} from './passes.js';
import { FaultTolerant } from './recovery.js';
import { type ChosenSession, F32_EPSILON } from './session.js';
import type { ListOutputs, ListRecipe } from './short-lists.js';
import type { SparseBackend, SparseOutputs, SparseRequest } from './sparse.js';
import { MIDDLE } from './updates/sphere.js';

const NOTHING: Float64Array = new Float64Array(0);

/** A recipe with its list, which has one place under the hard rule, and otherwise all clusters unless it is short. */
function listed(recipe: Recipe, clusters: number): ListRecipe {
  const length = recipe.rule.name === 'hard' ? 1 : clusters;
  return { ...recipe, shortList: recipe.shortList ?? { length, nearest: length, probing: null } };
}

function emptyTallies({ rule }: Recipe, clusters: number): Float64Array[] {
  return Array.from({ length: RULES[rule.name].tallies }, () => new Float64Array(clusters));
}

/** What a cluster's moments are multiplied by to give its center, or 0 if it stays. A sphere's middle is at 0. */
function factorOf(mass: number, length: number, sphere: Sphere | undefined): number {
  if (!(mass > LEAST_MASS)) return 0;
  if (!sphere) return 1 / mass;
  return length >= MIDDLE * sphere.radius * mass ? sphere.radius / length : 0;
}

export class SparseSession extends FaultTolerant<SparseBackend, SparseRequest> implements ChosenSession {
  /** The back end whose centers are those of a loop, and that loop's plan. */
  private held: { backend: SparseBackend; plan: LoopPlan } | null = null;

  async sweep(recipe: Recipe, prototypes: Prototypes): Promise<Sums> {
    const moments = new Float64Array(prototypes.centers.length);
    const { tallies } = await this.tally(recipe, prototypes, moments);
    this.addFloor(moments, tallies[MASS]);
    return { tallies, moments };
  }

  /** A sweep whose moments stay on the back end, unless there is room for them. */
  tally(recipe: Recipe, prototypes: Prototypes, moments: Float64Array = NOTHING): Promise<Sums> {
    const { clusters, scalars } = prototypes;
    return this.withCenters(prototypes, async (backend) => {
      const tallies = emptyTallies(recipe, clusters);
      await backend.search(listed(recipe, clusters), scalars, { tallies });
      if (moments.length > 0) await backend.read('moments', moments);
      return { tallies, moments };
    });
  }

  /** Each row's label, and the tallies of a sweep. */
  partition(recipe: Recipe, prototypes: Prototypes): Promise<{ labels: Int32Array; sums: Sums }> {
    const { clusters, scalars } = prototypes;
    return this.withCenters(prototypes, async (backend) => {
      const into = { labels: new Int32Array(this.request.dataset.rows), tallies: emptyTallies(recipe, clusters) };
      await backend.search(listed(recipe, clusters), scalars, into);
      return { labels: into.labels, sums: { tallies: into.tallies, moments: NOTHING } };
    });
  }

  async assign(recipe: Recipe, prototypes: Prototypes, into: Assignment): Promise<void> {
    const { labels, totals, memberships, typicalities } = into;
    const { clusters } = prototypes;
    const { length } = listed(recipe, clusters).shortList;
    if (!memberships || length === clusters)
      await this.search(recipe, prototypes, { labels, totals, entries: { memberships } });
    else {
      const cells = this.request.dataset.rows * length;
      const entries = { clusters: new Int32Array(cells), memberships: this.floats(cells) };
      await this.search(recipe, prototypes, { labels, totals, entries });
      for (let at = 0; at < cells; at++)
        memberships[Math.floor(at / length) * clusters + entries.clusters[at]] = entries.memberships[at];
    }
    // Under the rules of sparse rows, any typicalities are the memberships.
    if (memberships) typicalities?.set(memberships);
  }

  searchLists(recipe: ListRecipe, prototypes: Prototypes, { sums, ...into }: ListOutputs): Promise<void> {
    if (sums) throw new Error('The sums of sparse rows come from a sweep.');
    return this.search(recipe, prototypes, into);
  }

  async pairwise(reduction: ReductionName, targets: Prototypes): Promise<ArrayLike<number>> {
    if (reduction !== 'nearest') throw new Error(`Sparse rows have no reduction '${reduction}'.`);
    const distances = this.floats(this.request.dataset.rows);
    await this.search(PAIRWISE, targets, { entries: { distances } });
    return distances;
  }

  /**
   * The loop of a plan whose update begins with the means, on `sphere` if the rows lie on one. The rest of the update
   * gets the tallies alone. Each batch overwrites `centers`, which may be those of the start.
   */
  loopOfMeans(plan: LoopPlan, sphere: Sphere | undefined, centers: Float64Array): Loop {
    let current = plan.start;
    const advance = async (backend: SparseBackend, iterations: number): Promise<IterationBatch> => {
      if (this.held?.backend !== backend || this.held.plan !== plan) await backend.write(current);
      this.held = { backend, plan };
      const steps: IterationStats[] = [];
      let prototypes = { ...current, centers: NOTHING };
      let converged = false;
      while (steps.length < iterations && !converged) {
        const sums = { tallies: emptyTallies(plan.recipe, current.clusters), moments: NOTHING };
        await backend.search(listed(plan.recipe, current.clusters), prototypes.scalars, sums);
        const { shift, hasSettled } = await moveCenters(backend, plan, sums, sphere);
        prototypes = (plan.update as Update).apply(prototypes, sums);
        steps.push({ objective: objectiveOf(sums), shift });
        converged = hasSettled;
      }
      await backend.read('centers', centers);
      this.addFloor(centers, new Float64Array(current.clusters).fill(1));
      current = { ...prototypes, centers };
      return { steps, converged, prototypes: current };
    };
    return { advance: (iterations) => this.attempt((backend) => advance(backend, iterations)) };
  }

  private search(recipe: Recipe, prototypes: Prototypes, into: SparseOutputs): Promise<void> {
    const { clusters, scalars } = prototypes;
    return this.withCenters(prototypes, (backend) => backend.search(listed(recipe, clusters), scalars, into));
  }

  private withCenters<Result>(
    prototypes: Prototypes,
    use: (backend: SparseBackend) => Promise<Result>,
  ): Promise<Result> {
    this.held = null;
    return this.attempt(async (backend) => {
      await backend.write(prototypes);
      return use(backend);
    });
  }

  private floats(length: number): Float32Array | Float64Array {
    return this.epsilon === F32_EPSILON ? new Float32Array(length) : new Float64Array(length);
  }

  /** Adds the rows' floor to each cluster's values, so many times. */
  private addFloor(values: Float64Array, times: Float64Array): void {
    const { dataset } = this.request;
    const { floor } = readerOf(dataset);
    for (let i = 0, at = 0; floor > 0 && i < times.length; i++)
      for (const end = at + dataset.features; at < end; at++) values[at] += floor * times[i];
  }
}

/** Moves the centers to the means of the latest sweep, and applies the plan's stop rule as `hostLoop` does. */
async function moveCenters(
  backend: SparseBackend,
  { threshold, tightRadius, minGain }: LoopPlan,
  sums: Sums,
  sphere: Sphere | undefined,
): Promise<{ shift: number; hasSettled: boolean }> {
  const masses = sums.tallies[MASS];
  const lengths = (await backend.momentLengths()).map(Math.sqrt);
  const factors = masses.map((mass, i) => factorOf(mass, lengths[i], sphere));
  const moves = await backend.move(factors);
  const shares = tightnessOf(sums, tightRadius);
  const isStill = (squared: number, i: number): boolean =>
    Math.sqrt(squared) - ROUNDING_STEPS * backend.epsilon * factors[i] * lengths[i] <=
    (threshold ?? 0) * (shares?.[i] ?? 1);
  const gain = sum(moves.map((squared, i) => masses[i] * squared)) / (sum(sums.tallies[SCATTER]) || 1);
  return {
    shift: Math.sqrt(moves.reduce((most, squared) => Math.max(most, squared))),
    hasSettled: threshold !== null && (moves.every(isStill) || (!!minGain && gain <= minGain)),
  };
}
