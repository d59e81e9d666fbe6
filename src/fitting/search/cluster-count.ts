import { constantsOf, objectiveOf } from '../../engine/passes.js';
import { type Warning, warning } from '../../errors.js';
import { computeIndices } from '../../metrics/compute.js';
import { CRITERIA, type Criterion } from '../../metrics/criteria.js';
import type { Candidate, ModelDetails } from '../../model/model.js';
import { optionName, phrase } from '../../phrase.js';
import type { FitContext } from '../context.js';
import type { Method, Solution } from './method.js';
import type { Solver } from './solver.js';

/** A scan goes on past its usual range while the best number is among this share of the last ones that it tried. */
const RISING = 0.15;
/** Under this Davies–Bouldin index, the rows of each cluster are all the same. */
const NO_SCATTER = 1e-3;

/** The candidate that a scan chose, with the scores of all. */
export interface Scanned {
  clusters: number;
  found: Solution;
  scan: { table: NonNullable<ModelDetails['scan']>; warnings: Warning[] };
}

/** `clusters: 'auto'`: fits each number in a range, and keeps the one that scores best. */
export async function chooseClusterCount(
  { data, settings }: FitContext,
  method: Method,
  solverFor: (clusters: number) => Solver,
): Promise<Scanned> {
  const { minClusters = 2, criterion = 'silhouette' } = settings;
  const candidates: Candidate[] = [];
  let best: { merit: number; clusters: number; found: Solution } | undefined;
  const isWorthTrying = (clusters: number): boolean =>
    clusters <= data.clusters || (best?.clusters ?? 0) >= (1 - RISING) * clusters;
  for (let clusters = minClusters; clusters <= data.distinct.rows && isWorthTrying(clusters); clusters++) {
    const solver = solverFor(clusters);
    const found = await method.search(solver);
    const { recipe, sums } = found.run;
    // No row is rejected here, or a candidate could score well by rejecting many.
    const { rows, prototypes } = await solver.space.scoring(found.run);
    const partition = {
      prototypes,
      m: constantsOf(recipe.rule).m,
      unitWeight: 1 / data.dataset.weightUnit,
      chunks: () => [rows],
    };
    const scores = await computeIndices(
      Object.keys(CRITERIA) as Criterion[],
      partition,
      async () => rows,
      1,
      solver.context.execution,
    );
    candidates.push({ clusters, objective: solver.inDataUnits(objectiveOf(sums), recipe), ...scores } as Candidate);
    const score = scores[criterion];
    const merit = typeof score === 'number' ? CRITERIA[criterion] * score : Number.NEGATIVE_INFINITY;
    if (!best || merit > best.merit) best = { merit, clusters, found };
  }
  const { clusters, found } = best as NonNullable<typeof best>;
  const isOnePerValue = (candidates.at(-1)?.daviesBouldin ?? 1) < NO_SCATTER;
  const remedy = isOnePerValue
    ? phrase`Each holds copies of one row, so the data may have no wider groups. If you want fewer, give a number as ${optionName('clusters')}.`
    : phrase`Try a higher ${optionName('maxClusters')}.`;
  const message = phrase`The most clusters that were tried, ${clusters}, scored best. ${remedy}`;
  const isAtEnd = candidates.length > 1 && clusters === data.distinct.rows;
  const warnings = isAtEnd ? [warning('range-too-narrow', message, { value: clusters })] : [];
  return { clusters, found, scan: { table: { criterion, candidates }, warnings } };
}
