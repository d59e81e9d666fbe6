/**
 * How an algorithm's runs lead to its solution. `search` finds one from seeds, on all rows or on a sample of them.
 * `refine` takes the solution of a sample to all rows. Most algorithms make their method from the parts here.
 */

import type { Prototypes } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import type { Outcome, Settled, Stage } from './solver.js';
import { better, type Solver } from './solver.js';

type Params = Record<string, unknown>;

export interface Solution<Own = Params> extends Settled<Own> {
  /** The start that led to it. */
  seeds: Prototypes;
}

export interface Method<Found extends Solution<unknown> = Solution> {
  search(solver: Solver): Promise<Found>;
  refine(solver: Solver, found: Found): Promise<Found>;
}

/** Plans a run from what came before it. */
type StageOf<Before, Own> = (solver: Solver, before: Before) => Stage<Own> | Promise<Stage<Own>>;

/** A stage that starts where its run on a sample ended. The scalars stay, since they come from all rows. */
function continuing<Own>(stage: Stage<Own>, { recipe, prototypes }: Run): Stage<Own> {
  if (recipe.rule.m !== stage.recipe.rule.m) return stage;
  return { ...stage, start: { ...stage.start, centers: prototypes.centers, geometry: prototypes.geometry } };
}

/** One run from each start, of which the one with the lowest objective is kept. */
export function fromSeeds<Own>(stageOf: StageOf<Prototypes, Own>): Method<Solution<Own>> {
  return {
    async search(solver) {
      const tried: Solution<Own>[] = [];
      for (const seeds of await solver.starts())
        tried.push({ ...(await solver.settle(await stageOf(solver, seeds))), seeds });
      const best = tried.reduce((kept, next) => (better(kept.run, next.run) === kept.run ? kept : next));
      return { ...best, hasCollapsed: tried.some(({ hasCollapsed }) => hasCollapsed) };
    },
    async refine(solver, { seeds, lastRun }) {
      return { ...(await solver.settle(continuing(await stageOf(solver, seeds), lastRun))), seeds };
    },
  };
}

/** One more run, from the solution of a first method. */
export function after<First extends Solution<unknown>, Own>(
  method: Method<First>,
  stageOf: StageOf<First, Own>,
): Method<Solution<Own> & { first: First }> {
  async function settle(solver: Solver, first: First, stage: Stage<Own>): Promise<Solution<Own> & { first: First }> {
    return { ...(await solver.settle(stage)), seeds: first.seeds, hasCollapsed: first.hasCollapsed, first };
  }
  return {
    async search(solver) {
      const first = await method.search(solver);
      return settle(solver, first, await stageOf(solver, first));
    },
    async refine(solver, found) {
      const first = await method.refine(solver, found.first);
      return settle(solver, first, continuing(await stageOf(solver, first), found.lastRun));
    },
  };
}

/** The method of an algorithm that has no use for the solution of a sample. */
export function onAllRows<Own>(find: (solver: Solver) => Promise<Outcome<Own>>): Method<Solution<Own>> {
  async function search(solver: Solver): Promise<Solution<Own>> {
    const outcome = await find(solver);
    return { ...outcome, seeds: outcome.run.prototypes, lastRun: outcome.run, hasCollapsed: false };
  }
  return { search, refine: search };
}

/** Wraps a method, so that its solutions have some more resolved options. */
export function withParams<Found extends Solution<unknown>>(params: object, method: Method<Found>): Method<Found> {
  const extend = (found: Found): Found => ({ ...found, params: { ...found.params, ...params } });
  return {
    search: (solver) => method.search(solver).then(extend),
    refine: (solver, found) => method.refine(solver, found).then(extend),
  };
}
