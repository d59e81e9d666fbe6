/** The clusters of a stream as it stands: DBSCAN among its structures. */
import type { Embedding } from '../../../data/embedding.js';
import { fromWorking } from '../../../data/frame.js';
import { toRows } from '../../../data/matrix.js';
import { pointsFrom } from '../../../data/points.js';
import type { FitResult } from '../../../fitting/context.js';
import { sum } from '../../../math/arrays.js';
import { cholesky, whitenVector } from '../../../math/symmetric.js';
import { plainList } from '../../../model/stored.js';
import { groupSubclusters } from '../../../model/subclusters.js';
import type { SpcOptions } from '../stream/options.js';
import { StreamState } from '../stream/state.js';
import { dbscan } from './dbscan.js';
import { damped, type Structures } from './structures.js';

/** The upper triangular U with UᵀU = Σ⁻¹, row by row. It is L⁻¹ of the factor of Σ with its features in reverse. */
function whitening(covariance: Float64Array, features: number): number[] {
  const lower = covariance.toReversed();
  cholesky(lower, features, lower);
  const inverse = lower.map((_, at) => Number(at % (features + 1) === 0));
  for (let col = 0; col < features; col++) whitenVector(lower, features, inverse, col, features);
  return toRows(inverse.reverse(), features).flatMap((row, j) => row.slice(j));
}

/**
 * Each structure's root, or −1 for noise. A cluster that has had too small a share of the recent rows is a fringe or a
 * trail: as a light structure would, it joins one that it is typical enough of. Failing that, it is noise if it is small.
 */
function linkStructures(structures: Structures, masses: readonly number[], options: SpcOptions): Int32Array {
  const { gamma, epsilon, minPoints, minShare, maxNlt } = options;
  const { all } = structures;
  const roots = dbscan(all, (a, b) => structures.distance(a, b), epsilon, minPoints);
  const heaviest = masses.indexOf(Math.max(...masses));
  if (roots[heaviest] < 0) roots[heaviest] = all.length;
  const membersOf = (root: number): number[] => [...all.keys()].filter((part) => roots[part] === root);
  const isMinor = (root: number, of: readonly number[]): boolean =>
    sum(membersOf(root).map((part) => of[part])) < minShare * sum(of);
  const recent = masses.map((mass, part) => mass * Math.exp(-gamma * all[part].idle));
  const hosts = [...all.keys()].filter((part) => roots[part] >= 0 && !isMinor(roots[part], recent));
  const remoteness = (a: number, b: number): number =>
    Math.min(structures.atypicality(all[a], all[b].mean), structures.atypicality(all[b], all[a].mean));
  const settle = (root: number): number => {
    if (root < 0 || !isMinor(root, recent)) return root;
    let [joined, least] = [isMinor(root, masses) && root !== roots[heaviest] ? -1 : root, Math.exp(maxNlt)];
    for (const part of membersOf(root)) {
      for (const host of hosts)
        if (remoteness(part, host) < least) [joined, least] = [roots[host], remoteness(part, host)];
    }
    return joined;
  };
  const settled = new Map([...new Set(roots)].map((root) => [root, settle(root)]));
  return roots.map((root) => settled.get(root) as number);
}

/**
 * The clusters of a stream as a result. It changes nothing: a warm-up that is not over is ended on a copy. `sizes` are
 * the rows that the clusters are made of.
 */
export function summarise(
  live: StreamState,
  embedding: Embedding | null = live.embedding,
): FitResult<SpcOptions> & { sizes: number[]; state: StreamState } {
  const state = live.begun ? live : StreamState.restore(live.toJSON());
  const { frame: streamFrame, covariance, structures } = state.begin();
  const { gamma } = state.options;
  const { all } = structures;
  const features = streamFrame.offset.length;
  const masses = all.map(({ rows }) => damped(gamma, rows));
  const heaviest = masses.indexOf(Math.max(...masses));
  // A stream may have drifted far from where it began, and the labels are taken in f32.
  const origin = all[heaviest].mean;
  const frame = { ...structuredClone(streamFrame), offset: fromWorking(streamFrame, origin)[0] };
  const centers = pointsFrom(
    all.map(({ mean }) => mean.map((value, j) => value - origin[j])),
    features,
  ).values;

  const { owners, means, totals } = groupSubclusters(
    linkStructures(structures, masses, state.options),
    masses,
    centers,
  );
  const metric = all.map((own) =>
    plainList(covariance === 'full' ? whitening(own.covariance, features) : own.covariance.map((value) => 1 / value)),
  );
  const parts = { centers: toRows(centers, features).map(plainList), clusters: owners };
  return {
    stored: {
      centers: fromWorking(frame, means).map((center) => embedding?.restore(center) ?? center),
      frame,
      state: { metric, scalars: [all.map(() => 1)], parts },
    },
    params: { radius: frame.unit, covariance },
    details: { subclusters: all.length },
    iterations: 1,
    converged: true,
    objective: state.counts.objective,
    sizes: totals.map((_, cluster) =>
      Math.round(sum(all.map(({ rows }, part) => (owners[part] === cluster ? rows : 0)))),
    ),
    state,
  };
}
