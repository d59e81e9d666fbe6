/** What FPCM and its intuitionistic forms share: typicalities that add up to 1 over the rows. */

import { COST, euclidean, type Prototypes, type Recipe, type Sums } from '../../../engine/passes.js';
import { chain } from '../../../engine/updates/common.js';
import type { AlternatingAlgorithm } from '../../../fitting/algorithm.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../../fitting/search/fuzzifier.js';
import type { Solver } from '../../../fitting/search/solver.js';
import { afterFuzzyStart } from '../../../fitting/search/warm-start.js';
import { numberThat, type OptionSpec } from '../../../option-spec.js';
import { normalisers } from '../updates/normalisers.js';
import { type OutlierOptions, outlierOptions } from './outliers.js';

export interface ExponentOptions {
  /** η, the exponent of typicalities. Default 2. */
  eta: number;
}

export type NormalisedOptions = FuzzifierOptions & ExponentOptions & OutlierOptions;

export const TYPICALITY_EXPONENT: OptionSpec = {
  help: 'the exponent of typicalities',
  default: 2,
  ...numberThat('from 1.05 to 50', (value) => value >= 1.05 && value <= 50),
};

/**
 * The most sweeps spent on the normalisers. One finds them, unless they are so far off that their sum leaves the range
 * of f32.
 */
const MOST_SWEEPS = 30;
const NEAR_ENOUGH = 1e-4;

function recipe({ m, eta }: WithFuzzifier<NormalisedOptions>): Recipe {
  return euclidean({ name: 'fpcm', m, eta });
}

/** The prototypes with the exact normalisers for their centers, and a sweep at them. */
async function normalise(
  solver: Solver,
  parts: Recipe,
  start: Prototypes,
): Promise<{ prototypes: Prototypes; sums: Sums }> {
  const { weightUnit } = solver.context.data.dataset;
  let prototypes = start;
  for (let sweeps = 0; ; sweeps++) {
    const sums = await solver.sweep(parts, prototypes);
    const exact = sums.tallies[COST + 1].every((total) => Math.abs(total * weightUnit - 1) < NEAR_ENOUGH);
    if ((exact && sweeps > 0) || sweeps === MOST_SWEEPS) return { prototypes, sums };
    prototypes = normalisers(weightUnit).apply(prototypes, sums);
  }
}

/** Each iteration divides by the sums of the one before, which spares a second sweep and has the same fixed points. */
export const NORMALISED: Pick<
  AlternatingAlgorithm<NormalisedOptions, WithFuzzifier<NormalisedOptions>>,
  'options' | 'recipe' | 'method'
> = {
  options: { m: FUZZIFIER, eta: TYPICALITY_EXPONENT, ...outlierOptions(0) },
  recipe,
  method: (options) =>
    afterFuzzyStart(options.m, async (solver, { prototypes, m }) => {
      const parts = recipe({ ...options, m });
      const start = await normalise(solver, parts, { ...prototypes, scalars: [new Float64Array(solver.clusters)] });
      return {
        recipe: parts,
        update: chain(solver.mean, normalisers(solver.context.data.dataset.weightUnit)),
        start: start.prototypes,
        conclude: async (run) => ({
          run: { ...run, ...(await normalise(solver, parts, run.prototypes)) },
          params: { m },
        }),
      };
    }),
};
