/**
 * How far a fuzzifier spreads a row's weight among many centers. Where much of it goes past the nearest few, the
 * centers of a region drift together, and short lists no longer stand for all clusters.
 */

import type { Sample } from '../../../data/points.js';
import { pickSample } from '../../../data/subsets.js';
import { PAIRWISE, type Prototypes } from '../../../engine/passes.js';
import type { Execution } from '../../../engine/select.js';
import { sum } from '../../../math/arrays.js';
import { withRows } from '../../../rows/host-passes.js';
import { USUAL_NEAREST } from '../../options/many-clusters.js';

/** The rows that are looked at, and the nearest centers of each. */
const ROWS = 256;
const CENTERS = 256;

/** For a fuzzifier m, the share of all weights uᵐ that lies in clusters past a row's `USUAL_NEAREST` nearest. */
export type FarWeight = (m: number) => number;

export async function measureFarWeight(all: Sample, centers: Prototypes, execution: Execution): Promise<FarWeight> {
  const rows = Math.min(ROWS, all.rows);
  const sample = pickSample(
    all,
    Array.from({ length: rows }, (_, at) => Math.floor((at * all.rows) / rows)),
  );
  const length = Math.min(CENTERS, centers.clusters);
  const cells = rows * length;
  const distances = new Float64Array(cells);
  const entries = { clusters: new Int32Array(cells), distances, memberships: new Float64Array(cells) };
  const recipe = { ...PAIRWISE, shortList: { length, nearest: 1, probing: null } };
  await withRows(sample, 1, execution, (session) => session.searchLists(recipe, centers, { entries }));
  return (m) => {
    let far = 0;
    let whole = 0;
    for (let row = 0; row < rows; row++) {
      const own = distances.subarray(row * length, (row + 1) * length);
      const affinities = own.map((distance) => (distance > 0 ? (own[0] / distance) ** (1 / (m - 1)) : 1));
      const total = sum(affinities);
      const weights = affinities.map((affinity) => sample.weights[row] * (affinity / total) ** m);
      far += sum(weights.subarray(USUAL_NEAREST));
      whole += sum(weights);
    }
    return far / whole;
  };
}
