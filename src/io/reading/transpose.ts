import { InputError, warning } from '../../errors.js';
import { list } from '../../text.js';
import { cellText } from '../cell.js';
import { MAX_COLUMNS, MAX_TRANSPOSED_CELLS, overLimit } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { type Batch, heading, type Table } from '../table.js';
import { ColumnProfile } from './column-profile.js';

const BATCH_CELLS = 2 ** 18;

/** A row of the file: its plain numbers, with NaN for each of its other cells, and those by their columns. */
interface Line {
  numbers: Float64Array;
  others: Map<number, unknown>;
}

async function readLines(table: Table, profiles: readonly ColumnProfile[]): Promise<Line[]> {
  const width = table.columns.length;
  const lines: Line[] = [];
  for await (const batch of table.batches()) {
    const rows = lines.length + batch.rows;
    if (rows >= MAX_COLUMNS || rows * width > MAX_TRANSPOSED_CELLS) {
      const fault = `is too large to transpose: the limits are ${MAX_COLUMNS} rows and ${MAX_TRANSPOSED_CELLS} cells`;
      throw overLimit(table.name, fault, 'Keep the rows that vary the most');
    }
    const room = new Float64Array(batch.rows);
    for (const profile of profiles) profile.read(batch, room, 0, 1);
    for (let row = 0; row < batch.rows; row++) {
      const line: Line = { numbers: new Float64Array(width), others: new Map() };
      for (let col = 0; col < width; col++) {
        const known = batch.numbers?.[row * width + col] ?? Number.NaN;
        const cell = Number.isNaN(known) ? batch.cell(row, col) : known;
        line.numbers[col] = typeof cell === 'number' ? cell : Number.NaN;
        if (typeof cell !== 'number') line.others.set(col, cell);
      }
      lines.push(line);
    }
  }
  return lines;
}

function cellOf({ numbers, others }: Line, col: number): unknown {
  return others.has(col) ? others.get(col) : numbers[col];
}

/**
 * The file's columns of numbers as rows, each under its name. Its first column of text or of IDs gives the names of the
 * new columns. `ignore` may name columns of the file, as well as new ones.
 */
export async function transposed(
  file: Table,
  choose: (table: Table) => ReadOptions,
): Promise<{ table: Table; options: ReadOptions }> {
  const profiles = file.columns.map((_, col) => new ColumnProfile(file, col, { missing: 'keep' }));
  const lines = await readLines(file, profiles);
  if (lines.length === 0) throw new InputError('no-rows', `${file.name} has a header but no rows.`);
  const reasons = profiles.map((profile) => file.declared?.get(profile.col) ?? profile.verdict());
  const isLeftOut = (col: number): boolean => ![null, 'likely key', 'empty'].includes(reasons[col]);
  const naming = file.columns.findIndex((_, col) => isLeftOut(col));
  const names = lines.map((line, row) => (naming < 0 ? `row_${row + 1}` : cellText(cellOf(line, naming))));
  const head = heading(file.name, ['name', ...names]);
  const width = head.columns.length;
  let kept = [...file.columns.keys()].filter((col) => !isLeftOut(col));
  async function* batches(): AsyncIterable<Batch> {
    for (let first = 0, step = Math.ceil(BATCH_CELLS / width); first < kept.length; first += step) {
      const own = kept.slice(first, first + step);
      const numbers = new Float64Array(own.length * width).fill(Number.NaN);
      for (const [at, line] of lines.entries())
        for (const [row, col] of own.entries()) numbers[row * width + at + 1] = line.numbers[col];
      yield {
        rows: own.length,
        numbers,
        cell: (row, col) => (col === 0 ? file.columns[own[row]] : cellOf(lines[col - 1], own[row])),
        place: (row) => `Column ${own[row] + 1}`,
      };
    }
  }
  const others = file.columns.filter((_, col) => isLeftOut(col) && col !== naming);
  const notices =
    others.length > 0
      ? [warning('layout', `These columns hold no measurements, and do not become rows: ${list(others)}.`)]
      : [];
  const table: Table = {
    ...head,
    numberFormat: file.numberFormat,
    warnings: [...file.warnings, ...notices],
    batches,
  };
  const options = choose(table);
  const isRow = (name: string): boolean => file.columns.includes(name) && !head.columns.includes(name);
  kept = kept.filter((col) => !options.ignore?.includes(file.columns[col]));
  const ignore = [head.columns[0], ...(options.ignore ?? []).filter((name) => !isRow(name))];
  return { table, options: { ...options, ignore } };
}
