/**
 * Competitive learning (Inokuchi 2008, section 2.2): gradient descent on the objective of hard c-means.
 *
 *     J = Σ u D,  v += rate(t) · (x − v) for the nearest center,  rate(t) ∝ 1 / t
 */

import type { Recipe } from '../../engine/passes.js';
import { euclidean } from '../../engine/passes.js';
import { withScalars } from '../../engine/updates/common.js';
import { METRIC_OPTION, type MetricOption, transformOf } from '../../fitting/options/metric.js';
import { fromSeeds } from '../../fitting/search/method.js';
import { numberThat, oneOf } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { descent } from './updates/descent.js';
import { winnerTakesAll } from './updates/winner-takes-all.js';

interface Options extends MetricOption {
  /**
   * When the centers move. `'online'`, the default, steps after each row, on the CPU. `'batch'` steps after each pass,
   * on any back end.
   */
  mode: 'online' | 'batch';
  /** The share of the way to its rows' mean that a center goes in the first pass. Default 0.5. */
  learningRate: number;
}

/** The number of passes after which the learning rate has halved. */
const HALF_LIFE = 20;

const recipe: Recipe = euclidean({ name: 'hard' });

/** Competitive learning: the nearest center steps towards each row. */
export const competitive: Fitter<Options> = define<Options>({
  name: 'competitive',
  summary: 'competitive learning: the nearest center steps towards each row',
  tags: { stepsAfterEachRow: true },
  options: {
    mode: { help: 'step after each row, or after each pass', default: 'online', ...oneOf('online', 'batch') },
    learningRate: {
      help: 'how far towards its mean a center goes in the first pass',
      default: 0.5,
      ...numberThat('from 1e-6 to 1', (value) => value >= 1e-6 && value <= 1),
    },
    ...METRIC_OPTION,
  },
  transform: transformOf,
  recipe: () => recipe,
  method: ({ mode, learningRate }) =>
    fromSeeds(({ space, context, clusters }, start) => {
      const slowing = 1 / (learningRate * HALF_LIFE);
      return {
        recipe,
        update:
          mode === 'batch'
            ? descent(slowing)
            : winnerTakesAll(space.onlinePass, context.data.dataset, clusters, slowing),
        start: withScalars(start, 0, () => 1 / learningRate),
        conclude: (run) => ({ run: { ...run, prototypes: { ...run.prototypes, scalars: [] } }, params: {} }),
      };
    }),
});
