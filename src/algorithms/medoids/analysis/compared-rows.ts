/** Some rows with the distances among them, from which a model of medoids is judged. */

import { toRows } from '../../../data/matrix.js';
import { rowWeights } from '../../../data/row-weights.js';
import type { Execution } from '../../../engine/select.js';
import type { Random } from '../../../math/random.js';
import type { ComparedRows, Predictor } from '../../../model/representation.js';
import type { MeasuredRows } from '../../../rows/rows.js';
import { targetsAt } from '../distances/measurer.js';
import { fuzzifierOf, measurerFor, medoidsOf } from '../model/labeller.js';
import { nearestOf } from '../model/memberships.js';
import { FuzzySteps } from '../search/fuzzy.js';
import { Runs } from '../search/runs.js';
import { distancesTo, drawRows, partOf, squareCapacity, squareOf } from '../search/square.js';
import { bestSwaps } from '../search/starts.js';
import { indicesOf } from './indices.js';

const REFIT = { restarts: 3, maxIterations: 100, tolerance: 1 };
/** The most values of rows that are compared with the medoids at once. */
const PIECE_VALUES = 2 ** 20;

export async function compareRows(
  predictor: Predictor,
  dataset: MeasuredRows,
  execution: Execution,
  size: number,
  random: Random,
): Promise<ComparedRows> {
  const measurer = await measurerFor(predictor, dataset, Math.min(size, dataset.rows), execution, []);
  try {
    const drawn = drawRows(rowWeights(dataset), Math.min(size, squareCapacity(measurer, execution)), random);
    const square = await squareOf(measurer, dataset, drawn);
    const medoids = medoidsOf(predictor);
    const clusters = medoids.points.rows;
    const { features } = dataset;
    const distances = new Float64Array(square.size * clusters);
    const step = Math.ceil(PIECE_VALUES / Math.max(features, clusters));
    for (let first = 0; first < square.size; first += step) {
      const { points } = await targetsAt(dataset, square.positions.slice(first, first + step));
      distances.set(await measurer.between(points, medoids, clusters), first * clusters);
    }
    const between = toRows(await measurer.between(medoids.points, medoids, clusters), clusters);
    const m = fuzzifierOf(predictor);
    const labelsBy = (own: Float64Array): Int32Array =>
      new Int32Array(square.size).map((_, row) => nearestOf(own, row * clusters, clusters));
    const runs = new Runs(REFIT, 1, execution.checkCancelled);
    return {
      labels: labelsBy(distances),
      weights: square.weights,
      indices: () => indicesOf(square, { distances, between, m }, 1 / dataset.weightUnit),
      async refit(weights: Float64Array): Promise<Int32Array | null> {
        const part = partOf({ ...square, weights }, square.size, random);
        if (part.size < clusters) return null;
        const hard = await bestSwaps(part, clusters, { restarts: REFIT.restarts, spreads: true, random }, runs);
        const { medoids: found } = m === null ? hard : await runs.iterate(new FuzzySteps(part, hard.medoids, m));
        return labelsBy(
          distancesTo(
            square,
            found.map((medoid) => part.positions[medoid]),
          ),
        );
      },
    };
  } finally {
    await measurer.place.close();
  }
}
