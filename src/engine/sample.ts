import type { Block, Dataset } from '../data/dataset.js';
import { joinSamples, type Sample, SampleBuilder } from '../data/points.js';
import type { Moments } from '../data/scaling.js';
import { squaredDistance } from '../math/arrays.js';
import type { Random } from '../math/random.js';
import { type Draw, remoteOf } from './remote.js';

/** The first `wanted` rows that differ from each other and carry weight, or all there are. */
export async function distinctRows(dataset: Dataset, wanted: number): Promise<Sample> {
  const { features } = dataset;
  const found = new SampleBuilder(Math.min(wanted, dataset.rows), features);
  const isNew = (values: Float64Array, row: number): boolean => {
    for (let other = 0; other < found.rows; other++) {
      if (squaredDistance(values, row, found.values, other, features, 0) === 0) return false;
    }
    return true;
  };
  const candidates = await remoteOf(dataset)?.distinct(dataset, wanted);
  for await (const { rows, values, weights } of candidates ? [candidates] : dataset.blocks()) {
    for (let row = 0; row < rows; row++) {
      if (weights[row] > 0 && isNew(values, row)) found.add(values, row, weights[row]);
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
  dataset: Dataset,
  { mean, spread }: Pick<Moments, 'mean' | 'spread'>,
  size: number,
  distinct: Sample,
  random: Random,
): Promise<Sample> {
  const draw = { mean, spread, size, totalWeight: dataset.totalWeight };
  // One draw falls at a random place in each unit of the expected count.
  const places = dataset.rows <= size ? null : Float64Array.from({ length: size }, (_, unit) => unit + random());
  const drawn = await (remoteOf(dataset)?.draw(dataset, draw, places) ?? drawAt(dataset, draw, places));
  return joinSamples(places ? [drawn, distinct] : [drawn], dataset.features);
}

/** The rows at some rising places in the expected count of draws, or with null all rows. Also gives that count. */
export async function drawAt(
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array | null,
): Promise<Sample & { expected: number }> {
  const { features } = dataset;
  const sample = new SampleBuilder(places?.length ?? dataset.rows, features);
  const count = { expected: 0, drawn: 0 };
  // A loop inside an async function is optimised late, or never.
  function drawFrom({ rows, values, weights }: Block, from: Float64Array): void {
    let { expected, drawn } = count;
    for (let row = 0; row < rows; row++) {
      if (weights[row] === 0) continue;
      const far = spread > 0 ? squaredDistance(values, row, mean, 0, features) / (spread * spread) : 1;
      const drawsPerWeight = (size * (1 + far)) / (2 * totalWeight);
      const before = drawn;
      expected += weights[row] * drawsPerWeight;
      while (drawn < from.length && from[drawn] < expected) drawn++;
      if (drawn > before) sample.add(values, row, (drawn - before) / drawsPerWeight);
    }
    Object.assign(count, { expected, drawn });
  }
  for await (const block of dataset.blocks()) {
    if (places) drawFrom(block, places);
    else
      for (let row = 0; row < block.rows; row++)
        if (block.weights[row] > 0) sample.add(block.values, row, block.weights[row]);
  }
  return { ...sample.build(), expected: count.expected };
}

/** All rows if there are at most `size`, and otherwise a sample in proportion to the weights. */
export function drawUniform(dataset: Dataset, size: number, random: Random): Promise<Sample> {
  const none = new SampleBuilder(0, dataset.features).build();
  return drawSample(dataset, { mean: none.values, spread: 0 }, size, none, random);
}
