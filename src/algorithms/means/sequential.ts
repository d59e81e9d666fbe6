/**
 * Sequential c-means, hard and fuzzy (Inokuchi 2008, section 4.2): the centers follow each row's change at once.
 *
 *     J = Σ uᵐ D,  v += Δuᵐ (x − v) / (Σ uᵐ + Δuᵐ)
 */

import type { Recipe } from '../../engine/passes.js';
import { euclidean } from '../../engine/passes.js';
import { InputError } from '../../errors.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import { FUZZIFIER, type FuzzifierOptions, withFuzzifier } from '../../fitting/search/fuzzifier.js';
import type { Method } from '../../fitting/search/method.js';
import { fromSeeds } from '../../fitting/search/method.js';
import { define, type Fitter } from '../define.js';
import { transfers } from './updates/transfers.js';

type Options = Partial<FuzzifierOptions> & MetricOption;

/** The fuzzy form keeps a weight for each row and cluster, in up to 1 GiB. */
const MOST_WEIGHTS = 2 ** 27;

function recipe({ m }: { m?: number }): Recipe {
  return euclidean(m === undefined ? { name: 'hard' } : { name: 'fuzzy', m });
}

function inSequence(m?: number): Method {
  return fromSeeds(async ({ space, context, clusters }, start) => {
    const { dataset } = context.data;
    if (m !== undefined && dataset.rows * clusters > MOST_WEIGHTS) {
      const message = `Fuzzy sequential c-means keeps rows × clusters weights, at most ${MOST_WEIGHTS}. Use fcm, which keeps none.`;
      throw new InputError('too-many-rows', message);
    }
    return {
      recipe: recipe({ m }),
      update: await transfers(space.onlinePass, dataset, clusters, recipe({ m })),
      start,
    };
  });
}

/** Sequential c-means, on the CPU. It is hard unless `m` is given. */
export const sequential: Fitter<Options> = define<Options, { m?: number }>({
  name: 'sequential',
  summary: 'sequential c-means: the centers move after each row; hard, or fuzzy with m',
  tags: { stepsAfterEachRow: true, distributes: false },
  options: {
    m: { ...FUZZIFIER, help: 'the fuzzifier (default: none, for a hard partition)', default: undefined },
    ...METRIC_OPTION,
  },
  transform: transformOf,
  recipe,
  method: ({ m }) => (m === undefined ? inSequence() : withFuzzifier(m, inSequence)),
});
