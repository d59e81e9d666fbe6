/**
 * Gustafson–Kessel clustering (Köse et al. 2022, section 2.2): FCM with a covariance Σ for each cluster, of volume 1.
 *
 *     J = Σ uᵐ D,  D = det(Σ)^(1/d) (x − v)ᵀ Σ⁻¹ (x − v),  Σ = Σ uᵐ (x − v)(x − v)ᵀ / Σ uᵐ
 */

import type { Sums } from '../../engine/passes.js';
import { euclidean, type Prototypes, pointPrototypes, type Recipe } from '../../engine/passes.js';
import { warning } from '../../errors.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { covarianceInDataUnits } from '../../fitting/search/lengths.js';
import { fromSeeds } from '../../fitting/search/method.js';
import type { Stage } from '../../fitting/search/solver.js';
import { better, type Solver } from '../../fitting/search/solver.js';
import { afterFuzzyStart } from '../../fitting/search/warm-start.js';
import { list } from '../../text.js';
import { define, type Fitter } from '../define.js';

function recipe({ m }: WithFuzzifier<FuzzifierOptions>): Recipe {
  return { distance: 'mahalanobis', rule: { name: 'fuzzy', m }, sums: 'covariances' };
}

/** A run whose clusters begin with the covariance in the sums `whole`, or with null are round. */
async function stageOf(
  solver: Solver,
  m: number,
  start: Prototypes,
  whole: Sums | null,
): Promise<Stage<{ m: number }>> {
  const { covariance, covarianceOf, roundGeometry, whiten } = await import('../../engine/updates/covariance.js');
  const { deviations } = solver.context.data.moments;
  const features = deviations.length;
  const own = whole ? whiten(covarianceOf(whole, 0, features)[1], deviations).triangle : roundGeometry(1, features);
  const geometry = Float64Array.from({ length: solver.clusters * own.length }, (_, at) => own[at % own.length]);
  return {
    recipe: recipe({ m }),
    update: covariance(deviations),
    start: { ...start, geometry },
    conclude(run) {
      const shapes = Array.from({ length: solver.clusters }, (_, i) => covarianceOf(run.sums, i, features)[1]);
      const flat = [...shapes.keys()].filter((i) => whiten(shapes[i], deviations).singular);
      const message = `These clusters are flat, and were given some thickness: ${list(flat)}. Features may depend on each other.`;
      return {
        run,
        params: { m },
        details: { covariances: shapes.map((shape) => covarianceInDataUnits(solver, shape)) },
        warnings: flat.length > 0 ? [warning('singular-covariance', message)] : [],
      };
    },
  };
}

/** Fuzzy clusters that are ellipsoids, each with its own shape. The model has `covariances`. */
export const gustafsonKessel: Fitter<FuzzifierOptions> = define<FuzzifierOptions, WithFuzzifier<FuzzifierOptions>>({
  name: 'gustafson-kessel',
  summary: 'fuzzy clusters that are ellipsoids, each with its own shape',
  tags: { updatesOnHost: true, isMonotone: false },
  options: { m: FUZZIFIER },
  maxFeatures: 128,
  recipe,
  method(options) {
    const fromRound = afterFuzzyStart(options.m, (solver, { prototypes, m }) => stageOf(solver, m, prototypes, null));
    // FCM's round clusters are a good start, unless it cuts long ones across. Then the shape of the whole data is.
    async function search(solver: Solver): ReturnType<typeof fromRound.search> {
      const round = await fromRound.search(solver);
      const { first } = round;
      const middle = pointPrototypes(solver.context.data.moments.mean, 1);
      const whole = await solver.sweep({ ...euclidean({ name: 'hard' }), sums: 'covariances' }, middle);
      const long = await fromSeeds((_, start) => stageOf(solver, first.params.m, start, whole)).search(solver);
      return better(round.run, long.run) === round.run ? round : { ...long, first };
    }
    return { search, refine: fromRound.refine };
  },
});
