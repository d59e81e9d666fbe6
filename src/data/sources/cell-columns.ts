/** The facts about the columns of records or of an Arrow table, by which their features are chosen. */

import type { ChosenColumns, ColumnOptions } from '../columns/choose.js';
import { ColumnChoice, candidateColumns } from '../columns/choose.js';
import { type Verdict, verdictOn } from '../columns/rules.js';
import { ColumnSummary } from '../columns/summary.js';
import { SAMPLED_ROWS } from '../columns/vectors.js';
import type { Matrix } from '../matrix.js';
import { type Cells, findColumn } from './cells.js';

function isMostlyPresent(values: Matrix['data']): boolean {
  let needed = values.length / 2;
  for (let row = 0; row < values.length && needed > 0; row++) if (!Number.isNaN(values[row])) needed--;
  return needed <= 0;
}

function verdictAt(cells: Cells, position: number, { missing, missingValues }: ColumnOptions): Verdict {
  const name = String(cells.columns[position]);
  const read = cells.reader(name);
  const summary = new ColumnSummary();
  const floats = missingValues ? null : cells.floats(name);
  const hasFractions = floats?.subarray(0, SAMPLED_ROWS).some((value) => value % 1 > 0 || value % 1 < 0);
  if (floats && hasFractions && isMostlyPresent(floats)) return null;
  // Once most cells are numbers, and not all of them whole, the rest cannot change the outcome.
  for (let row = 0; row < cells.rows && (summary.whole || 2 * summary.numbers <= cells.rows); row++) {
    const cell = read(row);
    if (cell === null || cell === undefined || Number.isNaN(cell) || missingValues?.includes(cell as string))
      summary.missing++;
    else if (typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean') {
      summary.numbers++;
      if (summary.whole) summary.note(Number(cell));
    } else if (cell instanceof Date && summary.numbers === 0) return 'dates';
    else summary.texts++;
  }
  return verdictOn({ name, position, width: cells.columns.length }, summary, missing === 'keep');
}

export function chooseAmongCells(cells: Cells, options: ColumnOptions): ChosenColumns {
  const { columns } = cells;
  const candidates = candidateColumns(columns, options.features, (name) => findColumn(name, columns));
  if (typeof columns[0] !== 'string') return { picks: candidates, leftOut: [], notices: [] };
  const choice = new ColumnChoice(candidates, !!options.features, {
    columns: columns.map(String),
    firstCells(col) {
      if ((cells.excludedByType?.(columns[col]) ?? 'text') !== 'text') return [];
      const read = cells.reader(columns[col]);
      return Array.from({ length: Math.min(cells.rows, SAMPLED_ROWS) }, (_, row) => read(row));
    },
    exclusionByType: (col) => cells.excludedByType?.(columns[col]),
  });
  return choice.settle((col) => verdictAt(cells, col, options));
}
