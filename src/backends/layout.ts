/**
 * The f32 layouts that the SIMD and WebGPU back ends share.
 *
 * Rows lie in tiles, column by column: `[tile][column][row]`. A vector load gives one feature of four rows, so neither
 * features nor clusters need padding in the arithmetic. Row weights, if any, are one more column.
 *
 * Prototypes and sums are a record of numbers per cluster, interleaved in quads: `[quad][field][cluster of the quad]`.
 * A vector load gives one field of four clusters.
 */

import type { Dataset } from '../data/dataset.js';
import { MISSING } from '../data/frame.js';
import type { ThreadScanner } from '../data/scanner.js';
import { onCpu } from '../data/scanner.js';
import { DISTANCES, RULES, SUMS } from '../engine/parts.js';
import { geometryCount, type Prototypes, type Recipe, SCALARS, type Sums, termsOf } from '../engine/passes.js';
import { asBytes } from '../math/arrays.js';

export const FLOAT_BYTES = 4;

/** The sizes of one pass. */
export interface Shape {
  rows: number;
  features: number;
  /** Columns in a tile of rows. */
  columns: number;
  clusters: number;
  quads: number;
  /** Fields of a prototype: its center, its geometry, its scalars. */
  fields: number;
  /** What a distance costs, in features. */
  terms: number;
  /** Whether a distance is a search for the nearest point, which is too long to unroll. */
  shell: boolean;
  /** Whether the distances come from a kernel product, and so lie in a tile. */
  fromProduct?: boolean;
  scalars: number;
  /** The number of a cluster's tallies. Its sums are its tallies, then its moments. */
  tallies: number;
  moments: number;
}

/** What a layout needs to know of a data set. */
export type RowSizes = Pick<Dataset, 'rows' | 'features' | 'weighted'>;

export function columnsOf(dataset: RowSizes): number {
  return dataset.features + (dataset.weighted ? 1 : 0);
}

export function shapeOf(dataset: RowSizes & Pick<Dataset, 'categories'>, recipe: Recipe, clusters: number): Shape {
  const { features } = dataset;
  const { work } = DISTANCES[recipe.distance];
  const fields = features + geometryCount(recipe, features, dataset.categories) + SCALARS;
  return {
    rows: dataset.rows,
    features,
    columns: columnsOf(dataset),
    clusters,
    quads: Math.ceil(clusters / 4),
    fields,
    terms: termsOf(recipe, features),
    shell: work === 'search',
    scalars: SCALARS,
    tallies: RULES[recipe.rule.name].tallies,
    moments: SUMS[recipe.sums].moments(dataset),
  };
}

export function prototypeFloats({ quads, fields }: Shape): number {
  return 4 * quads * fields;
}

export function sumFloats({ quads, tallies, moments }: Shape): number {
  return 4 * quads * (tallies + moments);
}

/**
 * Lays the rows out in tiles of `height`. They are written `tiles` tiles at a time into the array that `begin` gives,
 * and `end` is told when that is full. The rows past the last one are zeros.
 */
export async function packRows(
  dataset: Dataset,
  height: number,
  tiles: number,
  begin: () => Float32Array,
  end: () => Promise<void> | void = () => {},
): Promise<void> {
  const { features, weighted } = dataset;
  const tileFloats = height * columnsOf(dataset);
  const scanner = onCpu(dataset.scanner);
  if (scanner.kind === 'threads') return packByScanner(scanner, dataset, height, tiles * height, begin, end);
  let target: Float32Array = new Float32Array(0);
  let filled = 0;
  let room = 0;
  for await (const { first, rows, values, weights } of dataset.blocks()) {
    for (let row = 0; row < rows; ) {
      if (filled === room) {
        room = Math.min(tiles * height, dataset.rows - first - row);
        target = begin().fill(0, Math.floor(room / height) * tileFloats);
        filled = 0;
      }
      const run = Math.min(rows - row, height - (filled % height));
      const at = Math.floor(filled / height) * tileFloats + (filled % height);
      transpose(values.subarray(row * features, (row + run) * features), features, target.subarray(at), height);
      if (weighted) target.set(weights.subarray(row, row + run), at + features * height);
      row += run;
      filled += run;
      if (filled === room) await end();
    }
  }
}

/** `packRows` for large data: the scanner's threads make the tiles, a window at a time. */
async function packByScanner(
  scanner: ThreadScanner,
  dataset: Dataset,
  height: number,
  pieceRows: number,
  begin: () => Float32Array,
  end: () => Promise<void> | void,
): Promise<void> {
  let target: Uint8Array = new Uint8Array(0);
  await scanner.pack(dataset, height, pieceRows, async (tiles, first, rows) => {
    const offset = (first % pieceRows) * columnsOf(dataset) * FLOAT_BYTES;
    if (offset === 0) target = asBytes(begin());
    target.set(tiles, offset);
    if ((first + rows) % pieceRows > 0 && first + rows < dataset.rows) return;
    target.fill(0, offset + tiles.length);
    await end();
  });
}

function transpose(rows: Float64Array, features: number, columns: Float32Array, height: number): void {
  const count = rows.length / features;
  for (let feature = 0; feature < features; feature++) {
    for (let row = 0; row < count; row++) {
      const value = rows[row * features + feature];
      columns[feature * height + row] = Number.isNaN(value) ? MISSING : value;
    }
  }
}

/** Where a field of a cluster lies among records of `width` fields. */
export function slot(cluster: number, field: number, width: number): number {
  return ((cluster >> 2) * width + field) * 4 + (cluster & 3);
}

/** Fields `first` to `first + count` of every cluster, as clusters × count. */
function readFields(
  packed: ArrayLike<number>,
  clusters: number,
  width: number,
  first: number,
  count: number,
): Float64Array {
  const fields = new Float64Array(clusters * count);
  for (let cluster = 0; cluster < clusters; cluster++) {
    for (let at = 0; at < count; at++) fields[cluster * count + at] = packed[slot(cluster, first + at, width)];
  }
  return fields;
}

/** Writes prototypes in quads. Copies of the last cluster fill up the last quad, and nobody reads their results. */
export function packPrototypes({ centers, geometry, scalars }: Prototypes, shape: Shape, into: Float32Array): void {
  const { features, clusters, quads, fields } = shape;
  const geometryFields = fields - features - SCALARS;
  for (let cluster = 0; cluster < 4 * quads; cluster++) {
    const source = Math.min(cluster, clusters - 1);
    for (let at = 0; at < features; at++) into[slot(cluster, at, fields)] = centers[source * features + at];
    for (let at = 0; at < geometryFields; at++)
      into[slot(cluster, features + at, fields)] = geometry[source * geometryFields + at];
    for (let at = 0; at < SCALARS; at++)
      into[slot(cluster, fields - SCALARS + at, fields)] = scalars[at]?.[source] ?? 0;
  }
}

export function unpackPrototypes(
  packed: Float32Array,
  { features, clusters, fields }: Shape,
  scalars: number,
): Prototypes {
  const read = (first: number, count: number): Float64Array => readFields(packed, clusters, fields, first, count);
  return {
    clusters,
    centers: read(0, features),
    geometry: read(features, fields - features - SCALARS),
    scalars: Array.from({ length: scalars }, (_, at) => read(fields - SCALARS + at, 1)),
  };
}

export function unpackSums(packed: Float64Array, { clusters, tallies, moments }: Shape): Sums {
  const width = tallies + moments;
  return {
    tallies: Array.from({ length: tallies }, (_, tally) => readFields(packed, clusters, width, tally, 1)),
    moments: readFields(packed, clusters, width, tallies, moments),
  };
}
