/** `clusters: 'auto'`: fits each number in a range, and keeps the one that scores best. */
import { constantsOf, objectiveOf } from '../engine/passes.js';
import { computeIndices } from '../metrics/compute.js';
import { CRITERIA, type Criterion } from '../metrics/criteria.js';
import type { Candidate } from '../model/model.js';
import { optionName, phrase } from '../phrase.js';
import type { FitContext } from './context.js';
import type { SearchSpace } from './search-space.js';
import { type Solution, Solver } from './solver.js';

export async function chooseClusterCount(
  context: FitContext,
  space: SearchSpace,
  solve: (solver: Solver) => Promise<Solution>,
): Promise<[Solver, Solution]> {
  const { data, settings, execution } = context;
  const { dataset, distinct } = data;
  const { minClusters = 2, criterion = 'silhouette' } = settings;
  const candidates: Candidate[] = [];
  let best: { merit: number; solver: Solver; solution: Solution } | undefined;
  for (let clusters = minClusters; clusters <= distinct.rows; clusters++) {
    const solver = new Solver(context, space, clusters);
    const solution = await solve(solver);
    const { recipe, sums } = solution.run;
    // No row is rejected here, or a candidate could score well by rejecting many.
    const { rows, prototypes } = await space.scoring(solution.run);
    const partition = {
      prototypes,
      m: constantsOf(recipe.rule).m,
      unitWeight: 1 / dataset.weightUnit,
      chunks: () => [rows],
    };
    const scores = await computeIndices(
      Object.keys(CRITERIA) as Criterion[],
      partition,
      async () => rows,
      1,
      execution,
    );
    candidates.push({ clusters, objective: solver.inDataUnits(objectiveOf(sums)), ...scores } as Candidate);
    const score = scores[criterion];
    const merit = typeof score === 'number' ? CRITERIA[criterion] * score : Number.NEGATIVE_INFINITY;
    if (!best || merit > best.merit) best = { merit, solver, solution };
  }
  const { solver, solution } = best as NonNullable<typeof best>;
  if (candidates.length > 1 && solver.clusters === distinct.rows) {
    solver.warn(
      'range-too-narrow',
      phrase`The most clusters that were tried, ${distinct.rows}, scored best. Try a higher ${optionName('maxClusters')}.`,
      { value: distinct.rows },
    );
  }
  return [solver, { ...solution, details: { ...solution.details, scan: { criterion, candidates } } }];
}
