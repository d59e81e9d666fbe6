/**
 * Possibilistic fuzzy c-means (Pal, Pal, Keller and Bezdek 2005), started from FCM.
 *
 *     J = Σ (a uᵐ + b t^η) D + γ Σ (1 − t)^η,  u as in FCM,  t = 1 / (1 + (b D / γ)^(1/(η − 1)))
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import { inDataUnits, squaredLengths } from '../../fitting/search/lengths.js';
import { afterFuzzyStart } from '../../fitting/search/warm-start.js';
import { above, numberThat, perCluster } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { type ExponentOptions, TYPICALITY_EXPONENT } from './common/normalised.js';
import { type OutlierOptions, outlierOptions } from './common/outliers.js';

interface Options extends FuzzifierOptions, ExponentOptions, OutlierOptions, MetricOption {
  /** The weight of memberships in the centers. Default 1. */
  a: number;
  /** The weight of typicalities. Default 1. */
  b: number;
  /** γ, a squared radius, for all clusters or for each. Default: that of FCM's cluster. */
  gamma?: number | readonly number[];
}

function recipe({ m, eta, a, b }: WithFuzzifier<Options>): Recipe {
  return euclidean({ name: 'pfcm', m, eta, a, b });
}

/** Memberships that keep the clusters apart, and typicalities that resist noise. */
export const pfcm: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'pfcm',
  summary: 'possibilistic fuzzy c-means: memberships and typicalities together',
  tags: { resistsOutliers: true, takesMissing: true },
  options: {
    m: FUZZIFIER,
    eta: TYPICALITY_EXPONENT,
    a: {
      help: 'the weight of memberships',
      default: 1,
      ...numberThat('from 0 to 1e6', (value) => value >= 0 && value <= 1e6),
    },
    b: {
      help: 'the weight of typicalities',
      default: 1,
      ...numberThat('from 0 to 1e6', (value) => value >= 0 && value <= 1e6),
    },
    gamma: { help: "the clusters' squared radii (default: those of fcm)", ...perCluster(above(0)) },
    ...outlierOptions(0.35),
    ...METRIC_OPTION,
  },
  transform: transformOf,
  recipe,
  // Typicalities pull the centers together too, so `m: 'auto'` judges the whole run and not only its start.
  method: (options) =>
    withFuzzifier(options.m, (m) =>
      afterFuzzyStart(m, (solver, { prototypes, radii }) => {
        const gamma = squaredLengths(solver, options.gamma, (i) => radii[i]);
        return {
          recipe: recipe({ ...options, m }),
          update: solver.mean,
          start: { ...prototypes, scalars: [gamma] },
          conclude: (run) => ({ run, params: { gamma: inDataUnits(solver, run.prototypes.scalars[0]) } }),
        };
      }),
    ),
});
