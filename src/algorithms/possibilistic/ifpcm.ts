/**
 * Intuitionistic fuzzy possibilistic c-means, plain and interval-valued (Chaudhuri 2015, section 4):
 * FPCM on the degrees of membership μ, non-membership ν and hesitation π = 1 − μ − ν of each attribute, of weight w.
 *
 *     D = ½ Σ w (Δμ² + Δν² + Δπ²),  or ¼ of the same over both ends of the intervals
 */

import type { WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { listOf, numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { NORMALISED, type NormalisedOptions } from './common/normalised.js';

interface Options extends NormalisedOptions {
  /** A weight for each attribute. Default: all equal, adding up to 1. */
  attributeWeights?: readonly number[];
}

function defineForm(name: string, summary: string, bounds: 1 | 2): Fitter<Options> {
  const weight = numberThat('from 1e-12 to 1e12', (value) => value >= 1e-12 && value <= 1e12);
  return define<Options, WithFuzzifier<Options>>({
    ...NORMALISED,
    name,
    summary,
    tags: { resistsOutliers: true, isMonotone: false },
    options: {
      ...NORMALISED.options,
      attributeWeights: { help: 'a weight for each attribute (default: equal)', ...listOf(weight) },
    },
    transform: ({ attributeWeights }) => ({ name: 'degrees', bounds, weights: attributeWeights?.slice() ?? null }),
  });
}

/** FPCM on columns that are pairs (μ, ν). */
export const ifpcm: Fitter<Options> = defineForm(
  'ifpcm',
  'fpcm on intuitionistic fuzzy sets: columns are pairs (μ, ν)',
  1,
);

/** FPCM on columns that are groups (μL, μU, νL, νU). */
export const ivifpcm: Fitter<Options> = defineForm(
  'ivifpcm',
  'fpcm on interval-valued sets: columns are groups (μL, μU, νL, νU)',
  2,
);
