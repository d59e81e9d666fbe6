/** The features of a table that is a sparse matrix. They stay one, and no column is left out for its looks. */

import { leftOutWarnings } from '../../data/columns/rules.js';
import type { RowSource } from '../../data/matrix.js';
import { type Csr, cellAt, takeColumns } from '../../data/sparse/csr.js';
import { denseChunks } from '../../data/sparse/dense.js';
import { missingTest } from '../../data/transforms/missing-values.js';
import { InputError, type Warning } from '../../errors.js';
import { show } from '../../text.js';
import type { ReadOptions } from '../options.js';
import type { Table } from '../table.js';
import { columnIndex, noFeatures } from './columns.js';
import { categoryReader, textColumnsOf } from './other-columns.js';

type SparseColumns = Csr &
  RowSource & { features: readonly string[]; warnings: Warning[]; weights?: Float64Array; truth?: string[] };

/** Null if the table is no sparse matrix, or if the options need its cells one by one. */
export async function readSparseColumns(table: Table, options: ReadOptions): Promise<SparseColumns | null> {
  const isMarker = missingTest(options.missingValues);
  if (!table.sparse || options.categorical || options.encode || options.text !== undefined || isMarker?.(0))
    return null;
  const { name, columns, declared } = table;
  const { matrix, isOpenEnded } = table.sparse;
  const left = columns.length - matrix.cols;
  const places = new Map(columns.map((column, col) => [column, col]));
  const find = (column: string): number => places.get(column) ?? columnIndex(column, columns);
  const [weighing, classing] = [options.weights, options.truth].map((own) => (own === undefined ? -1 : find(own)));
  const excluded = new Set([weighing, classing, ...(options.ignore ?? []).map(find)]);
  const isAbsent = (column: string): boolean => isOpenEnded && !places.has(column) && /^feature_\d+$/.test(column);
  const features = (options.features ?? columns.slice(left)).filter((own) => isAbsent(own) || !excluded.has(find(own)));
  if (features.length === 0) throw noFeatures(table, []);
  const picks = features.map((own) => (isAbsent(own) ? -1 : find(own) - left));
  if (left > 0 && options.features?.some((own) => !isAbsent(own) && find(own) < left))
    throw new InputError(
      'not-a-number',
      `Column ${show(columns[0])} of ${name} is no part of its matrix. Leave it out.`,
      { column: columns[0] },
    );
  const chosen = takeColumns(matrix, picks);
  const own = isMarker
    ? { ...chosen, data: chosen.data.map((value) => (isMarker(value) ? Number.NaN : value)) }
    : chosen;

  const textColumns = textColumnsOf(table);
  const rows = Array.from({ length: weighing >= 0 || classing >= 0 ? matrix.rows : 0 }, (_, row) => row);
  const textsOf = async (col: number): Promise<string[]> => (await textColumns.read([columns[col]], rows))[0];
  const weightsOf = async (col: number): Promise<Float64Array> =>
    col < left
      ? Float64Array.from(await textsOf(col), (text) => Number(text || Number.NaN))
      : Float64Array.from(rows, (row) => cellAt(matrix, row, col - left));
  const reason = excluded.has(0) || options.features ? undefined : declared?.get(0);
  return {
    ...own,
    features,
    chunks: () => denseChunks(own),
    otherColumns: { text: [], read: categoryReader(table, matrix.rows) },
    textColumns,
    weights: weighing < 0 ? undefined : await weightsOf(weighing),
    truth: classing < 0 ? undefined : await textsOf(classing),
    warnings: [...table.warnings, ...leftOutWarnings(reason ? [{ name: columns[0], reason }] : [], false)],
  };
}
