import type { Sample } from '../../../data/points.js';
import { squaredDistance } from '../../../math/arrays.js';
import { drawWeighted, type Random } from '../../../math/random.js';
import type { CancellationCheck } from '../../../platform/cancellation.js';

/** The budget for seeding, in rows × features × candidates, however large the data. */
const WORK = 2 ** 27;

function fullTrials(clusters: number): number {
  return 2 + Math.floor(Math.log(clusters));
}

/** How many rows to seed from. */
export function sampleSize(features: number, clusters: number): number {
  const affordable = Math.floor(WORK / (features * clusters * fullTrials(clusters)));
  return Math.max(4 * clusters, 512, Math.min(affordable, 16384, Math.floor(2 ** 21 / features)));
}

/**
 * Greedy k-means++ (Arthur and Vassilvitskii 2007): each center is the best of a few rows drawn in proportion to their
 * squared distance from the centers so far.
 */
export function kmeansPlusPlus(
  sample: Sample,
  clusters: number,
  random: Random,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const affordable = Math.floor((8 * WORK) / (sample.rows * sample.features * clusters));
  const trials = Math.max(1, Math.min(fullTrials(clusters), affordable));
  return drawCenters(sample, clusters, trials, Number.POSITIVE_INFINITY, random, checkCancelled);
}

/** Different rows, drawn in proportion to their weights. */
export function randomRows(
  sample: Sample,
  clusters: number,
  random: Random,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  // With so low a ceiling, all that is left of a distance is whether it is 0.
  return drawCenters(sample, clusters, 1, 1e-200, random, checkCancelled);
}

async function drawCenters(
  sample: Sample,
  clusters: number,
  trials: number,
  ceiling: number,
  random: Random,
  checkCancelled: CancellationCheck,
): Promise<Float64Array> {
  const { rows, features, values, weights } = sample;
  const centers = new Float64Array(clusters * features);
  let nearest = new Float64Array(rows).fill(ceiling);
  let best = new Float64Array(rows);
  let candidate = new Float64Array(rows);
  for (let cluster = 0; cluster < clusters; cluster++) {
    const probabilities = cluster === 0 ? weights : weights.map((weight, row) => weight * nearest[row]);
    let least = Number.POSITIVE_INFINITY;
    for (let trial = 0; trial < (cluster === 0 ? 1 : trials); trial++) {
      const row = drawWeighted(probabilities, random);
      const potential = addCandidate(sample, row, nearest, candidate);
      // Two rows can serve equally well. The margin keeps rounding, and so the data's units, from deciding.
      if (potential >= least * (1 - 1e-9)) continue;
      least = potential;
      [best, candidate] = [candidate, best];
      centers.set(values.subarray(row * features, (row + 1) * features), cluster * features);
    }
    [nearest, best] = [best, nearest];
    await checkCancelled();
  }
  return centers;
}

/** Writes each row's distance from its nearest center once `center` is one too, and returns their weighted sum. */
function addCandidate(sample: Sample, center: number, nearest: Float64Array, into: Float64Array): number {
  const { rows, features, values, weights } = sample;
  let potential = 0;
  for (let row = 0; row < rows; row++) {
    into[row] = Math.min(nearest[row], squaredDistance(values, row, values, center, features, nearest[row]));
    potential += weights[row] * into[row];
  }
  return potential;
}
