/** `clusters: 'auto'` for medoids. Every index goes by the model's own distance. */

import { type Warning, warning } from '../../../errors.js';
import type { FitContext } from '../../../fitting/context.js';
import { ladder } from '../../../fitting/search/ladder.js';
import { CRITERIA, type Criterion } from '../../../metrics/criteria.js';
import type { Candidate, ModelDetails } from '../../../model/model.js';
import { optionName, phrase } from '../../../phrase.js';
import { indicesOf } from '../analysis/indices.js';
import type { Solution } from './runs.js';
import { distancesTo, type Square } from './square.js';

export interface Scan {
  clusters: number;
  scan: ModelDetails['scan'];
  warnings: Warning[];
}

/** `solve` fits so many clusters to the square, and `unit` converts its objective to the data's units. */
export async function scanClusters(
  { data, settings }: FitContext,
  square: Square,
  unit: number,
  solve: (clusters: number) => Promise<Solution & { m?: number }>,
): Promise<Scan> {
  const { minClusters = 2, criterion = 'silhouette' } = settings;
  const most = Math.max(minClusters, Math.min(data.distinct.rows, square.size));
  const order = ladder(minClusters, data.clusters, most);
  const candidates: Candidate[] = [];
  let best = { clusters: minClusters, merit: Number.NEGATIVE_INFINITY };
  for (let next = order.next(); !next.done; ) {
    const clusters = next.value;
    const { medoids, objective, m } = await solve(clusters);
    const distances = distancesTo(square, medoids);
    const between = medoids.map((medoid) => Array.from(distances.subarray(medoid * clusters, (medoid + 1) * clusters)));
    const indices = indicesOf(square, { distances, between, m: m ?? null }, data.dataset.unitWeight);
    const scores = Object.fromEntries(Object.keys(CRITERIA).map((name) => [name, indices[name as Criterion] ?? null]));
    candidates.push({ clusters, objective: unit * objective, ...(m && { m }), ...scores } as Candidate);
    const merit = CRITERIA[criterion] * (indices[criterion] ?? CRITERIA[criterion] * Number.NEGATIVE_INFINITY);
    if (merit > best.merit) best = { clusters, merit };
    next = order.next(merit);
  }
  const { clusters } = best;
  const message = phrase`The most clusters that were tried, ${clusters}, scored best. Try a higher ${optionName('maxClusters')}.`;
  return {
    clusters,
    scan: { criterion, candidates: candidates.sort((a, b) => a.clusters - b.clusters) },
    warnings:
      candidates.length > 1 && clusters === most ? [warning('range-too-narrow', message, { value: clusters })] : [],
  };
}
