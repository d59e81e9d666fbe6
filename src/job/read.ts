/** Reads a job's file, with the columns in the roles that its options give them. */

import { findAlgorithm } from '../algorithms/registry.js';
import { budgetOf } from '../data/memory.js';
import type { Settings } from '../fitting/options/common.js';
import { columnsOf } from '../fitting/options/earlier-model.js';
import { FILE_OPTIONS, type ReadOptions, splitFileOptions } from '../io/options.js';
import { columnIndex } from '../io/reading/columns.js';
import { type FileData, readOpened } from '../io/reading/read.js';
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
  }: Pick<Settings, 'memoryLimit' | 'missing' | 'missingValues' | 'encode'>,
  { files, columnNames }: Pick<JobAdapter, 'files' | 'columnNames'>,
): Promise<FileData> {
  const [layout] = splitFileOptions(options);
  resolveOptions('readTable', FILE_OPTIONS, layout);
  const { weights, truth, label } = options;
  const categorical = findAlgorithm(options.algorithm).tags.input === 'categories';
  const earlier = earlierOf(options);
  const known = earlier && columnsOf(earlier);
  function choose({ columns, header }: Table): ReadOptions {
    const isNamed = header !== null || known?.every((name) => columns.includes(name));
    const features = columnNames(options.features, columns) ?? (isNamed && !options.ignore ? known : undefined);
    const names = label === undefined ? [] : [columns[columnIndex(label, columns)]];
    // The column of names is no feature, unless it is asked for as one.
    const ignore = [...(columnNames(options.ignore, columns) ?? []), ...(features ? [] : names)];
    return { features, ignore, weights, truth, categorical, missing, missingValues, encode };
  }
  const { parsed, window } = budgetOf(memoryLimit);
  return readOpened(await files.open(file, layout, window), layout, choose, parsed);
}

/** The model's columns by name, unless it or the table has no real names. Then the table's numbers, by position. */
function featuresFor({ features }: Model, { header, columns }: Table): string[] | undefined {
  const named = header !== null && !features?.every((name) => MADE_UP_NAME.test(name));
  return features && (named || features.every((name) => columns.includes(name))) ? features : undefined;
}

/** How a table is read for a model that has been fitted. */
export function columnsFor(model: Model, table: Table, { missing, missingValues }: RunOptions): ReadOptions {
  const { encoding, categories } = model.state;
  return {
    features: encoding ? model.features?.slice(0, -encodedWidth(encoding)) : featuresFor(model, table),
    encode: encoding?.map(({ name }) => name),
    missing: missing ?? model.params.missing,
    missingValues: missingValues ?? model.params.missingValues,
    categorical: !!categories,
  };
}
