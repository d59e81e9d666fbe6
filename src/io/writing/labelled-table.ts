/** Encodes a file's rows again, with what a model makes of them. */

import { platform } from '#platform';
import { findAlgorithm } from '../../algorithms/registry.js';
import { namedColumns, toVector, widthOf } from '../../data/columns/vectors.js';
import type { Category } from '../../data/matrix.js';
import { RULES } from '../../engine/parts.js';
import { optionError } from '../../errors.js';
import { predictorOf } from '../../model/input.js';
import type { Model } from '../../model/model.js';
import { MOST_DENSE } from '../../model/nearest.js';
import { PREDICT_OPTIONS, type PredictOptions } from '../../model/options.js';
import { type OptionSpecs, resolveOptions } from '../../option-spec.js';
import type { Pieces } from '../../platform/platform.js';
import { show } from '../../text.js';
import { readCell } from '../cell.js';
import type { NumberColumns, Output, OutputBatch, TextColumns } from '../formats/common/output-table.js';
import { READ_OPTIONS } from '../options.js';
import { columnIndex } from '../reading/columns.js';
import { type FileData, tableOf } from '../reading/read.js';
import { type Batch, type ColumnType, changedError, type Table, uniqueNames } from '../table.js';
import {
  type CellReader,
  type ColumnCopier,
  cellCopier,
  numberCopier,
  plainCell,
  textCopier,
  textLines,
} from './copy-columns.js';
import { formatOf, TABLE_FORMATS } from './output-format.js';
import {
  type Labelled,
  type PredictedPiece,
  predictionColumns,
  predictionHeader,
  predictPieces,
  unlabelled,
} from './predictions.js';
import { delimiterOf, tablePieces } from './table-writers.js';

/** The options of `writeLabels`. */
export interface WriteOptions extends PredictOptions {
  /** The input's columns to repeat, in this order. Default: all, but none in a .npy file. */
  keep?: readonly string[];
}

export const WRITE_OPTIONS: OptionSpecs<Pick<WriteOptions, 'top' | 'keep' | 'distances'>> = {
  distances: PREDICT_OPTIONS.distances,
  top: PREDICT_OPTIONS.top,
  keep: { ...READ_OPTIONS.ignore, help: "the input's columns that the output repeats (default: all)" },
};

/** The cells in a batch, which a writer takes at once. */
const BATCH_CELLS = 2 ** 18;

/** Past 1,024 clusters, an output has only those in which a row can have a membership. */
function usualTop(model: Model<Category>): number | undefined {
  if (model.clusters <= MOST_DENSE) return undefined;
  return predictorOf(findAlgorithm(model.algorithm), model as Model).recipe.shortList?.nearest;
}

/** The input's columns that an output repeats. Refuses a name that it does not have, and text for a .npy file. */
export function keptColumns(path: string, data: FileData, keep: WriteOptions['keep']): number[] {
  const { columns, types } = tableOf(data);
  const isArray = formatOf(path, TABLE_FORMATS) === 'npy';
  const kept = keep?.map((name) => columnIndex(name, columns)) ?? (isArray ? [] : [...columns.keys()]);
  const isNumber = (col: number): boolean =>
    types ? ['number', 'integer'].includes(types[col]) : !data.categories && data.features.includes(columns[col]);
  const odd = isArray ? kept.find((col) => !isNumber(col)) : undefined;
  if (odd === undefined) return kept;
  throw optionError(
    'keep',
    columns[odd],
    `names ${show(columns[odd])}, which is no column of numbers. A .npy file holds only those: write CSV or Parquet.`,
  );
}

/** Gives the column of the names of some labels. */
type Namer<Group> = (labels: Int32Array) => Group;

/** The input's rows beside their predictions, in batches. */
async function* joinRows<Group>(
  table: Table,
  kept: readonly number[],
  copiers: readonly ColumnCopier<Group>[],
  pieces: AsyncIterable<PredictedPiece>,
  size: number,
  namer: Namer<Group> | undefined,
): AsyncIterable<OutputBatch<Group | NumberColumns>> {
  const batches = kept.length > 0 ? table.batches(kept)[Symbol.asyncIterator]() : undefined;
  let batch: Batch | undefined;
  let used: number = 0;

  try {
    for await (const piece of pieces) {
      for (let from = 0; from < piece.labels.length; from += size) {
        const rows = Math.min(size, piece.labels.length - from);
        for (let left = rows; batches && left > 0; ) {
          if (!batch || used === batch.rows) {
            batch = (await batches.next()).value;
            used = 0;
          }
          if (!batch) throw changedError(table.name);
          const to = Math.min(batch.rows, used + left);
          for (const copier of copiers) copier.add(batch, used, to);
          left = left - (to - used);
          used = to;
        }
        const [labels, ...shares] = predictionColumns(piece, from, from + rows);
        const names = namer ? [namer(piece.labels.subarray(from, from + rows))] : [];
        yield { rows, groups: [...copiers.map((copier) => copier.take()), labels, ...names, ...shares] };
      }
    }
    for (; batch; used = 0) {
      if (used < batch.rows) throw changedError(table.name);
      batch = (await batches?.next())?.value;
    }
  } finally {
    await batches?.return?.();
  }
}

/** The labelled rows in the format that a path ends in. `whole` is filled in as the pieces are taken. */
export async function labelledPieces(
  path: string,
  data: FileData,
  model: Model<Category>,
  given: WriteOptions,
): Promise<{ pieces: Pieces; whole: Labelled }> {
  const table = tableOf(data);
  resolveOptions('writeLabels', { ...PREDICT_OPTIONS, ...WRITE_OPTIONS }, given);
  const { keep, ...rest } = given;
  const options = { ...rest, top: rest.top ?? usualTop(model) };
  const format = formatOf(path, TABLE_FORMATS);
  const kept = keptColumns(path, data, keep);
  const width = table.columns.length;
  const added = predictionHeader(
    model,
    options,
    RULES[findAlgorithm(model.algorithm).recipe(model.params).rule.name].typical,
  );
  const clusterNames = format === 'npy' ? undefined : model.names;
  const addedColumns = added.names.map((name, at): [string, ColumnType] => [
    name,
    at < added.wholes ? 'integer' : 'number',
  ]);
  if (clusterNames) addedColumns.splice(1, 0, ['cluster_name', 'text']);
  const nameOf = (label: number): string | null => clusterNames?.[label] ?? null;
  const names = uniqueNames([...kept.map((col) => table.columns[col]), ...addedColumns.map(([name]) => name)]);
  const picks = data.categories
    ? []
    : namedColumns(data.features, table.columns, (name) => columnIndex(name, table.columns));
  const features = new Map(picks.map(({ col, length }): [number, ColumnType] => [col, length ? 'vector' : 'number']));
  const ownTypes = kept.map(
    (col): ColumnType =>
      features.get(col) === 'vector' ? 'vector' : (table.types?.[col] ?? features.get(col) ?? 'text'),
  );
  const types = [...ownTypes, ...addedColumns.map(([, type]) => type)];
  // Cells are copied as they are, but for features that are to become numbers, or to lose their decimal commas.
  const isDelimited = format === 'csv' || format === 'tsv';
  const isParsed = !isDelimited || (!table.types && table.numberFormat.decimal === ',');
  const parsedCell: CellReader = (batch, row, col) => {
    if (features.get(col) === 'vector' && !isDelimited) return toVector(batch.cell(row, col));
    if (features.get(col) !== 'number' || table.types) return batch.cell(row, col);
    const plain = batch.numbers?.[row * width + col] ?? Number.NaN;
    return Number.isNaN(plain) ? readCell(batch.cell(row, col), table.numberFormat)?.value : plain;
  };
  const read = isParsed && !(table.types && format === 'npy') ? parsedCell : plainCell;
  const whole = unlabelled(data, model);
  const size = Math.ceil(BATCH_CELLS / (names.length + widthOf(picks) - picks.length));
  const outputOf = <Group>(
    copiers: ColumnCopier<Group>[],
    namer?: Namer<Group>,
    header: string[] = names,
  ): Output<Group | NumberColumns> => ({
    header,
    types,
    batches: () =>
      joinRows(
        table,
        kept,
        kept.length > 0 ? copiers : [],
        predictPieces(data, model, options, whole),
        size,
        clusterNames && namer,
      ),
  });
  const delimiter = delimiterOf(format);
  const pieces = await tablePieces(path, {
    rows: data.rows,
    threads: options.threads ?? platform.threads,
    isMixed: kept.length > 0,
    asCells: () => outputOf([cellCopier(kept, read)], (labels) => ({ cells: Array.from(labels, nameOf), cols: 1 })),
    asNumbers: () => outputOf([numberCopier(kept, width, size, read)]),
    asText() {
      const copiers = runsOf(kept, (col) => table.types?.[col] === 'number').map(({ items, isSo }) =>
        isSo ? numberCopier(items, width, size, read) : textCopier(items, width, delimiter, read),
      );
      return outputOf<NumberColumns | TextColumns>(
        copiers,
        (labels) =>
          textLines(
            Array.from(labels, (label) => [nameOf(label)]),
            delimiter,
          ),
        names.map((name, at) => table.header?.[kept[at]] ?? name),
      );
    },
  });
  return { pieces, whole };
}

/** Cuts a list into runs of neighbours that all pass a test, or all fail it. */
function runsOf<Item>(list: readonly Item[], test: (item: Item) => boolean): { items: Item[]; isSo: boolean }[] {
  const runs: { items: Item[]; isSo: boolean }[] = [];
  for (const item of list) {
    if (runs.at(-1)?.isSo !== test(item)) runs.push({ items: [], isSo: test(item) });
    runs[runs.length - 1].items.push(item);
  }
  return runs;
}
