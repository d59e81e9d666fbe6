/**
 * Single-pass possibilistic clustering (Dale et al.). Each row becomes a structure, with a mean and a covariance, and
 * whenever there are too many, the two closest merge. Linked structures are the clusters.
 *
 *     t = 1 / (1 + ((x − μ)ᵀ Σ⁻¹ (x − μ))^(1/(m − 1))),  distance = 1 − t(μ₂ in 1) t(μ₁ in 2)
 */

import { isComplete } from '../../data/gather.js';
import { announceWarnings } from '../../fitting/context.js';
import { transformOf } from '../../fitting/options/metric.js';
import { SUBCLUSTERS } from '../../model/subclusters.js';
import { define, type Fitter } from '../define.js';
import { recipeOf, SPC_OPTIONS, type SpcOptions } from './stream/options.js';
import { StreamState } from './stream/state.js';
import { singleClusterWarnings, summarise } from './structures/clusters.js';

/** The rows between two checks for cancellation. */
const CHECK_ROWS = 64;

/** Clusters of any shape from one pass over the rows, in their order. `createStream` takes them as they come. */
export const spc: Fitter<SpcOptions> = define<SpcOptions>({
  name: 'spc',
  summary: 'single-pass possibilistic clustering, in constant memory; finds the number of clusters',
  tags: { findsClusters: true, isOnePass: true, membershipSum: 'any', updatesOnHost: true, distributes: false },
  options: SPC_OPTIONS,
  withoutCheckpoint: 'Use a stream, whose state can be saved',
  transform: transformOf,
  representation: SUBCLUSTERS,
  recipe: recipeOf,
  async search(context, options) {
    const { stats, reader, checkCancelled, unitWeight, weightUnit } = context.data.dataset;
    const { scale, onProgress } = context.settings;
    announceWarnings(context);
    const own = Object.fromEntries(Object.keys(SPC_OPTIONS).map((name) => [name, options[name as keyof SpcOptions]]));
    // The rows come transformed.
    const state = new StreamState({
      ...(own as unknown as SpcOptions),
      scale,
      metric: undefined,
    });
    let index = 0;
    for await (const chunk of reader.chunks()) {
      for (let row = 0; row < chunk.rows; row++, index++) {
        const weight = (stats.weights?.[index] ?? 1) / (unitWeight * weightUnit);
        if (weight > 0 && isComplete(chunk, row))
          state.addRow(chunk.data.subarray(row * chunk.cols, (row + 1) * chunk.cols), null, weight);
        if (row % CHECK_ROWS === 0) await checkCancelled();
      }
    }
    state.begin();
    onProgress?.({ iteration: 1, maxIterations: 1, run: 1, objective: state.counts.objective, shift: 0 });
    const result = summarise(state, context.data.transform);
    context.warnings.push(...singleClusterWarnings(result));
    return result;
  },
});
