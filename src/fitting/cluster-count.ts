/** `clusters: 'auto'`: fits each number in a range, and keeps the one that scores best. */
import { constantsOf, objectiveOf } from '../engine/passes.js';
import type { Candidate } from '../model/model.js';
import { computeIndices } from '../model/validity.js';
import type { Attempt } from './alternate.js';
import { CRITERIA, type Criterion } from './options.js';
import type { Fitting } from './solver.js';

export async function scan(fitting: Fitting, attempt: (clusters: number) => Promise<Attempt>): Promise<Attempt> {
  const { dataset, distinct, space, settings, execution } = fitting;
  const { minClusters = 2, criterion = 'silhouette' } = settings;
  const candidates: Candidate[] = [];
  let best: { merit: number; attempt: Attempt } | undefined;
  for (let clusters = minClusters; clusters <= distinct.rows; clusters++) {
    const tried = await attempt(clusters);
    const { recipe, sums } = tried.run;
    // No row is rejected here, or a candidate could score well by rejecting many.
    const { rows, prototypes } = await space.scoring(tried.run);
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
    candidates.push({ clusters, objective: tried.solver.inDataUnits(objectiveOf(sums)), ...scores } as Candidate);
    const score = scores[criterion];
    const merit = typeof score === 'number' ? CRITERIA[criterion] * score : Number.NEGATIVE_INFINITY;
    if (!best || merit > best.merit) best = { merit, attempt: tried };
  }
  const chosen = best?.attempt as Attempt;
  if (candidates.length > 1 && chosen.solver.clusters === distinct.rows) {
    chosen.solver.warn(
      'range-too-narrow',
      `The most clusters that were tried, ${distinct.rows}, scored best. Try a higher maximum.`,
    );
  }
  return { ...chosen, details: { ...chosen.details, scan: { criterion, candidates } } };
}
