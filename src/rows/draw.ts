/** The draw of a sample from rows that this process reads. */

import type { Block, Dataset } from '../data/dataset.js';
import { factors, fromWorking } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import { SampleBuilder } from '../data/points.js';
import type { Importance, TakeDrawn } from '../data/scanner.js';
import { onCpu } from '../data/scanner.js';
import type { Moments } from '../data/transforms/scaling.js';
/** A draw by importance from rows of some total weight, of which a data set may be a part. */
export interface Draw extends Pick<Moments, 'mean' | 'spread'> {
  /** The expected count of draws from all those rows. */
  size: number;
  totalWeight: number;
  /** The places of the draws in that count, in rising order. Null takes every row. */
  places: Float64Array | null;
  /** How many more rows the sample should have room for. */
  spareRows: number;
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

/** The rows at the places of a draw, and the count of draws that the data set expects. */
export async function drawAt(dataset: Dataset, draw: Draw): Promise<Sample & { expected: number }> {
  const { mean, spread, size, totalWeight, places, spareRows } = draw;
  const sample = new SampleBuilder(places ? places.length + spareRows : dataset.rows, dataset.features);
  const expected = places ? await drawByScanner(dataset, draw, places, sample) : undefined;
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

/** `drawAt` for large data. Gives the expected count of draws, or undefined if no scanner has drawn them. */
async function drawByScanner(
  dataset: Dataset,
  { mean, spread, size, totalWeight }: Draw,
  places: Float64Array,
  sample: SampleBuilder,
): Promise<number | undefined> {
  const { features, frame } = dataset;
  const factor = factors(frame);
  const importance: Importance = {
    offset: spread > 0 ? fromWorking(frame, mean)[0] : frame.offset,
    factor: factor.map((own) => (spread > 0 ? own / spread : 0)),
    base: spread > 0 ? 1 : 2,
    scale: size / (2 * totalWeight),
  };
  const point = new Float64Array(features);
  const add = (times: number): void => {
    const far = spread > 0 ? fromMean(point, 0, mean) / (spread * spread) : 1;
    sample.add(point, 0, times / (importance.scale * (1 + far)));
  };
  const takeWorking: TakeDrawn = (values, times) => {
    point.set(values);
    add(times);
  };
  const takeGiven: TakeDrawn = (values, times) => {
    for (let j = 0; j < features; j++) point[j] = (values[j] - frame.offset[j]) * factor[j];
    add(times);
  };
  for (const scanner of [dataset.scanner, onCpu(dataset.scanner)]) {
    if (scanner.kind === 'host') break;
    const expected = await scanner.draw(dataset, importance, places, scanner.kind === 'gpu' ? takeWorking : takeGiven);
    if (expected !== undefined) return expected;
    sample.rows = 0;
  }
  return undefined;
}
