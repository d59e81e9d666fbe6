/** Chooses the features among the columns of records or of an Arrow table. */
import type { Warning } from '../../errors.js';
import { type Cells, findColumn } from '../sources/cells.js';
import type { MissingValues } from '../transforms/missing-values.js';
import { ColumnSummary, type Exclusion, exclusionOf, type LeftOut } from './rules.js';
import {
  type FeatureColumn,
  longestVector,
  namedColumns,
  SAMPLED_ROWS,
  vectorLength,
  vectorWarning,
} from './vectors.js';

/** The options that bear on which columns are features. */
export interface ColumnOptions {
  /** The columns to read, in this order. By default, all that hold numbers. */
  features?: readonly string[] | null;
  missing?: string;
  missingValues?: MissingValues;
}

export interface ChosenColumns {
  picks: FeatureColumn[];
  leftOut: LeftOut[];
  notices: Warning[];
}

function withLength(cells: Cells, { col, length }: FeatureColumn): FeatureColumn {
  const read = cells.reader(cells.columns[col]);
  const first = Array.from({ length: Math.min(cells.rows, SAMPLED_ROWS) }, (_, row) => read(row));
  return { col, length: length ?? vectorLength(first) };
}

function exclusionAt(cells: Cells, position: number, { missing, missingValues }: ColumnOptions): Exclusion | null {
  const name = String(cells.columns[position]);
  const byType = cells.excludedByType?.(name);
  if (byType) return byType;
  const read = cells.reader(name);
  const summary = new ColumnSummary();
  // Once most cells are numbers, and not all of them whole, the rest cannot change the outcome.
  for (let row = 0; row < cells.rows && (summary.whole || 2 * summary.numbers <= cells.rows); row++) {
    const cell = read(row);
    if (cell === null || cell === undefined || Number.isNaN(cell) || missingValues?.includes(cell as string))
      summary.missing++;
    else if (typeof cell === 'number' || typeof cell === 'bigint') {
      summary.numbers++;
      if (summary.whole) summary.note(Number(cell));
    } else if (cell instanceof Date && summary.numbers === 0) return 'dates';
    else summary.texts++;
  }
  return exclusionOf({ name, position, width: cells.columns.length }, summary, missing === 'keep');
}

/** The named columns; or else the vector column; or else those that the rules leave in. */
export function chooseColumns(cells: Cells, options: ColumnOptions): ChosenColumns {
  const { columns } = cells;
  const { features } = options;
  const all = features
    ? namedColumns(features, columns, (name) => findColumn(name, columns))
    : columns.map((_, col) => ({ col }));
  if (typeof columns[0] !== 'string') return { picks: all, leftOut: [], notices: [] };
  const picks = all.map((pick) => withLength(cells, pick));
  if (features) return { picks, leftOut: [], notices: [] };
  const vector = longestVector(picks);
  if (vector) {
    const others = columns.filter((_, col) => col !== vector.col).map(String);
    return {
      picks: [vector],
      leftOut: [],
      notices: [vectorWarning(String(columns[vector.col]), vector.length ?? 0, others)],
    };
  }
  const reasons = columns.map((_, col) => exclusionAt(cells, col, options));
  return {
    picks: picks.filter(({ col }) => !reasons[col]),
    leftOut: reasons.flatMap((reason, col) => (reason ? [{ name: String(columns[col]), reason }] : [])),
    notices: [],
  };
}
