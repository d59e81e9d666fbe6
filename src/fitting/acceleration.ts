/** The way to the same optimum in fewer sweeps of large data: a start from a sample's optimum, and then extrapolation. */

import { withRows } from '../backends/host-rows.js';
import type { Update } from '../engine/loop.js';
import type { Prototypes, Recipe } from '../engine/passes.js';
import { iterate, type Run } from '../engine/scheduler.js';
import type { Job } from './solver.js';

/** Below this, a sample is too large a share of the rows to repay its own iterations. */
const LEAST_ROWS = 100000;
/** A sample's optimum is farther than this from the data's anyway. */
const SAMPLE_TOLERANCE = 1e-4;

/** For an update of free centers that never raises the objective. Given centers, and a tolerance of 0, stay plain. */
export async function hasten(job: Job, recipe: Recipe, update: Update, start: Prototypes): Promise<Run> {
  const { settings, venue, space } = job;
  const { tolerance, maxIterations, init, backend } = settings;
  if (!space.explicit || job.dataset.rows < LEAST_ROWS || tolerance === 0 || typeof init !== 'string')
    return job.iterate(recipe, update, start);
  // Every fast back end gets the same start.
  const near = {
    backend: backend === 'reference' ? backend : 'auto',
    threads: venue.threads,
    pulse: venue.pulse,
  } as const;
  const plan = { recipe, update, start, threshold: Math.max(tolerance, SAMPLE_TOLERANCE) * space.spread };
  const schedule = { maxIterations, pulse: venue.pulse, tuning: {}, onStep: (): void => {} };
  const warm = await withRows(await job.seeds.sample(), job.clusters, near, (session) =>
    iterate(session, plan, schedule),
  );
  return job.iterate(recipe, update, warm.prototypes, true);
}
