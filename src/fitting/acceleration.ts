import type { Update } from '../engine/loop.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import type { Run } from '../engine/scheduler.js';
import type { Solver } from './search/solver.js';

/** The fewest rows × features × clusters, and rows for each cluster, from which a sweep costs far more than an extrapolation. */
const LEAST_WORK = 2 ** 18;
const LEAST_ROWS_PER_CLUSTER = 64;

/**
 * Iterates with extrapolation, where that pays. The update must move free centers, and never raise the objective. Given centers,
 * and a tolerance of 0, get plain iterations.
 */
export function iterateAccelerated(solver: Solver, recipe: Recipe, update: Update, start: Prototypes): Promise<Run> {
  const { context, space, stage, clusters } = solver;
  const { tolerance, init } = context.settings;
  const { rows, features } = context.data.dataset;
  const isLarge =
    stage.phase === 'searching' ||
    stage.guide !== undefined ||
    (rows >= LEAST_ROWS_PER_CLUSTER * clusters && rows * features * clusters >= LEAST_WORK);
  return solver.iterate(
    recipe,
    update,
    start,
    space.hasPointCenters === true && isLarge && tolerance > 0 && typeof init === 'string',
  );
}
