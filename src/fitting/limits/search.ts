/**
 * The search under limits on size. It runs the algorithm's own method again, with sweeps that keep to the limits: on
 * ever larger samples, and then on all rows.
 */

import { openSession } from '../../backends/open.js';
import type { Dataset } from '../../data/dataset.js';
import { rowWeights } from '../../data/row-weights.js';
import { DISTANCES } from '../../engine/parts.js';
import { COST, MASS, type Prototypes, pointPrototypes } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import type { Session } from '../../engine/session.js';
import { createRandom } from '../../math/random.js';
import { withNearest } from '../../model/nearest.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { datasetOf } from '../../rows/host-points.js';
import { drawUniform } from '../../rows/sample.js';
import type { FitContext } from '../context.js';
import { fromSeeds, type Method, type Solution } from '../search/method.js';
import type { Solved } from '../search/solved.js';
import { Solver } from '../search/solver.js';
import type { SearchSpace } from '../search/space.js';
import { boundsOf, missOf, ROUNDING, scaledBounds, withoutOverweight } from './bounds.js';
import { type Demand, repair } from './repair.js';
import { startsFrom } from './starts.js';
import { type KnownPrices, LimitedSweeper } from './sweeper.js';

/**
 * The first sample has so many rows at least, and for each cluster. Each is so many times the last, up to some values.
 */
const SAMPLES = { least: 4096, perCluster: 64, growth: 8, values: 2 ** 24 };
/** A sample repays its runs if the data has so many times its rows. */
const SAMPLED_FROM = 3;
/** From so many rows × clusters, runs stop at this many times the gain of a fit without limits. */
const LARGE = { pairs: 2 ** 18, gain: 8 };

/** The same rule without memberships. */
function hardRecipe({ recipe }: Run): Run['recipe'] {
  return { distance: recipe.distance, rule: { name: 'hard' }, sums: recipe.sums };
}

function withCost(run: Run, cost: number): Run {
  const { tallies } = run.sums;
  return {
    ...run,
    sums: {
      ...run.sums,
      tallies: tallies.with(
        COST,
        tallies[COST].map((_, i) => (i === 0 ? cost : 0)),
      ),
    },
  };
}

class LimitedSearch {
  private readonly context: FitContext;
  private readonly known: KnownPrices = new WeakMap();
  readonly minGain: number;

  constructor(
    given: FitContext,
    private readonly space: SearchSpace,
    private readonly demand: Demand,
  ) {
    // The prices make the objective too rough to extrapolate.
    this.context = { ...given, search: { ...given.search, extrapolates: false } };
    const isLarge = given.data.dataset.rows * demand.bounds.most.length >= LARGE.pairs;
    this.minGain = isLarge && given.search.isLocal ? LARGE.gain * given.finalGain : 0;
  }

  /** A solver for each sample. */
  async *onSamples(): AsyncIterable<Solver> {
    const { data, search, settings, execution, warnings } = this.context;
    const { dataset: all } = data;
    const clusters = this.demand.bounds.most.length;
    const random = createRandom(settings.seed + 4);
    const most = search.isLocal ? Math.min(all.rows / SAMPLED_FROM, SAMPLES.values / all.features) : 0;
    for (let size = Math.max(SAMPLES.least, SAMPLES.perCluster * clusters); size <= most; size *= SAMPLES.growth) {
      const sample = await drawUniform(all, size, random);
      // Each row weighs as often as it was drawn, so that the bounds can be whole numbers, and no row is split.
      const weights = sample.weights.map((weight) => Math.round((weight * size) / all.totalWeight));
      const dataset = await datasetOf({ ...sample, weights, hasMissing: all.hasMissing }, all.checkCancelled);
      const session = await openSession(dataset, clusters, execution, warnings);
      try {
        yield this.solverOn(dataset, session);
      } finally {
        await session.close();
      }
    }
  }

  onAllRows(): Solver {
    return this.solverOn(this.context.data.dataset, this.space.session as Session);
  }

  private solverOn(dataset: Dataset, session: Session): Solver {
    const { context, demand } = this;
    const { dataset: all } = context.data;
    const isAll = dataset === all;
    const own = isAll ? demand.weights : rowWeights(dataset);
    const share = dataset.totalWeight / all.totalWeight;
    const { least, most } = scaledBounds(demand.bounds, share * dataset.weightUnit);
    const whole = scaledBounds({ least: least.map(Math.floor), most: most.map(Math.ceil) }, 1 / dataset.weightUnit);
    const [weights, bounds] = withoutOverweight(own, isAll ? demand.bounds : whole, demand.isBalanced);
    const sweeper = new LimitedSweeper(
      { dataset, session, weights, bounds },
      own,
      this.known,
      context.settings.nearest,
    );
    const space = { ...this.space, sweeper, weightUnit: 1 / share, splitsGroups: true };
    const minGain = isAll ? this.minGain : (LARGE.gain * context.search.effort.finalGain) / 2;
    return new Solver(context, space, bounds.most.length, { phase: isAll ? 'iterating' : 'searching', minGain });
  }
}

/** The weight of the rows that are nearest to each of a run's centers. */
async function loadsAt({ sweeper }: SearchSpace, run: Run): Promise<Float64Array> {
  const { centers, clusters } = run.prototypes;
  const sums =
    run.recipe.rule.name === 'hard'
      ? run.sums
      : await sweeper.sweep(withNearest(hardRecipe(run), clusters), pointPrototypes(centers, clusters));
  return sums.tallies[MASS];
}

/** Soft centers find their way into a crowded group more surely from hard ones. */
async function searchFrom(
  starts: Prototypes[],
  solver: Solver,
  method: Method,
  plain: Solution | null,
): Promise<Solution> {
  const first = solver.with({ starts: async () => starts });
  if (!plain || plain.run.recipe.rule.name === 'hard') return method.search(first);
  const { run } = await fromSeeds((own, start) => ({ recipe: hardRecipe(plain.run), update: own.mean, start })).search(
    first,
  );
  return method.search(solver.with({ starts: async () => [run.prototypes] }));
}

/** The solution within the limits. It starts from the one without them, unless the centers were given. */
export async function withinLimits(
  context: FitContext,
  space: SearchSpace,
  method: Method,
  unlimited: Solved | null,
): Promise<Solved> {
  const limits = context.limits as SizeOptions;
  const { clusters } = unlimited ?? context.data;
  const plain = unlimited?.solution ?? null;
  const { dataset } = context.data;
  const demand = {
    weights: rowWeights(dataset),
    bounds: boundsOf(limits, dataset, clusters),
    isBalanced: limits.balanced === true,
  };
  const search = new LimitedSearch(context, space, demand);
  const onAll = search.onAllRows();
  const loads = plain && (await loadsAt(space, plain.run));
  const isMet = loads?.every((load, i) => missOf(demand.bounds, i, load) <= ROUNDING * dataset.totalWeight);
  let solution = isMet ? plain : null;
  if (!solution) {
    const starts = await (plain && loads
      ? startsFrom(context, plain.run.prototypes, loads, demand.bounds)
      : space.starts(clusters));
    const advance = (solver: Solver, found: Solution | null): Promise<Solution> =>
      found
        ? method.refine(solver.with({ starts: async () => [found.seeds] }), found)
        : searchFrom(starts, solver, method, plain);
    for await (const solver of search.onSamples()) solution = await advance(solver, solution);
    solution = await advance(onAll, solution);
  }

  const { run, details, warnings = [] } = solution;
  const sweeper = onAll.space.sweeper as LimitedSweeper;
  const repaired = await repair(sweeper.place, demand, await sweeper.priceAt(run.recipe, run.prototypes));
  const stored = await space.store(run.prototypes);
  const unit = space.squaredUnit ** (DISTANCES[run.recipe.distance].power / 2);
  const prices = repaired.limits.prices.map((price) => price * unit);
  // Rounding decides where a row on a border goes, and the limits must hold either way.
  const isPlain = isMet && repaired.isNearest && repaired.limits.border.rows.length === 0;
  return {
    ...unlimited,
    clusters,
    hasSample: isMet ? unlimited?.hasSample === true : search.minGain > 0,
    solution: {
      ...solution,
      run: run.recipe.rule.name === 'hard' && !isMet ? withCost(run, repaired.cost) : run,
      stored: isPlain ? stored : { ...stored, state: { ...stored.state, limits: repaired.limits } },
      details: { ...details, prices: isPlain ? prices.fill(0) : prices },
      warnings: [...warnings, ...repaired.warnings],
    },
  };
}
