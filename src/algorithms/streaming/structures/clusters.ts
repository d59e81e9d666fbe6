/** The clusters of a stream as it stands. */

import { fromWorking } from '../../../data/frame.js';
import { toRows } from '../../../data/matrix.js';
import { pointsFrom } from '../../../data/subsets.js';
import type { RowTransform } from '../../../data/transforms/row-transform.js';
import { type Warning, warning } from '../../../errors.js';
import type { FitResult } from '../../../fitting/context.js';
import { sum } from '../../../math/arrays.js';
import { groupMeans } from '../../../math/groups.js';
import { whitening } from '../../../math/symmetric.js';
import { plainList } from '../../../model/stored.js';
import { optionName, phrase, setting } from '../../../phrase.js';
import type { SpcOptions } from '../stream/options.js';
import { StreamState } from '../stream/state.js';
import { clusterNumbers } from './numbering.js';
import { damped } from './structures.js';

/** The warning for a result of one cluster, which seldom helps. */
export function singleClusterWarnings({
  sizes,
  stored,
  params,
}: FitResult<SpcOptions> & { sizes: number[] }): Warning[] {
  if (sizes.length > 1) return [];
  if (params.link === 'density')
    return [
      warning(
        'single-cluster',
        phrase`All rows are in one cluster, since their density has no valley. If you expect more, try ${setting('link', 'typicality')}, or ${setting('scale', 'zscore')}.`,
      ),
    ];
  const radius = Number(stored.frame.unit.toPrecision(3));
  const text = phrase`All rows are in one cluster. If you expect more, lower ${optionName('radius')} from ${radius}, or ${optionName('epsilon')}.`;
  return [warning('single-cluster', text)];
}

/**
 * The clusters of a stream as a result. It changes nothing: a warm-up that is not over is ended on a copy. `sizes` are
 * the rows that the clusters are made of.
 */
export function summarise(
  live: StreamState,
  transform: RowTransform | null = live.transform,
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

  const owners = clusterNumbers(structures, state.options);
  const clusters = Math.max(...owners) + 1;
  const means = groupMeans(centers, owners, clusters, masses);
  const metric = all.map((own) =>
    plainList(
      covariance === 'full'
        ? whitening(own.covariance, features)
        : own.mean.map((_, j) => 1 / own.covariance[covariance === 'diagonal' ? j : 0]),
    ),
  );
  const parts = { centers: toRows(centers, features).map(plainList), clusters: owners };
  return {
    stored: {
      centers: fromWorking(frame, means).map((center) => transform?.restore(center) ?? center),
      frame,
      state: { metric, scalars: [all.map(() => 1)], parts },
    },
    params: {
      radius: frame.unit,
      covariance,
      link: structures.sample ? 'density' : 'typicality',
      maxSubclusters: structures.options.maxSubclusters,
    },
    details: { subclusters: all.length },
    runId: 1,
    iterations: 1,
    converged: true,
    objective: state.counts.objective,
    sizes: Array.from({ length: clusters }, (_, cluster) =>
      Math.round(sum(all.map(({ rows }, part) => (owners[part] === cluster ? rows : 0)))),
    ),
    state,
  };
}
