/** Feeds records and Arrow tables to a stream. Their columns are chosen by the rules of a fit. */

import { featureNames, namedColumns, readRow } from '../../../data/columns/feature-columns.js';
import { leftOutWarnings } from '../../../data/columns/rules.js';
import { type FeatureColumn, isList } from '../../../data/columns/vectors.js';
import { chooseAmongCells } from '../../../data/sources/cell-columns.js';
import type { Cells } from '../../../data/sources/cells.js';
import { recordCells } from '../../../data/sources/tables.js';
import { show } from '../../../text.js';
import type { StreamState } from './state.js';

/** The features among a table's columns. A missing one is added to `columns`, so that its rows count as bad. */
function picksOf(state: StreamState, cells: Cells, columns: (string | number)[]): FeatureColumn[] {
  const { features } = state;
  if (features) {
    namedColumns(features, columns, (name) => (columns.includes(name) ? 0 : columns.push(name)));
    return chooseAmongCells({ ...cells, columns }, { features }).picks;
  }
  const { picks, leftOut, notices } = chooseAmongCells(cells, { missing: 'keep' });
  const numeric = leftOut.filter(({ reason }) => reason !== 'text' && reason !== 'empty');
  state.notices = [...notices, ...leftOutWarnings(numeric, false)];
  return picks;
}

/** The function that adds one row of a table to the stream. */
function rowTaker(state: StreamState, cells: Cells): (row: number) => void {
  const columns = [...cells.columns];
  const picks = picksOf(state, cells, columns);
  const names = featureNames(picks, columns);
  const readers = picks.map(({ col }) => cells.reader(columns[col]));
  return (row) => {
    const { values, fault } = readRow(picks, (_, at) => {
      const cell = readers[at](row);
      return typeof cell === 'bigint' || typeof cell === 'boolean' ? Number(cell) : cell;
    });
    // Until the warm-up has settled the columns, each row offers those in which it has numbers.
    const offered = (_: unknown, at: number): boolean => state.features !== null || typeof values[at] === 'number';
    if (fault) state.skip(fault);
    else state.addRow(values.filter(offered), names.filter(offered));
  };
}

export function pushTable(state: StreamState, cells: Cells): void {
  const take = rowTaker(state, cells);
  for (let row = 0; row < cells.rows; row++) take(row);
}

function isRecord(row: unknown): row is Record<string, unknown> {
  return typeof row === 'object' && row !== null && !isList(row);
}

/** Adds rows that are arrays or records. Anything else is skipped. */
export function pushRows(state: StreamState, rows: readonly unknown[]): void {
  const records = rows.filter(isRecord);
  const take = records.length > 0 ? rowTaker(state, recordCells(records)) : undefined;
  let taken = 0;
  for (const row of rows) {
    if (isRecord(row)) take?.(taken++);
    else if (isList(row)) state.addRow(row, null);
    else state.skip(`is ${show(row)}`);
  }
}
