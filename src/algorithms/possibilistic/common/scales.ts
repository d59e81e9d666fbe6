/** What PCM and its entropy form share: a scale η for each cluster, from a run of FCM. */

import type { Recipe } from '../../../engine/passes.js';
import { METRIC_OPTION, type MetricOption } from '../../../fitting/options/metric.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../../fitting/search/fuzzifier.js';
import { inDataUnits, squaredLengths } from '../../../fitting/search/lengths.js';
import type { Method, Solution } from '../../../fitting/search/method.js';
import { afterFuzzyStart } from '../../../fitting/search/warm-start.js';
import { above, type OptionSpecs, perCluster } from '../../../option-spec.js';
import { type OutlierOptions, outlierOptions } from './outliers.js';

export interface ScaleOptions extends FuzzifierOptions, OutlierOptions, MetricOption {
  /** η, a squared radius, for all clusters or for each. Default: `etaScale` times that of FCM's cluster. */
  eta?: number | readonly number[];
  /** A factor on the estimated η. Default 1. */
  etaScale: number;
}

export function scaleOptions(threshold: number): OptionSpecs<ScaleOptions> {
  return {
    m: FUZZIFIER,
    eta: { help: "the clusters' squared radii (default: those of fcm)", ...perCluster(above(0)) },
    etaScale: { help: 'a factor on the estimated squared radii', default: 1, ...above(0) },
    ...outlierOptions(threshold),
    ...METRIC_OPTION,
  };
}

export function withScales(
  options: ScaleOptions,
  recipe: (params: { m: number }) => Recipe,
): Method<Solution<WithFuzzifier<ScaleOptions>>> {
  return afterFuzzyStart(options.m, (solver, { prototypes, m, radii }) => {
    const eta = squaredLengths(solver, options.eta, (i) => options.etaScale * radii[i]);
    return {
      recipe: recipe({ m }),
      update: solver.mean,
      start: { ...prototypes, scalars: [eta] },
      conclude: (run) => ({ run, params: { m, eta: inDataUnits(solver, eta) } }),
    };
  });
}
