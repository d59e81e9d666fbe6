/** Turns the batches of a table into rows of numbers, and keeps them. */

import { toCategory } from '../../data/columns/category.js';
import type { ColumnOptions } from '../../data/columns/choose.js';
import type { Codebook } from '../../data/columns/codebook.js';
import { type FeatureColumn, readVector, widthOf } from '../../data/columns/vectors.js';
import type { Category } from '../../data/matrix.js';
import type { RowStore } from '../../data/sources/store.js';
import { InputError } from '../../errors.js';
import { show } from '../../text.js';
import { cellText } from '../cell.js';
import type { Batch, Table } from '../table.js';
import { ColumnProfile } from './column-profile.js';

/** A cell as a category. Text is trimmed, and its accents composed, so that what looks the same is the same. */
export function categoryAt(batch: Batch, row: number, col: number): Category {
  const cell = batch.cell(row, col);
  const plain = typeof cell === 'object' && cell !== null ? cellText(cell) : cell;
  const tidy = typeof plain === 'string' && /^\s|\s$|[^ -~]/.test(plain) ? plain.trim().normalize() : plain;
  return toCategory(tidy, row, col);
}

export class FeatureReader {
  /** What each column of single numbers turned out to hold. */
  readonly profiles: ColumnProfile[] = [];
  private readonly width: number;
  /** Where each column's values begin in a row. */
  private readonly starts: Map<number, number> = new Map();
  private room: Float64Array = new Float64Array(0);

  /** If a `codebook` is given, each cell becomes the code of its category. */
  constructor(
    private readonly table: Table,
    private readonly picks: readonly FeatureColumn[],
    private readonly store: RowStore,
    options: ColumnOptions,
    private readonly codebook?: Codebook,
  ) {
    this.width = widthOf(picks);
    let start = 0;
    for (const { col, length } of picks) {
      this.starts.set(col, start);
      start += length ?? 1;
      if (!length && !codebook) this.profiles.push(new ColumnProfile(table, col, options));
    }
  }

  /** The places in a stored row of the values of some columns. */
  placesOf(kept: readonly FeatureColumn[]): number[] {
    return kept.flatMap(({ col, length = 1 }) => Array.from({ length }, (_, at) => this.startOf(col) + at));
  }

  async add(batch: Batch): Promise<void> {
    const { picks, width: cols, codebook } = this;
    const { rows } = batch;
    if (cols === 0) return;
    const ready = picks.length === 1 && picks[0].length ? batch.vectors?.(picks[0].col, cols) : undefined;
    if (ready) return this.store.adopt({ data: ready, rows, cols });
    if (this.room.length < rows * cols) this.room = new Float64Array(2 * rows * cols);
    const data = this.room.subarray(0, rows * cols);
    for (const profile of this.profiles) profile.read(batch, data, this.startOf(profile.col), cols);
    for (const [at, { col, length }] of picks.entries()) {
      if (length) this.readVectors(batch, col, length, data);
      for (let row = 0; codebook && row < rows; row++)
        data[row * cols + at] = codebook.code(at, categoryAt(batch, row, col));
    }
    return this.store.add({ data, rows, cols });
  }

  private startOf(col: number): number {
    return this.starts.get(col) as number;
  }

  private readVectors(batch: Batch, col: number, length: number, into: Float64Array): void {
    const { name, columns } = this.table;
    for (let row = 0; row < batch.rows; row++) {
      const fault = readVector(batch.cell(row, col), length, into, row * this.width + this.startOf(col));
      if (!fault) continue;
      const message = `${batch.place(row)} of ${name}, column ${show(columns[col])}, ${fault}.`;
      throw new InputError('bad-vector', message, { column: columns[col] });
    }
  }
}
