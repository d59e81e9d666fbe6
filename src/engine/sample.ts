import type { Importance, TakeDrawn } from '../data/contracts.js';
import type { Block, Dataset } from '../data/dataset.js';
import { factors, fromWorking, toWorking } from '../data/frame.js';
import { extendSample, type Sample, SampleBuilder } from '../data/points.js';
import type { Moments } from '../data/transforms/scaling.js';
import { squaredDistance } from '../math/arrays.js';
import type { Random } from '../math/random.js';
import { type Draw, remoteOf } from './remote.js';

/** The rows to look for different ones among. Of rows on a GPU, those that the host has already come first. */
async function* candidateRows(dataset: Dataset, wanted: number): AsyncIterable<Omit<Block, 'first'>> {
  const { input, spaced } = dataset.stats;
  const remote = remoteOf(dataset);
  if (input.onDevice) {
    const weights = new Float64Array(spaced.rows.length).fill(dataset.unitWeight);
    yield { rows: weights.length, values: toWorking(dataset.frame, spaced.rows), weights };
  }
  if (remote) yield await remote.distinct(dataset, wanted);
  else yield* dataset.blocks();
}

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
  for await (const { rows, values, weights } of candidateRows(dataset, wanted)) {
    // A missing value counts as the frame's origin, which is a usual value.
    if (dataset.hasMissing) values.set(values.map((value) => value || 0));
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
  const drawn = await (remoteOf(dataset)?.draw(dataset, draw, places) ?? drawAt(dataset, draw, places, distinct.rows));
  return places ? extendSample(drawn, distinct) : drawn;
}

/** A row's squared distance from the mean, over the values that it has. */
function fromMean(values: Float64Array, row: number, mean: Float64Array): number {
  let total = 0;
  for (let j = 0; j < mean.length; j++) {
    const difference = values[row * mean.length + j] - mean[j];
    if (!Number.isNaN(difference)) total += difference * difference;
  }
  return total;
}

/** The rows at some rising places in the expected count of draws, or with null all rows. Also gives that count. */
export async function drawAt(
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array | null,
  spareRows: number = 0,
): Promise<Sample & { expected: number }> {
  const { features } = dataset;
  const sample = new SampleBuilder(places ? places.length + spareRows : dataset.rows, features);
  const expected = places
    ? await drawByScanner(dataset, { mean, spread, size, totalWeight }, places, sample)
    : undefined;
  if (expected !== undefined) return { ...sample.build(), expected };
  const count = { expected: 0, drawn: 0 };
  // A loop inside an async function is optimised late, or never.
  function drawFrom({ rows, values, weights }: Block, from: Float64Array): void {
    let { expected, drawn } = count;
    for (let row = 0; row < rows; row++) {
      if (weights[row] === 0) continue;
      const far = spread > 0 ? fromMean(values, row, mean) / (spread * spread) : 1;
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

/** `drawAt` for large data. Gives the expected count of draws, or undefined if no scanner has drawn them. */
async function drawByScanner(
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array,
  sample: SampleBuilder,
): Promise<number | undefined> {
  const { features, frame, stats } = dataset;
  const factor = factors(frame);
  const importance: Importance = {
    offset: spread > 0 ? fromWorking(frame, mean)[0] : frame.offset,
    factor: factor.map((own) => (spread > 0 ? own / spread : 0)),
    base: spread > 0 ? 1 : 2,
    scale: size / (2 * totalWeight),
  };
  const point = new Float64Array(features);
  const take: TakeDrawn = (values, times) => {
    for (let j = 0; j < features; j++) point[j] = (values[j] - frame.offset[j]) * factor[j];
    const far = spread > 0 ? fromMean(point, 0, mean) / (spread * spread) : 1;
    sample.add(point, 0, times / (importance.scale * (1 + far)));
  };
  for (const scanner of [stats.gpuScanner, stats.scanner]) {
    const expected = await scanner?.draw(dataset, importance, places, take);
    if (expected !== undefined) return expected;
    sample.rows = 0;
  }
  return undefined;
}
