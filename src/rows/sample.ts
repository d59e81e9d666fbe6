import { DistinctRows } from '../data/distinct.js';
import { missingAsOrigin } from '../data/frame.js';
import { extendSample, type Sample, SampleBuilder } from '../data/points.js';
import type { Moments } from '../data/transforms/scaling.js';
import type { Random } from '../math/random.js';
import type { MeasuredRows } from './rows.js';

/** The first `wanted` rows that differ from each other and carry weight, or all there are. */
export async function distinctRows(dataset: MeasuredRows, wanted: number): Promise<Sample> {
  if (dataset.source.traits.isSparse) {
    const { denseSample, pickDistinct } = await import('./sparse/draw.js');
    return denseSample(dataset, await pickDistinct(dataset, wanted));
  }
  const found = new DistinctRows(Math.min(wanted, dataset.rows), dataset.features);
  for await (const { rows, values, weights } of dataset.source.candidates(dataset, wanted)) {
    if (dataset.hasMissing) values.set(missingAsOrigin(values));
    for (let row = 0; row < rows; row++) {
      if (weights[row] > 0) found.add(values, row, weights[row]);
      if (found.rows === wanted) return found.build();
    }
  }
  return found.build();
}

/**
 * All rows if there are at most `size`. Otherwise a lightweight coreset (Bachem, Lucic and Krause 2018), drawn in one
 * reading: half of the draws follow the weights and half the squared distances from the mean, so that a small, far
 * cluster is not missed. The `distinct` rows are added, so that there are always enough different ones to seed from.
 */
export async function drawSample(
  dataset: MeasuredRows,
  { mean, spread }: Pick<Moments, 'mean' | 'spread'>,
  size: number,
  distinct: Sample,
  random: Random,
): Promise<Sample> {
  // One draw falls at a random place in each unit of the expected count.
  const places = dataset.rows <= size ? null : Float64Array.from({ length: size }, (_, unit) => unit + random());
  const draw = { mean, spread, size, totalWeight: dataset.totalWeight, places, spareRows: distinct.rows };
  const drawn = await dataset.source.sample(dataset, draw);
  return places ? extendSample(drawn, distinct) : drawn;
}

/** All rows if there are at most `size`, and otherwise a sample in proportion to the weights. */
export function drawUniform(dataset: MeasuredRows, size: number, random: Random): Promise<Sample> {
  const none = new SampleBuilder(0, dataset.features).build();
  return drawSample(dataset, { mean: none.values, spread: 0 }, size, none, random);
}
