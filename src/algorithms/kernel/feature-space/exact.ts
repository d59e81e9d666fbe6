import type { FaultTolerantMultiplier } from '../../../backends/open.js';
import type { Sample } from '../../../data/points.js';
import { fillDistances } from '../model/expansion.js';
import { addToCoordinates, type Basis, layoutOf } from './sweeper.js';

/** The exact basis, in which every row is a point. The product within it then gives all distances. */
export function exactSpan(points: Sample, selfProducts: Float64Array, multiplier: FaultTolerantMultiplier): Basis {
  return {
    points,
    multiplier,
    gain: 0,
    async sweep(centers, rule, moments): Promise<void> {
      const layout = layoutOf(centers);
      const [first, width] = layout;
      for (let row = 0; row < points.rows; row++) {
        fillDistances(rule.distances, selfProducts[row], centers.products, row, centers.norms, multiplier.epsilon);
        const weights = rule.tally(points.weights[row]);
        addToCoordinates(moments, layout, points.values, row, weights);
        for (let i = 0; i < weights.length; i++) moments[i * width + first + row] = weights[i];
      }
    },
  };
}
