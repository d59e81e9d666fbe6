/** Places in a plane that keep a model's own distances: landmark scaling (de Silva and Tenenbaum 2004). */

import { toRows } from '../../../data/matrix.js';
import type { Execution } from '../../../engine/select.js';
import { sum } from '../../../math/arrays.js';
import { eigen } from '../../../math/symmetric.js';
import { subsample } from '../../../math/vectors.js';
import type { Layout, Predictor } from '../../../model/representation.js';
import type { MeasuredRows } from '../../../rows/rows.js';
import { distancesOfAll, targetsAt } from '../distances/measurer.js';
import { measurerFor, medoidsOf } from '../model/labeller.js';

const LANDMARKS = 96;
/** An axis with less than this share of the first one's variance is rounding. */
const FLAT = 1e-9;

/** `positions` says where each row of the data set lies among all, which in a matrix of distances is its column. */
export async function layOut(
  predictor: Predictor,
  dataset: MeasuredRows,
  execution: Execution,
  positions: readonly number[],
): Promise<Layout> {
  const picks = subsample([...positions.keys()], LANDMARKS);
  const count = picks.length;
  const { points } = await targetsAt(dataset, picks);
  const landmarks = { points, positions: picks.map((row) => positions[row]) };
  const measurer = await measurerFor(predictor, dataset, count, execution, []);
  const squares = (distances: ArrayLike<number>): number[][] =>
    toRows(distances, count).map((row) => row.map((distance) => (distance * measurer.unit) ** 2));
  const rows: number[][] = [];
  let medoids: number[][];
  try {
    for await (const { distances } of distancesOfAll(measurer, dataset, landmarks))
      for (const row of squares(distances)) rows.push(row);
    medoids = squares(await measurer.between(medoidsOf(predictor).points, landmarks, count));
  } finally {
    await measurer.place.close();
  }
  const among = picks.map((row, i) => picks.map((other, k) => (rows[row][k] + rows[other][i]) / 2));
  const means = among.map((own) => sum(own) / count);
  const overall = sum(means) / count;
  const products = among.flatMap((own, i) => own.map((squared, k) => (means[i] + means[k] - overall - squared) / 2));
  const { values, axes: vectors } = eigen(products);
  const axes = [count - 1, count - 2].map((at) =>
    values[at] > FLAT * values[count - 1] ? vectors[at].map((own) => own / Math.sqrt(values[at])) : means.map(() => 0),
  );
  const place = (own: readonly number[]): number[] =>
    axes.map((axis) => sum(axis.map((share, k) => (share * (means[k] - own[k])) / 2)));
  return { rows: rows.map(place), centers: medoids.map(place) };
}
