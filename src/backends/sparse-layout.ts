/**
 * How sparse rows and their centers lie on the f32 back ends. A shard has its cells twice: by rows for the distances,
 * and by columns for the moments, so that each sum has one owner and a fixed order. A table of centers or moments has a
 * line for each feature, with a value for each cluster.
 */

import { MAX_WORKING_VALUE } from '../data/frame.js';
import { cellAt } from '../data/sparse/csr.js';
import { RowCursor } from '../data/sparse/reader.js';
import { completeRows, readerOf, weightAt } from '../data/sparse/walk.js';
import type { Prototypes } from '../engine/passes.js';
import type { SparseRequest } from '../engine/sparse.js';

/** The most that a shard has: rows, rows × clusters, and bytes of cells. */
export type ShardBounds = Record<'rows' | 'pairs' | 'bytes', number>;

/** Those of a CPU, whose caches should hold a shard's distances. */
export const SMALL_SHARDS: ShardBounds = { rows: 2 ** 14, pairs: 2 ** 19, bytes: 2 ** 24 };
/** The rows that a shard may have among any number of clusters. */
const FEW_ROWS = 256;
/** The bytes of one cell, in both its places. */
const CELL_BYTES = 16;
/** The features that are transposed at once, which stay in the cache. */
const STRIP = 64;

/**
 * The arrays of a shard, in their order. `starts` and `columnStarts` count cells. A row has its `lengths`, ‖y‖², and
 * its own term of the divergence. `columns` lists those that have a cell, in rising order.
 */
export const SHARD_ARRAYS = [
  'starts',
  'lengths',
  'entropies',
  'weights',
  'indices',
  'values',
  'columns',
  'columnStarts',
  'columnRows',
  'columnValues',
] as const;

export interface SparseShard {
  /** The index of its first row among the complete ones. */
  first: number;
  rows: number;
  columns: number;
  cells: number;
  longestRow: number;
  /** Where each of its arrays begins, in words of 32 bits. */
  offsets: Record<(typeof SHARD_ARRAYS)[number], number>;
}

/** The values in a line of a table: the clusters, in whole vectors. */
export function lineLength(clusters: number): number {
  return 4 * Math.ceil(clusters / 4);
}

class ShardPacker {
  private words: Uint32Array<ArrayBuffer> = new Uint32Array(0);
  private floats: Float32Array = new Float32Array(0);
  /** For each feature, its cells in the shard, and then the place of its next one. */
  private readonly counts: Uint32Array;

  constructor(
    private readonly request: SparseRequest,
    private readonly cursor: RowCursor,
    private readonly sortsCells: boolean,
  ) {
    this.counts = new Uint32Array(request.dataset.features);
  }

  /** Packs some rows, which have at most so many cells. The words are overwritten by the next shard. */
  pack(positions: Int32Array, first: number, room: number): [SparseShard, Uint32Array<ArrayBuffer>] {
    const rows = positions.length;
    const mostColumns = Math.min(room, this.counts.length);
    const sorted = this.sortsCells ? room : 0;
    const sizes = [rows + 1, rows, rows, rows, room, room, mostColumns, mostColumns + 1, sorted, sorted];
    const offsets = {} as SparseShard['offsets'];
    let length = 0;
    for (const [at, name] of SHARD_ARRAYS.entries()) {
      offsets[name] = length;
      length += sizes[at];
    }
    if (length > this.words.length) {
      this.words = new Uint32Array(Math.ceil(1.1 * length));
      this.floats = new Float32Array(this.words.buffer);
    }
    const shard = { first, rows, columns: 0, cells: 0, longestRow: 0, offsets };
    this.words[offsets.starts] = 0;
    for (let row = 0; row < rows; row++) this.addRow(shard, row, positions[row]);
    this.sortByColumns(shard);
    return [shard, this.words.subarray(0, length)];
  }

  private addRow(shard: SparseShard, row: number, position: number): void {
    const { words, floats, counts, cursor } = this;
    const { dataset } = this.request;
    const { floor, matrix } = readerOf(dataset);
    const { offsets, cells } = shard;
    cursor.load(position);
    const { indices, values, length } = cursor;
    let squares = 0;
    let entropy = 0;
    for (let at = 0; at < length; at++) {
      const col = indices[at];
      const value = Math.fround(values[at]);
      if (!(Math.abs(value) <= MAX_WORKING_VALUE)) throw dataset.tooFar(cellAt(matrix, position, col), position, col);
      words[offsets.indices + cells + at] = col;
      floats[offsets.values + cells + at] = value;
      if (counts[col]++ === 0) words[offsets.columns + shard.columns++] = col;
      squares += value * value;
      if (floor > 0) entropy += (value + floor) * Math.log1p(value / floor) - value;
    }
    shard.cells += length;
    shard.longestRow = Math.max(shard.longestRow, length);
    words[offsets.starts + row + 1] = shard.cells;
    floats[offsets.lengths + row] = squares;
    floats[offsets.entropies + row] = entropy;
    floats[offsets.weights + row] = weightAt(dataset, position);
  }

  private sortByColumns({ rows, columns, cells, offsets }: SparseShard): void {
    const { words, counts } = this;
    const { starts, indices, values, columnRows, columnValues, columnStarts } = offsets;
    const listed = words.subarray(offsets.columns, offsets.columns + columns).sort();
    for (let at = 0, start = 0; at < columns; at++) {
      words[columnStarts + at] = start;
      start += counts[listed[at]];
      counts[listed[at]] = words[columnStarts + at];
    }
    words[columnStarts + columns] = cells;
    for (let row = 0; this.sortsCells && row < rows; row++) {
      for (let at = words[starts + row], end = words[starts + row + 1]; at < end; at++) {
        const place = counts[words[indices + at]]++;
        words[columnRows + place] = row;
        words[columnValues + place] = words[values + at];
      }
    }
    for (const col of listed) counts[col] = 0;
  }
}

/**
 * Hands each shard to `take`, in one reused array, and gives their descriptions. Unless it `sortsCells`, a shard lacks
 * its last two arrays, which the back end then fills for each sweep.
 */
export async function packShards(
  request: SparseRequest,
  { sortsCells, ...most }: ShardBounds & { sortsCells: boolean },
  take: (words: Uint32Array<ArrayBuffer>) => void | Promise<void>,
): Promise<SparseShard[]> {
  const { dataset, clusters, tuning } = request;
  const cursor = new RowCursor(readerOf(dataset), dataset.frame);
  const packer = new ShardPacker(request, cursor, sortsCells);
  const positions = completeRows(dataset);
  const mostRows = Math.max(FEW_ROWS, Math.min(most.rows, Math.floor(most.pairs / clusters)));
  const mostCells = (tuning.shardBytes ?? most.bytes) / CELL_BYTES;
  const shards: SparseShard[] = [];
  for (let first = 0, end = 0; first < positions.length; first = end) {
    let room = 0;
    do room += cursor.mostCells(positions[end++]);
    while (end < Math.min(positions.length, first + mostRows) && room + cursor.mostCells(positions[end]) <= mostCells);
    const [shard, words] = packer.pack(positions.subarray(first, end), first, room);
    shards.push(shard);
    await take(words);
    await dataset.checkCancelled();
  }
  return shards;
}

/** Writes the lines of a table from the feature `first` on. Its padding is 0. */
export function writeTable(
  { clusters, centers }: Prototypes,
  floor: number,
  table: Float32Array,
  first: number = 0,
): void {
  const features = centers.length / clusters;
  const width = lineLength(clusters);
  const lines = table.length / width;
  for (let from = 0; from < lines; from += STRIP) {
    const to = Math.min(lines, from + STRIP);
    table.fill(0, from * width, to * width);
    for (let i = 0; i < clusters; i++)
      for (let line = from, at = i * features + first; line < to; line++)
        table[line * width + i] = centers[at + line] - floor;
  }
}

/** Reads the lines of a table from the feature `first` on, into an array of clusters × features. */
export function readTable(table: Float32Array, clusters: number, into: Float64Array, first: number = 0): void {
  const features = into.length / clusters;
  const width = lineLength(clusters);
  const lines = table.length / width;
  for (let from = 0; from < lines; from += STRIP) {
    const to = Math.min(lines, from + STRIP);
    for (let i = 0; i < clusters; i++)
      for (let line = from, at = i * features + first; line < to; line++) into[at + line] = table[line * width + i];
  }
}
