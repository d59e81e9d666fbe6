/** The way to the same optimum in fewer sweeps of large data: a start from a sample's optimum, and then extrapolation. */

import { withRows } from '../backends/host-rows.js';
import type { Update } from '../engine/loop.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import { iterate, type Run } from '../engine/scheduler.js';
import type { Solver } from './solver.js';

/**
 * The fewest rows for a start from a sample. Below this, the sample is too large a share of them to repay its own
 * iterations.
 */
const LEAST_ROWS = 100000;
/** The tolerance on the sample. Its optimum is farther than this from the data's anyway. */
const SAMPLE_TOLERANCE = 1e-4;

/**
 * Iterates from a sample's optimum, with extrapolation. The update must move free centers, and never raise the
 * objective. Given centers, and a tolerance of 0, get plain iterations.
 */
export async function iterateAccelerated(
  solver: Solver,
  recipe: Recipe,
  update: Update,
  start: Prototypes,
): Promise<Run> {
  const { space } = solver;
  const { settings, execution, data } = solver.context;
  const { tolerance, maxIterations, init, backend } = settings;
  if (!space.explicit || data.dataset.rows < LEAST_ROWS || tolerance === 0 || typeof init !== 'string')
    return solver.iterate(recipe, update, start);
  // Every fast back end gets the same start.
  const near = {
    backend: backend === 'reference' ? backend : 'auto',
    threads: execution.threads,
    checkCancelled: execution.checkCancelled,
  } as const;
  const plan = { recipe, update, start, threshold: Math.max(tolerance, SAMPLE_TOLERANCE) * space.spread };
  const schedule = { maxIterations, checkCancelled: execution.checkCancelled, tuning: {}, onStep: (): void => {} };
  const warm = await withRows(await space.seeder.sample(), solver.clusters, near, (session) =>
    iterate(session, plan, schedule),
  );
  return solver.iterate(recipe, update, warm.prototypes, true);
}
