/** Whether a fuzzifier would let the centers of a hard partition drift together, told from its sketch. */

import type { Sample } from '../../data/points.js';
import { dot, squaredDistance } from '../../math/arrays.js';

/**
 * The most weight that other clusters' rows may have in a center, over that of its own. Two tight clusters merge from
 * e⁻² on, and the halves of a Gaussian from about 0.28.
 */
const MOST_PULL = 0.2;
/** The most clusters whose pull is looked at. */
const JUDGED = 256;

/** `distances` are the rows' true squared distances from their mean, of which the sketch has only a part. */
export function softnessTest(
  { rows, features, values, weights }: Sample,
  distances: Float64Array,
  labels: Int32Array,
  clusters: number,
): (m: number) => boolean {
  const masses = new Float64Array(clusters);
  for (let row = 0; row < rows; row++) masses[labels[row]] += weights[row];
  const means = new Float64Array(clusters * features);
  const radii = new Float64Array(clusters);
  for (let row = 0; row < rows; row++) {
    const share = weights[row] / masses[labels[row]];
    radii[labels[row]] += share * distances[row];
    for (let j = 0; j < features; j++) means[labels[row] * features + j] += share * values[row * features + j];
  }
  const present = [...masses.keys()].filter((i) => masses[i] > 0);
  for (const i of present) {
    const mean = means.subarray(i * features, (i + 1) * features);
    radii[i] = Math.max(0, radii[i] - dot(mean, mean));
  }
  const judged = present.filter((_, at) => at % Math.ceil(present.length / JUDGED) === 0);
  return pullTest({ masses, means, radii }, present, judged);
}

/** It is made apart from the sketch, so that it does not keep that. */
function pullTest(
  { masses, means, radii }: Record<'masses' | 'means' | 'radii', Float64Array>,
  present: readonly number[],
  judged: readonly number[],
): (m: number) => boolean {
  const features = means.length / masses.length;
  return (m) =>
    judged.some((k) => {
      let pull = 0;
      for (const i of present) {
        const ratio = radii[i] / (radii[i] + squaredDistance(means, i, means, k, features));
        if (i !== k && ratio > 0) pull += masses[i] * ratio ** (m / (m - 1));
      }
      return pull > MOST_PULL * masses[k];
    });
}
