/** What FPCM and its intuitionistic forms share: typicalities that add up to 1 over the rows. */
import { COST, euclidean, type Prototypes, type Recipe, type Sums } from '../../../engine/passes.js';
import { chain } from '../../../engine/updates/common.js';
import { mean } from '../../../engine/updates/mean.js';
import { FUZZIFIER, type FuzzifierOptions } from '../../../fitting/fuzzifier.js';
import type { Job } from '../../../fitting/solver.js';
import { fuzzyStart } from '../../../fitting/warm-start.js';
import { numberThat, type OptionSpec } from '../../../option-spec.js';
import type { Alternating, Chosen } from '../../define.js';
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

/** One sweep finds the normalisers, unless they are so far off that their sum leaves the range of f32. */
const MOST_SWEEPS = 30;
const NEAR_ENOUGH = 1e-4;

function recipe({ m, eta }: Chosen<NormalisedOptions>): Recipe {
  return euclidean({ name: 'fpcm', m, eta });
}

/** The prototypes with the exact normalisers for their centers, and a sweep at them. */
async function normalise(job: Job, parts: Recipe, start: Prototypes): Promise<{ prototypes: Prototypes; sums: Sums }> {
  const { weightUnit } = job.dataset;
  let prototypes = start;
  for (let sweeps = 0; ; sweeps++) {
    const sums = await job.sweep(parts, prototypes);
    const exact = sums.tallies[COST + 1].every((total) => Math.abs(total * weightUnit - 1) < NEAR_ENOUGH);
    if ((exact && sweeps > 0) || sweeps === MOST_SWEEPS) return { prototypes, sums };
    prototypes = normalisers(weightUnit).apply(prototypes, sums);
  }
}

/** Each iteration divides by the sums of the one before, which spares a second sweep and has the same fixed points. */
export const NORMALISED: Pick<
  Alternating<NormalisedOptions, Chosen<NormalisedOptions>>,
  'options' | 'recipe' | 'run'
> = {
  options: { m: FUZZIFIER, eta: TYPICALITY_EXPONENT, ...outlierOptions(0) },
  recipe,
  async run(job, options) {
    const { prototypes, m } = await fuzzyStart(job, options.m);
    const parts = recipe({ ...options, m });
    const start = await normalise(job, parts, { ...prototypes, scalars: [new Float64Array(job.clusters)] });
    const run = await job.iterate(parts, chain(mean, normalisers(job.dataset.weightUnit)), start.prototypes);
    return { run: { ...run, ...(await normalise(job, parts, run.prototypes)) }, params: { m } };
  },
};
