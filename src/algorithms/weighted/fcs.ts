/**
 * Fuzzy compactness and separation, and its form with feature weights ω (Zhou et al. 2015). Each cluster has a crisp
 * kernel, whose rows belong to it alone.
 *
 *     J = Σ uᵐ Σ ω^α ((x − v)² − η (v − X̄)²),  v = (mean − η X̄) / (1 − η),  ω ∝ Δ^(1/(1 − α))
 */

import type { Recipe } from '../../engine/passes.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import type { Method, Solution } from '../../fitting/search/method.js';
import { fromSeeds } from '../../fitting/search/method.js';
import { numberThat, type OptionSpecs } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { crispKernels, separation } from './updates/separation.js';

interface Options extends FuzzifierOptions {
  /** β, the size of the crisp kernels, from 0 (FCM) to 1 (they touch). Default 0.1. */
  beta: number;
}

interface WeightedOptions extends Options {
  /** α, the exponent of the feature weights: below 0 or above 1. The nearer to 1, the more uneven. Default 4. */
  alpha: number;
  /** The power of the features' scatters in their weights. Default 0.375, or 1 if `alpha` or centers are given. */
  damping: number;
}

const OPTIONS: OptionSpecs<Options> = {
  m: FUZZIFIER,
  beta: {
    help: 'the size of the crisp kernels',
    default: 0.1,
    ...numberThat('from 0 to 1', (value) => value >= 0 && value <= 1),
  },
};

/**
 * The default damping. With the default α, a feature's factor in the distance then falls as the root of its scatter.
 * The paper's falls faster than the scatter, so a feature that loses weight scatters more and loses more, until the
 * clusters are stripes.
 */
const DAMPING = 0.375;

function recipe({ m, alpha }: { m: number; alpha?: number }): Recipe {
  return { distance: alpha === undefined ? 'euclidean' : 'weighted', rule: { name: 'fcs', m }, sums: 'variances' };
}

function method({
  m: given,
  beta,
  alpha,
  damping = 1,
}: Options & Partial<WeightedOptions>): Method<Solution<{ m: number }>> {
  const weighting = alpha === undefined ? undefined : { alpha, damping };
  return withFuzzifier(given, (m) =>
    fromSeeds(({ context, clusters }, start) => {
      const { mean } = context.data.moments;
      const geometry = new Float64Array(weighting ? clusters * mean.length : 0).fill(1);
      const weightOf = (factor: number): number =>
        (alpha === undefined ? 1 : factor && factor ** (1 / alpha)) / mean.length;
      return {
        recipe: recipe({ m, alpha }),
        update: separation(mean, clusters, beta, weighting),
        start: crispKernels({ ...start, geometry }, mean, beta),
        conclude: (run) => ({
          run,
          params: {},
          details: { featureWeights: Array.from(mean, (_, j) => weightOf(run.prototypes.geometry[j])) },
        }),
      };
    }),
  );
}

/** Fuzzy clusters with crisp kernels, pushed away from the grand mean. All `featureWeights` are equal. */
export const fcs: Fitter<Options> = define<Options, WithFuzzifier<Options>>({
  name: 'fcs',
  summary: 'fuzzy compactness and separation: clusters with crisp kernels',
  options: OPTIONS,
  tags: { isMonotone: false },
  defaults: { scale: 'minmax' },
  recipe: ({ m }) => recipe({ m }),
  method,
});

/** FCS that learns `featureWeights`, which all clusters share. */
export const wfcs: Fitter<WeightedOptions> = define<WeightedOptions, WithFuzzifier<WeightedOptions>>({
  name: 'wfcs',
  summary: 'fcs that learns a weight for each feature',
  options: {
    ...OPTIONS,
    alpha: {
      help: 'the exponent of the feature weights',
      default: 4,
      ...numberThat(
        'from -20 to -0.01, or from 1.01 to 20',
        (value) => Math.abs(value) <= 20 && (value <= -0.01 || value >= 1.01),
      ),
    },
    damping: {
      help: "the power of the scatters in the weights; 1 is the paper's",
      default: DAMPING,
      ...numberThat('from 0.01 to 1', (value) => value >= 0.01 && value <= 1),
    },
  },
  tags: { isMonotone: false },
  defaults: { scale: 'minmax' },
  recipe,
  method,
});
