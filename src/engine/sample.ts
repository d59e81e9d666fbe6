import type { Importance, RowScanner } from '../data/contracts.js';
import type { Block, Dataset } from '../data/dataset.js';
import { factors, fromWorking } from '../data/frame.js';
import { extendSample, type Sample, SampleBuilder } from '../data/points.js';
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
  const drawn = await (remoteOf(dataset)?.draw(dataset, draw, places) ?? drawAt(dataset, draw, places, distinct.rows));
  return places ? extendSample(drawn, distinct) : drawn;
}

/** The rows at some rising places in the expected count of draws, or with null all rows. Also gives that count. */
export async function drawAt(
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array | null,
  spareRows: number = 0,
): Promise<Sample & { expected: number }> {
  const { features } = dataset;
  const { scanner } = dataset.stats;
  const sample = new SampleBuilder(places ? places.length + spareRows : dataset.rows, features);
  if (scanner && places) return drawByScanner(scanner, dataset, { mean, spread, size, totalWeight }, places, sample);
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

/** `drawAt` for large data. The scanner sums each block's expected draws, and the host only looks up the rows at the places. */
async function drawByScanner(
  scanner: RowScanner,
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array,
  sample: SampleBuilder,
): Promise<Sample & { expected: number }> {
  const { features, frame } = dataset;
  const factor = factors(frame);
  const importance: Importance = {
    offset: spread > 0 ? fromWorking(frame, mean)[0] : frame.offset,
    factor: factor.map((own) => (spread > 0 ? own / spread : 0)),
    base: spread > 0 ? 1 : 2,
  };
  const drawsPerImportance = size / (2 * totalWeight);

  const point = new Float64Array(features);
  let [expected, drawn] = [0, 0];
  await scanner.importance(dataset, importance, (running, values) => {
    const upTo = (row: number): number => expected + running[row] * drawsPerImportance;
    const last = running.length - 1;
    while (places[drawn] < upTo(last)) {
      let [row, high] = [0, last];
      while (row < high) {
        const middle = (row + high) >> 1;
        if (places[drawn] < upTo(middle)) high = middle;
        else row = middle + 1;
      }
      const before = drawn;
      while (places[drawn] < upTo(row)) drawn++;
      for (let j = 0; j < features; j++) point[j] = (values[row * features + j] - frame.offset[j]) * factor[j];
      const far = spread > 0 ? squaredDistance(point, 0, mean, 0, features) / (spread * spread) : 1;
      sample.add(point, 0, (drawn - before) / (drawsPerImportance * (1 + far)));
    }
    expected = upTo(last);
  });
  return { ...sample.build(), expected };
}
