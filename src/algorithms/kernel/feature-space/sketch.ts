/** A few rows with explicit coordinates in feature space. Seeding, the choice of m and a scan all work on those. */

import type { Sample } from '../../../data/points.js';
import type { TrainingData } from '../../../fitting/prepare/prepare.js';
import { squaredDistance, sum } from '../../../math/arrays.js';
import { datasetOf } from '../../../rows/host-points.js';
import { distinctRows } from '../../../rows/sample.js';
import { factorise } from './cholesky.js';

export interface Sketch {
  /** The coordinates as the data of a fit. */
  data: TrainingData;
  coordinates: Sample;
  /** The mean of K(x, x). */
  square: number;
  /** The effective number of dimensions, tr(C)² / tr(C²) of the covariance C. A round cloud has all of them. */
  dimensions: number;
}

const RANK = 512;
const ROWS_PER_CLUSTER = 16;
const MOST_ROWS = 4096;
/** The share of the largest squared length below which a residual ends the factorisation. */
const NEGLIGIBLE = 1e-12;

export function sketchRows(clusters: number): number {
  return Math.min(Math.max(RANK, ROWS_PER_CLUSTER * clusters), MOST_ROWS);
}

export async function sketchOf(
  sample: Sample,
  kernelValue: (row: number, other: number) => number,
  { dataset: { checkCancelled }, clusters, distinct }: TrainingData,
): Promise<Sketch> {
  const { rows, weights } = sample;
  const selfProducts = weights.map((_, row) => kernelValue(row, row));
  const floor = NEGLIGIBLE * Math.max(...selfProducts);
  const largest = (residuals: Float64Array): number => {
    const most = Math.max(...residuals);
    return most > floor ? residuals.indexOf(most) : -1;
  };
  const factor = await factorise(rows, kernelValue, Math.max(RANK, distinct.rows), largest, checkCancelled);
  const coordinates = { ...factor.coordinates, weights };
  const { features, values } = coordinates;
  const shares = weights.map((weight) => weight / sum(weights));
  const mean = new Float64Array(features);
  for (let at = 0; at < values.length; at++) mean[at % features] += shares[Math.floor(at / features)] * values[at];
  const square = sum(selfProducts.map((self, row) => self * shares[row]));
  const radii = shares.map((_, row) => squaredDistance(values, row, mean, 0, features) + factor.residuals[row]);
  const variance = sum(radii.map((radius, row) => radius * shares[row]));
  let squares = 0;
  for (let a = 0; a < rows; a++) {
    for (let b = 0; b <= a; b++) {
      const centered = (radii[a] + radii[b] - selfProducts[a] - selfProducts[b]) / 2 + kernelValue(a, b);
      squares += (a === b ? 1 : 2) * shares[a] * shares[b] * centered ** 2;
    }
  }
  const dataset = await datasetOf(coordinates, checkCancelled);
  const spread = Math.sqrt(variance);
  const moments = { mean, spread, deviations: mean.map(() => spread), range: 2 * spread };
  return {
    data: {
      dataset,
      moments,
      transform: null,
      clusters,
      distinct: await distinctRows(dataset, distinct.rows),
      givenCenters: null,
      initialCenters: null,
    },
    coordinates,
    square,
    dimensions: squares > 0 ? variance ** 2 / squares : 1,
  };
}
