/** Labels rows by a saved expansion. */

import { type FaultTolerantMultiplier, openMultiplier } from '../../../backends/open-for-work.js';
import type { Dataset } from '../../../data/dataset.js';
import { pointsFrom } from '../../../data/subsets.js';
import { sparseCoefficients } from '../../../engine/kernel-product.js';
import type { Assignment } from '../../../engine/passes.js';
import type { BackendName } from '../../../engine/session.js';
import { optionError, type Warning } from '../../../errors.js';
import { KdTree } from '../../../math/kd-tree.js';
import type { LabellingExecution, Predictor } from '../../../model/representation.js';
import type { Labeller } from '../../../rows/labelling.js';
import { precomputedSelfValues } from '../kernels/precomputed.js';
import { assignByExpansion, computedSelfValues } from './expansion.js';
import type { Regions, StoredExpansion } from './state.js';

export async function openLabeller(
  model: Predictor,
  dataset: Dataset,
  execution: LabellingExecution,
  warnings: Warning[],
): Promise<Labeller> {
  const { coefficients, diagonal } = model.state.expansion as StoredExpansion;
  if (execution.diagonal && !diagonal) {
    throw optionError('diagonal', execution.diagonal, 'goes with a precomputed kernel only. Leave it out.');
  }
  const work = dataset.rows * coefficients.length * (diagonal ? 1 : dataset.features + 8);
  const multiplier = await openMultiplier(work, dataset.checkCancelled, execution, warnings);
  return labellerOn(multiplier, model, dataset, execution.diagonal).catch(async (error) => {
    await multiplier.close();
    throw error;
  });
}

export async function labellerOn(
  multiplier: FaultTolerantMultiplier,
  { state, recipe }: Predictor,
  dataset: Dataset,
  givenDiagonal?: ArrayLike<number>,
): Promise<Labeller> {
  const { kernel, points, coefficients, norms, diagonal } = state.expansion as StoredExpansion;
  const expansion = {
    kernel,
    basis: { ...pointsFrom(points, diagonal ? 0 : dataset.features), rows: coefficients.length },
    terms: sparseCoefficients(pointsFrom(coefficients, norms.length).values, norms.length),
    norms: Float64Array.from(norms),
  };
  const scalars = state.scalars.map((values) => Float64Array.from(values));
  const selfValues = diagonal
    ? precomputedSelfValues(diagonal, dataset, givenDiagonal)
    : await computedSelfValues(kernel);
  const assign = (into: Assignment): Promise<void> =>
    assignByExpansion(multiplier, expansion, [recipe, scalars], dataset, selfValues, into);
  return {
    get reason(): string {
      return multiplier.reason;
    },
    get backend(): BackendName {
      return multiplier.backend;
    },
    get epsilon(): number {
      return multiplier.epsilon;
    },
    async assign(into: Assignment): Promise<void> {
      if (!state.regions) return assign(into);
      await assign({ labels: into.labels, totals: into.totals });
      await assignRegions(state.regions, dataset, into);
    },
    close: () => multiplier.close(),
  };
}

/** A row's score goes to the cluster of its region. In a region that is no cluster, it is labelled −1. */
async function assignRegions({ points, clusters }: Regions, dataset: Dataset, into: Assignment): Promise<void> {
  const { labels, totals, memberships, typicalities } = into;
  const { features } = dataset;
  const tree = new KdTree(pointsFrom(points, features));
  const width = (memberships?.length ?? 0) / labels.length;
  for await (const { first, rows, values } of dataset.blocks()) {
    for (let row = 0; row < rows; row++) {
      const cluster = clusters[tree.nearest(values.subarray(row * features, (row + 1) * features))] ?? -1;
      labels[first + row] = cluster;
      for (const matrix of [memberships, typicalities]) {
        if (matrix && totals && cluster >= 0) matrix[(first + row) * width + cluster] = totals[first + row];
      }
    }
  }
}
