/** Finds the rows that a sample has missed, such as rare clusters, or the light rows beside very heavy ones. */

import { joinSamples, type Sample } from '../../../data/points.js';
import { pickSample } from '../../../data/subsets.js';
import { MASS, PAIRWISE, type Prototypes, SCATTER, type Sums } from '../../../engine/passes.js';
import type { Session } from '../../../engine/session.js';
import { mean } from '../../../engine/updates/mean.js';
import { squaredDistance, sum } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import type { MeasuredRows } from '../../../rows/rows.js';

/**
 * By what share the error of all rows may exceed the sample's without a cause: a part for chance, and a part for each
 * cluster over the sample's rows, since its means fit its own rows best.
 */
const EXPECTED_EXCESS = { chance: 0.02, fitted: 1.5 };
/** One cluster's error is far less certain. It may be so many times the sample's without a cause. */
const CLUSTER_FACTOR = 3;
/** Rows up to so many times the sample's mean error are left to the sample. */
const NEAR = 4;

/** Some rows on their back end. */
interface Loaded {
  dataset: MeasuredRows;
  session: Session;
}

/** All rows, with the sums of a hard sweep. */
export interface Measured extends Loaded {
  sums: Sums;
}

/** Each cluster's error: the scatter of its rows about their own mean. */
function errorsOf(before: Prototypes, sums: Sums): Float64Array {
  const { centers, clusters } = mean.apply(before, sums);
  const moveOf = (i: number): number => squaredDistance(before.centers, i, centers, i, centers.length / clusters);
  return sums.tallies[SCATTER].map((scatter, i) => Math.max(0, scatter - sums.tallies[MASS][i] * moveOf(i)));
}

/** The error that the sample does not explain. Too much in some clusters can hide too little in others. */
function unexplained(errors: Float64Array, estimates: Float64Array): number {
  const byCluster = errors.map((error, i) => Math.max(0, error - CLUSTER_FACTOR * estimates[i]));
  return Math.max(sum(errors) - sum(estimates), sum(byCluster));
}

/**
 * A sample that also stands for the rows far from some centers, or null if the given one does. Each row of the data
 * is either near enough to be left to the given sample, or is drawn anew by its error, in about `size` draws.
 */
export async function widenSample(
  { sample, dataset: sampled, session }: Loaded & { sample: Sample },
  { dataset, session: whole, sums }: Measured,
  centers: Prototypes,
  size: number,
  random: Random,
): Promise<Sample | null> {
  const { features } = sample;
  const unit = sampled.weightUnit / dataset.weightUnit;
  const own = await session.sweep(PAIRWISE, centers);
  const estimates = errorsOf(centers, own).map((error) => unit * error);
  const errors = errorsOf(centers, sums);
  const error = sum(errors);
  const excess = EXPECTED_EXCESS.chance + (EXPECTED_EXCESS.fitted * centers.clusters) / size;
  if (!(unexplained(errors, estimates) > excess * error)) return null;

  const squaredRadius =
    (NEAR * sum(estimates.map((estimate, i) => Math.min(estimate, errors[i])))) / dataset.totalWeight;
  const chances = { base: size / dataset.totalWeight, perError: size / sum(sums.tallies[SCATTER]), offset: random() };
  const far = await dataset.source.drawFar(dataset, whole, { centers: centers.centers, squaredRadius, ...chances });
  if (far.rows === 0) return null;
  const distances = await session.pairwise('nearest', centers);
  const near = [...sample.weights.keys()].filter((row) => distances[row] <= squaredRadius);
  // A tight cluster that the sample hardly has would lose its center, so the center stands in for its rows.
  const weights = sums.tallies[MASS];
  const unsampled = [...weights.keys()].filter(
    (i) => 2 * unit * own.tallies[MASS][i] < weights[i] && errors[i] <= squaredRadius * weights[i],
  );
  const standIns = pickSample({ rows: centers.clusters, features, values: centers.centers, weights }, unsampled);
  return joinSamples([pickSample(sample, near), far, standIns], features);
}
