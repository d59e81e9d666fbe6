/**
 * The representation of clusters that are each made of several prototypes.
 * A row's membership in a cluster is the sum over its parts, and its typicality is the largest.
 */

import { openSession } from '../backends/open.js';
import { MAX_WORKING_VALUE } from '../data/frame.js';
import { inPieces } from '../data/subsets.js';
import { RULES } from '../engine/parts.js';
import { type Assignment, geometryCount, type Prototypes } from '../engine/passes.js';
import { sum } from '../math/arrays.js';
import { byMass, groupMeans } from '../math/groups.js';
import { datasetOf } from '../rows/host-points.js';
import type { Labeller } from '../rows/labelling.js';
import type { Predictor, Representation } from './representation.js';
import type { Subclusters } from './stored.js';

/** The most memberships of rows in parts that exist at once. */
const PIECE_CELLS = 2 ** 22;

function restore({ state: { parts, metric, scalars } }: Predictor): Prototypes {
  const { centers } = parts as Subclusters;
  return {
    clusters: centers.length,
    centers: Float64Array.from(centers.flat()),
    geometry: Float64Array.from(metric.flat()),
    scalars: scalars.map((values) => Float64Array.from(values)),
  };
}

/** Merges a row's shares in the sub-clusters into `merged`, whose first place is the noise. Gives its label. */
function merge(
  shares: ArrayLike<number>,
  first: number,
  owners: readonly number[],
  typical: boolean,
  merged: Float64Array,
): number {
  merged.fill(0);
  for (let part = 0; part < owners.length; part++) {
    const at = owners[part] + 1;
    const share = shares[first + part];
    merged[at] = typical ? Math.max(merged[at], share) : Math.min(1, merged[at] + share);
  }
  let best = 1;
  for (let at = 2; at < merged.length; at++) if (merged[at] > merged[best]) best = at;
  return merged[0] > merged[best] ? -1 : best - 1;
}

export const SUBCLUSTERS: Representation = {
  async labeller(model, dataset, execution, warnings): Promise<Labeller> {
    const { recipe, centers, state } = model;
    const prototypes = restore(model);
    const { clusters: parts } = prototypes;
    const owners = (state.parts as Subclusters).clusters;
    const { typical } = RULES[recipe.rule.name];
    const size = Math.ceil(PIECE_CELLS / Math.max(parts, dataset.features));
    // A back end that is missing must say so now, and not after the first piece.
    const probe = await openSession(
      await datasetOf(
        { rows: 1, features: dataset.features, values: new Float64Array(dataset.features) },
        execution.checkCancelled,
      ),
      parts,
      execution,
      warnings,
    );
    await probe.close();
    const labeller = {
      backend: probe.backend,
      reason: probe.reason,
      epsilon: probe.epsilon,
      close: async (): Promise<void> => {},
    };
    const assign = async ({ labels, totals, memberships, typicalities }: Assignment): Promise<void> => {
      const Floats = labeller.epsilon === Number.EPSILON ? Float64Array : Float32Array;
      const shares = new Floats(Math.min(size, dataset.rows) * parts);
      const merged = new Float64Array(centers.length + 1);
      const own = merged.subarray(1);
      for await (const { first, rows, features, values } of inPieces(dataset, size)) {
        const session = await openSession(
          await datasetOf({ rows, features, values }, execution.checkCancelled),
          parts,
          execution,
          warnings,
        );
        await session
          .assign(recipe, prototypes, { labels: labels.subarray(first), memberships: shares })
          .finally(() => session.close());
        labeller.backend = session.backend;
        labeller.reason = session.reason;
        for (let row = 0; row < rows; row++) {
          labels[first + row] = merge(shares, row * parts, owners, typical, merged);
          memberships?.set(own, (first + row) * own.length);
          typicalities?.set(own, (first + row) * own.length);
          if (totals) totals[first + row] = sum(own);
        }
      }
    };
    return Object.assign(labeller, { assign });
  },

  check(model): void {
    const { parts } = model.state;
    if (!parts) throw new Error('its state has no parts');
    const { rule } = model.recipe;
    const { clusters, centers, geometry, scalars } = restore(model);
    const features = model.frame.offset.length;
    const whole =
      clusters > 0 &&
      parts.clusters.length === clusters &&
      parts.clusters.every((owner) => owner < model.centers.length) &&
      centers.length === clusters * features &&
      geometry.length === clusters * geometryCount(model.recipe, features) &&
      scalars.length === RULES[rule.name].scalars &&
      scalars.every((values) => values.length === clusters);
    if (!whole) throw new Error('its state is incomplete');
    if (!centers.every((value) => Math.abs(value) <= MAX_WORKING_VALUE)) throw new Error('a center is out of range');
  },
};

/**
 * Numbers the groups of parts, the heaviest first, and gives each group's mean. A part whose root is −1 is noise.
 */
export function groupSubclusters(
  roots: ArrayLike<number>,
  masses: ArrayLike<number>,
  centers: Float64Array,
): { owners: number[]; means: Float64Array } {
  const ranked = byMass(roots, masses).filter((root) => root >= 0);
  const owners = Array.from(roots, (root) => ranked.indexOf(root));
  return { owners, means: groupMeans(centers, owners, ranked.length, masses) };
}
