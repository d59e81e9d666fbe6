/**
 * Gath–Geva clustering (Gath and Geva 1989): a Gaussian with a covariance Σ and a size α for each cluster,
 * started from k-means.
 *
 *     u ∝ (α N(x; v, Σ))^(1/(m − 1)),  v = Σ u x / Σ u,  Σ = Σ u (x − v)(x − v)ᵀ / Σ u, shrunk,  α = Σ u / n
 */

import type { Update } from '../../engine/loop.js';
import { euclidean, type Recipe } from '../../engine/passes.js';
import { covarianceInDataUnits } from '../../fitting/search/lengths.js';
import { after, fromSeeds } from '../../fitting/search/method.js';
import type { Solver, Stage } from '../../fitting/search/solver.js';
import { pooledRadius } from '../../fitting/search/warm-start.js';
import { numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';

interface Options {
  /** The fuzzifier. With 2, the default, memberships are the probabilities of a Gaussian mixture. */
  m: number;
  /** The imagined rows, for each feature, that pull a cluster towards the pooled covariance. Default 0.3. */
  shrinkage: number;
}

/** A cluster's least variance along a feature, as a share of all rows', unless k-means finds it far tighter. */
const FLOOR = 1e-4;
const TIGHT = 0.01;

const recipe: Recipe = { distance: 'mahalanobis', rule: { name: 'entropy' }, sums: 'covariances' };

const HARD: Recipe = euclidean({ name: 'hard' });

/** The run of the mixture, but for its start. `unit` is a feature's variance within the clusters of k-means. */
async function mixtureStage(
  solver: Solver,
  { shrinkage }: Options,
  unit: number,
): Promise<Omit<Stage<Options>, 'start'> & { update: Update }> {
  const { gaussiansOf, mixture } = await import('../../engine/updates/mixture.js');
  const { dataset, moments } = solver.context.data;
  const { features } = dataset;
  const floor = FLOOR * Math.min(1, (unit * features) / (TIGHT * moments.spread ** 2));
  const rule = {
    priorMass: shrinkage * features * dataset.unitWeight,
    floors: moments.deviations.map((deviation) => (deviation > 0 ? floor * deviation ** 2 : 0)),
  };
  return {
    recipe,
    update: mixture(rule, unit),
    conclude(run) {
      const gaussians = gaussiansOf(run.sums, rule);
      const covariances = gaussians.map(({ covariance }) => covarianceInDataUnits(solver, covariance));
      return { run, params: {}, details: { covariances, priors: gaussians.map(({ prior }) => prior) } };
    },
  };
}

/** Fuzzy clusters that are ellipsoids, each with its own shape and size. The model has `covariances` and `priors`. */
export const gathGeva: Fitter<Options> = define<Options>({
  name: 'gath-geva',
  summary: 'a Gaussian for each cluster, with its own shape, volume and size',
  tags: { updatesOnHost: true, isMonotone: false },
  options: {
    m: { help: 'the fuzzifier', default: 2, ...numberThat('from 1.01 to 10', (m) => m >= 1.01 && m <= 10) },
    shrinkage: {
      help: "the rows, for each feature, by which a covariance is drawn to the clusters' common one",
      default: 0.3,
      ...numberThat('from 0 to 1e6', (value) => value >= 0 && value <= 1e6),
    },
  },
  maxFeatures: 128,
  recipe: () => recipe,
  method: (options) => ({
    search: after(
      fromSeeds((solver, start) => ({ recipe: HARD, update: solver.mean, start })),
      async (solver, { run }) => {
        const unit = pooledRadius(run.sums) / solver.context.data.dataset.features;
        const scalars = [new Float64Array(solver.clusters).fill(2 * (options.m - 1) * unit)];
        const stage = await mixtureStage(solver, options, unit);
        const sums = await solver.sweep({ ...HARD, sums: 'covariances' }, run.prototypes);
        return { ...stage, start: stage.update.apply({ ...run.prototypes, scalars }, sums) };
      },
    ).search,
    // The mixture of the sample is the start, in its own unit of variance.
    async refine(solver, { seeds, run: { prototypes } }) {
      const stage = await mixtureStage(solver, options, prototypes.scalars[0][0] / (2 * (options.m - 1)));
      return { ...(await solver.settle({ ...stage, start: prototypes })), seeds };
    },
  }),
});
