/**
 * Gustafson–Kessel clustering (Köse et al. 2022, section 2.2): FCM with a covariance Σ for each cluster, of volume 1.
 *
 *     J = Σ uᵐ D,  D = det(Σ)^(1/d) (x − v)ᵀ Σ⁻¹ (x − v),  Σ = Σ uᵐ (x − v)(x − v)ᵀ / Σ uᵐ
 */

import { euclidean, type Prototypes, pointPrototypes, type Recipe } from '../../engine/passes.js';
import type { Run } from '../../engine/scheduler.js';
import { FUZZIFIER, type FuzzifierOptions, type WithFuzzifier } from '../../fitting/search/fuzzifier.js';
import { covarianceInDataUnits } from '../../fitting/search/lengths.js';
import { better } from '../../fitting/search/solver.js';
import { fuzzyStart } from '../../fitting/search/warm-start.js';
import { list } from '../../text.js';
import { define, type Fitter } from '../define.js';

function recipe({ m }: WithFuzzifier<FuzzifierOptions>): Recipe {
  return { distance: 'mahalanobis', rule: { name: 'fuzzy', m }, sums: 'covariances' };
}

/** Fuzzy clusters that are ellipsoids, each with its own shape. The model has `covariances`. */
export const gustafsonKessel: Fitter<FuzzifierOptions> = define<FuzzifierOptions, WithFuzzifier<FuzzifierOptions>>({
  name: 'gustafson-kessel',
  summary: 'fuzzy clusters that are ellipsoids, each with its own shape',
  options: { m: FUZZIFIER },
  maxFeatures: 128,
  recipe,
  async run(solver, options) {
    const { covariance, covarianceOf, roundGeometry, whiten } = await import('../../engine/updates/covariance.js');
    const { features } = solver.context.data.dataset;
    const { deviations, mean } = solver.context.data.moments;
    const { prototypes, m } = await fuzzyStart(solver, options.m);
    const settle = (start: Prototypes, triangle: ArrayLike<number>): Promise<Run> => {
      const geometry = Float64Array.from(
        { length: solver.clusters * triangle.length },
        (_, at) => triangle[at % triangle.length],
      );
      return solver.iterate(recipe({ m }), covariance(deviations), { ...start, geometry });
    };
    // FCM's round clusters are a good start, unless it cuts long ones across. Then the shape of the whole data is.
    const whole = await solver.sweep({ ...euclidean({ name: 'hard' }), sums: 'covariances' }, pointPrototypes(mean, 1));
    const { triangle } = whiten(covarianceOf(whole, 0, features)[1], deviations);
    const run = better(
      await settle(prototypes, roundGeometry(1, features)),
      await solver.bestOf((start) => settle(start, triangle)),
    );

    const shapes = Array.from({ length: solver.clusters }, (_, i) => covarianceOf(run.sums, i, features)[1]);
    const flat = [...shapes.keys()].filter((i) => whiten(shapes[i], deviations).singular);
    if (flat.length > 0) {
      solver.warn(
        'singular-covariance',
        `These clusters are flat, and were given some thickness: ${list(flat)}. Features may depend on each other.`,
      );
    }
    const covariances = shapes.map((shape) => covarianceInDataUnits(solver, shape));
    return { run, params: { m }, details: { covariances } };
  },
});
