/** What a fit expects to ask of its rows, by its plan. */

import { type Outlook, USUAL_FIT } from '../../engine/outlook.js';
import type { FitPlan } from './plan.js';

/** About the iterations in which a plain run converges. */
const USUAL_ITERATIONS = 30;
/** The sweep at the last centers, and the labelling. */
const LAST_PASSES = 2;

/** `hasPlainSweeps` says that the fit sweeps over its rows as they are, with the algorithm's own recipe. */
export function outlookOf({ algorithm, settings, search, givenCenters }: FitPlan, hasPlainSweeps: boolean): Outlook {
  const { maxIterations, tolerance, restarts, clusters } = settings;
  const iterations = tolerance > 0 ? Math.min(maxIterations, USUAL_ITERATIONS) : maxIterations;
  // Only m = 2 has shaders of its own, so one other value stands for all that may be chosen.
  const choices = 'm' in settings && settings.m === 'auto' ? [{ m: 2 }, { m: 1.5 }] : [{}];
  return {
    passes: search.isLocal ? USUAL_FIT.passes : iterations * (givenCenters ? 1 : restarts) + LAST_PASSES,
    recipes:
      hasPlainSweeps && settings.nearest === undefined
        ? choices.map((choice) => algorithm.recipe({ ...settings, ...choice }))
        : [],
    clusters: clusters === 'auto' ? null : clusters,
    isSampled: search.isLocal,
  };
}
