/** Any kind of data as a table whose columns can be read as numbers or as categories. */

import { InputError, type Warning } from '../../errors.js';
import { toCategory } from '../columns/category.js';
import type { ColumnOptions } from '../columns/choose.js';
import { ColumnCoder } from '../columns/codebook.js';
import { featureNames } from '../columns/feature-columns.js';
import { leftOutWarnings } from '../columns/rules.js';
import type { Category, CodedColumn, Data, OtherColumns, RowSource } from '../matrix.js';
import { chooseAmongCells } from './cell-columns.js';
import { type Cells, findColumn } from './cells.js';
import { toInput } from './input.js';
import type { Input } from './reader.js';
import { fromCells, toCells } from './tables.js';

export interface MixedTable extends OtherColumns {
  /** The features that it has by default. */
  numeric: readonly string[];
  /** What the choice of those left out, but for text. */
  notices(encoded: readonly string[]): Warning[];
  numbers(features: readonly string[]): Input;
}

/** The most distinct values with which a column of numbers and words, such as 2, 4 and "more", is categories. */
export const FEW_CATEGORIES = 20;

/** Whether so many words among the cells of a column of numbers are too many to be typos. */
export function areNoTypos(words: number, rows: number): boolean {
  return words >= Math.max(2, 0.05 * rows);
}

function fromRecords(given: Cells, options: ColumnOptions): MixedTable {
  // The columns of arrays are called by their indices.
  const cells: Cells = { ...given, columns: given.columns.map(String) };
  const { picks, leftOut, notices } = chooseAmongCells(cells, { ...options, features: null });
  const codeColumn = (name: string): CodedColumn | null => {
    const read = cells.reader(cells.columns[findColumn(name, cells.columns)]);
    const coder = new ColumnCoder(cells.rows);
    for (let row = 0; row < cells.rows && !coder.isFull; row++) coder.add(toCategory(read(row), row, name));
    return coder.finish();
  };
  const isMixed = (name: string): boolean => {
    const read = cells.reader(name);
    const seen = new Set<unknown>();
    let words = 0;
    for (let row = 0; row < cells.rows && seen.size <= FEW_CATEGORIES; row++) {
      const value = read(row);
      seen.add(value);
      if (typeof value === 'boolean' || (typeof value === 'string' && !options.missingValues?.includes(value))) words++;
    }
    return seen.size <= FEW_CATEGORIES && areNoTypos(words, cells.rows);
  };
  const mixed = picks.flatMap(({ col, length }) =>
    !length && isMixed(String(cells.columns[col])) ? [cells.columns[col]] : [],
  );
  const isText = (name: string): boolean =>
    mixed.includes(name) || leftOut.some((column) => column.name === name && column.reason === 'text');
  return {
    text: cells.columns.map(String).filter(isText),
    numeric: featureNames(picks, cells.columns),
    notices: (encoded) => [
      ...notices,
      ...leftOutWarnings(
        leftOut.filter(({ name }) => !encoded.includes(name)),
        false,
      ),
    ],
    numbers: (features) => fromCells(cells, { ...options, features }),
    read: async (names) => names.map(codeColumn),
  };
}

/** One of a source's own features as categories. */
async function codeFeature(source: RowSource, name: string): Promise<CodedColumn | null> {
  const col = findColumn(name, source.features ?? []);
  const values: Category[] = [];
  for await (const { data, cols } of source.chunks())
    for (let at = col; at < data.length; at += cols)
      values.push(toCategory(source.categories ? source.categories[col][data[at]] : data[at], 0, name));
  const coder = new ColumnCoder(values.length);
  for (let row = 0; row < values.length && !coder.isFull; row++) coder.add(values[row]);
  return coder.finish();
}

function fromSource(source: RowSource): MixedTable {
  const { features = [], categories, otherColumns } = source;
  return {
    text: categories ? features : (otherColumns?.text ?? []),
    numeric: categories ? [] : features,
    notices: () => [],
    numbers: (names) => toInput(source, { features: names }),
    read: (names) => otherColumns?.read(names) ?? Promise.all(names.map((name) => codeFeature(source, name))),
  };
}

export function mixedTableOf(data: Data, options: ColumnOptions): MixedTable {
  if (Array.isArray(data) && data.length === 0) throw new InputError('no-rows', 'The data has no rows.');
  const cells = toCells(data);
  if (cells) return fromRecords(cells, options);
  if ((data as RowSource | null)?.features) return fromSource(data as RowSource);
  const message =
    'Categories are found in the columns of records, arrays, an Arrow table or a file, but this data has only numbers.';
  throw new InputError('invalid-data', message, { option: 'encode' });
}
