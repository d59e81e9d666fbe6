/** How much each feature sets a cluster apart. */

import { DESCRIBED, largestClusters } from './sample.js';
import type { Totals } from './totals.js';

/** The features that are shown for each cluster, where there are too many for all. */
const TELLING = 3;

/**
 * How far a cluster's means lie from those of all rows, in their standard deviations. Logged columns go by their
 * logarithms.
 */
export function tonesOf({ values, logs, logged }: Totals): (cluster: number) => Float64Array {
  const [plain, ofLogs] = [values, logs].map((moments) => {
    const overall = moments.means();
    const deviations = moments.deviations();
    const varies = (col: number): boolean => deviations[col] > 1e-12 * Math.abs(overall[col]);
    return (cluster: number): Float64Array =>
      moments
        .means(cluster, cluster + 1)
        .map((own, col) => (varies(col) && (own - overall[col]) / deviations[col]) || 0);
  });
  return (cluster) => {
    const tones = plain(cluster);
    for (const [at, tone] of ofLogs(cluster).entries()) tones[logged[at]] = tone;
    return tones;
  };
}

/** The features in which the described clusters stand out most: the first of each cluster, and then the next ones. */
export function tellingFeatures(totals: Totals): number[] {
  const tonesFor = tonesOf(totals);
  const lists = largestClusters(totals.weights.slice(0, -1), DESCRIBED).map((cluster) => {
    const tones = tonesFor(cluster).map(Math.abs);
    const best: number[] = [];
    for (let col = 0; col < tones.length; col++) {
      if (tones[col] <= (tones[best[TELLING - 1]] ?? 0)) continue;
      best.push(col);
      best.sort((a, b) => tones[b] - tones[a]).splice(TELLING);
    }
    return best;
  });
  return [...new Set(Array.from({ length: TELLING }, (_, rank) => lists.flatMap((best) => best[rank] ?? [])).flat())];
}
