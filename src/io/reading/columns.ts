/** The roles of a file's columns: features, weights and known classes. */

import { ColumnChoice, candidateColumns } from '../../data/columns/choose.js';
import type { Exclusion, LeftOut } from '../../data/columns/rules.js';
import { type FeatureColumn, SAMPLED_ROWS } from '../../data/columns/vectors.js';
import { findColumn } from '../../data/sources/cells.js';
import { InputError, phraseOf } from '../../errors.js';
import { type Phrase, phrase, setting, theOption } from '../../phrase.js';
import { list } from '../../text.js';
import type { ReadOptions } from '../options.js';
import type { ColumnType } from '../stored-type.js';
import type { Batch, Table } from '../table.js';

/**
 * The position of a column, by its exact name, or else by the only one that differs from it in case, in the form of
 * its characters, or by a leading #.
 */
export function columnIndex(name: string, columns: readonly string[]): number {
  const loose = (text: string): string =>
    text
      .normalize('NFKC')
      .trim()
      .replace(/^#\s*(?=.)/, '')
      .toLowerCase();
  const alike = columns.includes(name) ? [] : columns.filter((column) => loose(column) === loose(name));
  return findColumn(alike.length === 1 ? alike[0] : name, columns);
}

/** The types that rule a column out. A list that is no vector counts as text. */
const BY_TYPE: Partial<Record<ColumnType, Exclusion>> = {
  date: 'dates',
  duration: 'durations',
  bytes: 'bytes',
  text: 'text',
  vector: 'text',
};

export interface ColumnRoles {
  /** The column of weights, or −1 if there is none. The same goes for `truth`. */
  weights: number;
  truth: number;
  choice: ColumnChoice;
}

/** The first cells of some columns, a list for each. */
async function firstCells(
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  columns: readonly number[],
): Promise<unknown[][]> {
  const cells = columns.map((): unknown[] => []);
  for await (const batch of batches) {
    for (let row = 0; row < batch.rows && cells[0].length < SAMPLED_ROWS; row++)
      for (const [at, col] of columns.entries()) cells[at].push(batch.cell(row, col));
    if (cells[0].length === SAMPLED_ROWS) break;
  }
  return cells;
}

/** Gives each column its role. `first` has the table's first rows, if it cannot be read again. */
export async function assignRoles(table: Table, options: ReadOptions, first?: Batch): Promise<ColumnRoles> {
  const { columns, types, declared } = table;
  const { features, categorical } = options;
  const find = (column: string): number => columnIndex(column, columns);
  const [weights, truth] = [options.weights, options.truth].map((column) => (column === undefined ? -1 : find(column)));
  const encoded = Array.isArray(options.encode) ? options.encode : [];
  const excluded = new Set([weights, truth, ...[...(options.ignore ?? []), ...encoded].map(find)]);
  const numbers =
    options.text !== undefined && find(options.text) >= 0 ? [] : candidateColumns(columns, features, find);
  const candidates = numbers.filter(({ col }) => !excluded.has(col));
  const mayHoldVectors = ({ col, length }: FeatureColumn): boolean =>
    !categorical && !length && (!types || types[col] === 'vector' || types[col] === 'text');
  const sampled = candidates.filter(mayHoldVectors).map(({ col }) => col);
  const cells = sampled.length > 0 ? await firstCells(first ? [first] : table.batches(sampled), sampled) : [];
  const cellsOf = new Map(sampled.map((col, at) => [col, cells[at]]));
  const choice = new ColumnChoice(candidates, !!features, {
    columns,
    firstCells: (col) => cellsOf.get(col) ?? [],
    exclusionByType(col) {
      return declared?.get(col) ?? (types && !categorical ? BY_TYPE[types[col]] : undefined);
    },
  });
  return { weights, truth, choice };
}

/** The end of an error about a table that is one of a workbook's sheets. It names the others. */
export function otherSheets({ warnings }: Table): Phrase {
  const notice = warnings.find(({ option }) => option === 'sheet');
  return notice ? phrase` ${phraseOf(notice)}` : [];
}

export function noFeatures(table: Table, leftOut: readonly LeftOut[]): InputError {
  const { name, columns } = table;
  const categories = leftOut.some(({ reason }) => reason === 'text')
    ? phrase`For categories, pass ${setting('categorical', true)}, or ${setting('encode', true)}. `
    : '';

  const remedy = phrase`If its cells were not told apart, pass ${theOption('delimiter')}; to use columns that look like IDs, name them with ${theOption('features')}`;
  return new InputError(
    'no-features',
    phrase`${name} has no column of numbers to use among ${list(columns)}. ${categories}${remedy}.${otherSheets(table)}`,
  );
}
