import type { FaultTolerantMultiplier } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import type { Sample } from '../../../data/points.js';
import type { ExpansionRows } from '../../../engine/expansion.js';
import { datasetOf } from '../../../rows/host-points.js';
import { fillDistances } from '../model/expansion.js';
import { addToCoordinates, type Basis, layoutOf } from './sweeper.js';

/** The exact basis, in which every row is a point. The product within it then gives all distances. */
export function exactSpan(
  points: Sample,
  dataset: Dataset,
  selfProducts: Float64Array,
  multiplier: FaultTolerantMultiplier,
): Basis {
  let rows: ExpansionRows | undefined;
  /** A precomputed matrix is on the device as the product's operand. Of its rows, a sweep needs only the weights. */
  const weightsAlone = (): Promise<Dataset> =>
    datasetOf({ ...points, features: 1, values: new Float64Array(points.rows) }, dataset.checkCancelled);
  return {
    points,
    multiplier,
    gain: 0,
    async onDevice({ features }) {
      rows ??= { dataset: features > 0 ? dataset : await weightsAlone(), selves: Float32Array.from(selfProducts) };
      return { rows };
    },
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
