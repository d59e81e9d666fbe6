/** Reads a job's file, with the columns in the roles that its options give them. */

import { findAlgorithm } from '../algorithms/registry.js';
import { budgetOf } from '../data/memory.js';
import type { Warning } from '../errors.js';
import type { Settings } from '../fitting/options/common.js';
import { columnsOf } from '../fitting/options/earlier-model.js';
import { FILE_OPTIONS, type ReadOptions, splitFileOptions } from '../io/options.js';
import { columnIndex } from '../io/reading/columns.js';
import { type FileData, readOpened, tableOf } from '../io/reading/read.js';
import { expandedTable } from '../io/reading/square.js';
import { MADE_UP_NAME, type Table } from '../io/table.js';
import type { Model } from '../model/model.js';
import { encodedWidth } from '../model/modes.js';
import type { RunOptions } from '../model/options.js';
import { resolveOptions } from '../option-spec.js';
import type { JobAdapter } from './adapter.js';
import { earlierOf, type JobOptions } from './options.js';

export async function readForJob(
  file: string,
  options: JobOptions,
  {
    memoryLimit,
    missing,
    missingValues,
    encode,
    text,
  }: Pick<Settings, 'memoryLimit' | 'missing' | 'missingValues' | 'encode' | 'text'>,
  { files, columnNames }: Pick<JobAdapter, 'files' | 'columnNames'>,
): Promise<FileData> {
  const [layout] = splitFileOptions(options);
  resolveOptions('readTable', FILE_OPTIONS, layout);
  const { weights, truth, label } = options;
  const { tags, representation } = findAlgorithm(options.algorithm);
  const categorical = tags.input === 'categories';
  const earlier = earlierOf(options);
  const known = earlier && columnsOf(earlier);
  function choose({ columns, header }: Table): ReadOptions {
    const present = new Set(known && columns);
    const isNamed = header !== null || known?.every((name) => present.has(name));
    const features = columnNames(options.features, columns) ?? (isNamed && !options.ignore ? known : undefined);
    const names = label === undefined ? [] : [columns[columnIndex(label, columns)]];
    // The column of names is no feature, unless it is asked for as one.
    const ignore = [...(columnNames(options.ignore, columns) ?? []), ...(features ? [] : names)];
    return { features, ignore, weights, truth, categorical, missing, missingValues, encode, text };
  }
  const { parsed, window } = budgetOf(memoryLimit);
  const data = await readOpened(await files.open(file, { ...layout, text }, window), layout, choose, parsed);
  const isSquare = representation.inputFormat?.(options as never).square;
  return isSquare ? asSquare(data, choose, parsed) : data;
}

/**
 * A table that is meant to hold all pairs of its rows. A single column is their condensed form. Otherwise the last
 * columns are the pairs, whatever their names or their values suggest.
 */
async function asSquare(data: FileData, choose: (table: Table) => ReadOptions, budget: number): Promise<FileData> {
  const table = tableOf(data);
  const { features, rows } = data;
  const options = choose(table);
  const others = [options.weights, options.truth, ...(options.ignore ?? [])];
  const columns = table.columns.filter((name) => !others.includes(name));
  const isCondensed = features.length === 1 && rows > 2;
  const lacksSome = !options.features && features.length !== rows && [0, 1].includes(columns.length - rows);
  const open = async (): Promise<FileData> =>
    isCondensed
      ? readOpened(await expandedTable(table, data), {}, () => ({}), budget)
      : readOpened({ ...table, close() {} }, {}, () => ({ ...options, features: columns.slice(-rows) }), budget);
  const square = isCondensed || lacksSome ? await open() : data;
  const closes = [...new Set([square.close, data.close])];
  // The names of the rows are no columns that could have been chosen.
  const isMoot = ({ code }: Warning): boolean =>
    code === 'distance-matrix' || (code === 'ignored-columns' && square.features.length === square.rows);
  return Object.assign(square, {
    warnings: square.warnings.filter((warning) => !isMoot(warning)),
    close(): void {
      for (const close of closes) close();
    },
  });
}

/** The model's columns by name, unless it or the table has no real names. Then the table's numbers, by position. */
function featuresFor({ features, medoids, params }: Model, { header, columns }: Table): string[] | undefined {
  const present = new Set(columns);
  // Of a matrix of distances, the medoids' columns are enough.
  const needed = params.metric === 'precomputed' && features ? medoids?.map((medoid) => features[medoid]) : undefined;
  if (header && needed?.every((name) => present.has(name)) && !features?.every((name) => present.has(name)))
    return needed;
  const named = header !== null && !features?.every((name) => MADE_UP_NAME.test(name));
  return features && (named || features.every((name) => present.has(name))) ? features : undefined;
}

/** How a table is read for a model that has been fitted. */
export function columnsFor(model: Model, table: Table, { missing, missingValues }: RunOptions): ReadOptions {
  const { encoding, categories } = model.state;
  if (model.params.text !== undefined) return { text: model.params.text };
  return {
    features: encoding ? model.features?.slice(0, -encodedWidth(encoding)) : featuresFor(model, table),
    encode: encoding?.map(({ name }) => name),
    missing: missing ?? model.params.missing,
    missingValues: missingValues ?? model.params.missingValues,
    categorical: !!categories,
  };
}
