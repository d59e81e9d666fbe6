import type { Sample } from '../../data/points.js';
import { constantsOf, objectiveOf } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { type Warning, warning } from '../../errors.js';
import { computeIndices, type Indices } from '../../metrics/compute.js';
import { CRITERIA, type Criterion } from '../../metrics/criteria.js';
import { DENSE_GEOMETRY } from '../../metrics/geometry.js';
import type { Candidate, ModelDetails } from '../../model/model.js';
import { optionName, phrase } from '../../phrase.js';
import { count } from '../../text.js';
import type { FitContext } from '../context.js';
import { feasibleCounts } from '../limits/bounds.js';
import { eachCount, ladder } from './ladder.js';
import type { Method, Solution } from './method.js';
import { type Judged, judgedRows } from './scored-rows.js';
import type { Solver } from './solver.js';

/** The candidate that a scan chose, with the scores of all. */
export interface Scanned {
  clusters: number;
  found: Solution;
  scan: { table: NonNullable<ModelDetails['scan']>; warnings: Warning[] };
}

async function denseIndices(
  { context, space }: Solver,
  run: Run,
  judged: (sample: Sample) => Sample,
): Promise<Indices> {
  const scoring = await space.scoring(run);
  const rows = { ...scoring.rows, sample: judged(scoring.rows.sample) };
  const partition = {
    geometry: DENSE_GEOMETRY,
    prototypes: scoring.prototypes,
    m: constantsOf(run.recipe.rule).m,
    unitWeight: 1 / context.data.dataset.weightUnit,
    chunks: () => [rows],
  };
  return computeIndices(Object.keys(CRITERIA) as Criterion[], partition, async () => rows, context.execution);
}

/** The scores of a solution. No row is rejected here, or a candidate could score well by rejecting many. */
async function scoresOf(
  solver: Solver,
  { run, params }: Solution,
  judged: (sample: Sample) => Sample,
): Promise<Candidate> {
  const { recipe, sums } = run;
  const scores = await (solver.space.indices?.(run) ?? denseIndices(solver, run, judged));
  const objective = solver.inDataUnits(objectiveOf(sums), recipe);
  return {
    clusters: solver.clusters,
    objective,
    ...(typeof params.m === 'number' && { m: params.m }),
    ...scores,
  } as Candidate;
}

/** `clusters: 'auto'`: fits some numbers in a range, and keeps the one that scores best. */
export async function chooseClusterCount(
  { data, settings, search, limits }: FitContext,
  method: Method,
  solverFor: (clusters: number) => Solver,
): Promise<Scanned> {
  const { minClusters = 2, criterion = 'silhouette' } = settings;
  const range = [minClusters, data.distinct.rows];
  const [fewest, most] = limits ? feasibleCounts(limits, data.dataset, range) : range;
  const order = (search.hasSafeguards ? ladder : eachCount)(fewest, Math.min(data.clusters, most), most);
  const candidates: Candidate[] = [];
  let best: { merit: number; clusters: number; found: Solution } | undefined;
  let judged: Judged | undefined;
  /** Among discrete rows, a cluster has two values on average, or else the clusters are merely the values. */
  const isTooMany = (clusters: number): boolean => 2 * clusters > (judged?.values ?? Number.POSITIVE_INFINITY);
  for (let next = order.next(); !next.done; ) {
    const clusters = next.value;
    if (best && isTooMany(clusters) && search.hasSafeguards) {
      next = order.next(Number.NEGATIVE_INFINITY);
      continue;
    }
    const solver = solverFor(clusters);
    const found = await method.search(solver);
    const { hasPointCenters = false } = solver.space;
    const candidate = await scoresOf(solver, found, (sample) => {
      // In any other space, the rows' coordinates may differ between the candidates.
      if (!judged || !hasPointCenters) judged = judgedRows(sample, data.dataset.unitWeight, hasPointCenters);
      return judged.sample;
    });
    candidates.push(candidate);
    // Without a silhouette, all rows but the strays are in one cluster.
    const score = candidate.silhouette === null ? null : candidate[criterion];
    const merit = score === null ? Number.NEGATIVE_INFINITY : CRITERIA[criterion] * score;
    if (!best || merit > best.merit) best = { merit, clusters, found };
    next = order.next(merit);
  }
  const { clusters, found } = best as NonNullable<typeof best>;
  const hasFewValues = isTooMany(clusters + 1);
  const remedy = hasFewValues
    ? phrase`The data has only ${count(judged?.values ?? 0, 'distinct row')}, so more clusters would merely list those. If you want that, give a number as ${optionName('clusters')}.`
    : phrase`Try a higher ${optionName('maxClusters')}.`;
  const message = phrase`The most clusters that were tried, ${clusters}, scored best. ${remedy}`;
  const isAtEnd = hasFewValues || (candidates.length > 1 && clusters === data.distinct.rows);
  const warnings = isAtEnd ? [warning('range-too-narrow', message, { value: clusters })] : [];
  const table = { criterion, candidates: candidates.sort((a, b) => a.clusters - b.clusters) };
  return { clusters, found, scan: { table, warnings } };
}
