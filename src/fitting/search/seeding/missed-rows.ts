/** Finds the rows that a search's sample has missed, such as rare clusters, or the light rows beside very heavy ones. */

import { joinSamples, pickSample, type Sample } from '../../../data/points.js';
import { MASS, objectiveOf, PAIRWISE, type Prototypes, type Sums } from '../../../engine/passes.js';
import type { Session } from '../../../engine/session.js';
import { sum } from '../../../math/arrays.js';
import type { Random } from '../../../math/random.js';
import type { MeasuredRows } from '../../../rows/rows.js';

/**
 * By what share the error of all rows may exceed the sample's without a cause: a part for chance, and a part for each
 * cluster over the sample's rows, since the centers were fitted to those.
 */
const EXPECTED_EXCESS = { chance: 0.02, fitted: 0.5 };
/** Rows up to so many times the sample's mean error are left to the sample. */
const NEAR = 4;

/** All rows on their back end, with the sums of a hard sweep. Its objective is their error. */
export interface Measured {
  dataset: MeasuredRows;
  session: Session;
  sums: Sums;
}

/**
 * A sample that also stands for the rows far from some centers, or null if the given one does. Each row of the data
 * is either near enough to be left to the first sample, or is drawn anew by its error, in about `size` draws.
 */
export async function widenSample(
  { sample, dataset: sampled, session }: { sample: Sample } & Omit<Measured, 'sums'>,
  all: Measured,
  centers: Prototypes,
  size: number,
  random: Random,
): Promise<Sample | null> {
  const { dataset } = all;
  const error = objectiveOf(all.sums);
  const unit = sampled.weightUnit / dataset.weightUnit;
  const sums = await session.sweep(PAIRWISE, centers);
  const estimate = unit * objectiveOf(sums);
  const excess = EXPECTED_EXCESS.chance + (EXPECTED_EXCESS.fitted * centers.clusters) / size;
  if (!(error > (1 + excess) * estimate)) return null;
  const squaredRadius = (NEAR * estimate) / sum(sample.weights);
  const far = await dataset.source.drawFar(dataset, all.session, {
    centers: centers.centers,
    squaredRadius,
    base: size / dataset.totalWeight,
    perError: size / error,
    offset: random(),
  });
  const distances = await session.pairwise('nearest', centers);
  const near = [...sample.weights.keys()].filter((row) => distances[row] <= squaredRadius);
  // A cluster that the sample hardly has would lose its center, so that stands in for its rows.
  const weights = all.sums.tallies[MASS].map((mass, i) => (2 * unit * sums.tallies[MASS][i] < mass ? mass : 0));
  const { features } = sample;
  const unsampled = pickSample(
    { rows: centers.clusters, features, values: centers.centers, weights },
    [...weights.keys()].filter((i) => weights[i] > 0),
  );
  return far.rows > 0 ? joinSamples([pickSample(sample, near), far, unsampled], features) : null;
}
