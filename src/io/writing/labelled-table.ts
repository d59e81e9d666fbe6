/** Encodes a file's rows again, with what a model makes of them. */

import { platform } from '#platform';
import { findAlgorithm } from '../../algorithms/registry.js';
import type { Category } from '../../data/matrix.js';
import { placeColumns } from '../../data/transforms/places.js';
import { RULES } from '../../engine/parts.js';
import { InputError, optionError } from '../../errors.js';
import { sum } from '../../math/arrays.js';
import { predictorOf } from '../../model/input.js';
import type { Model } from '../../model/model.js';
import { MOST_DENSE } from '../../model/nearest.js';
import { PREDICT_OPTIONS, type PredictOptions } from '../../model/options.js';
import { type OptionSpecs, resolveOptions } from '../../option-spec.js';
import type { Pieces } from '../../platform/platform.js';
import { show } from '../../text.js';
import { cellText, readCell, Spelled } from '../cell.js';
import type { CellColumns, NumberColumns, Output, OutputBatch, TextColumns } from '../formats/common/output-table.js';
import { READ_OPTIONS } from '../options.js';
import { columnIndex } from '../reading/columns.js';
import { type FileData, tableOf } from '../reading/read.js';
import { type Field, fieldOf, USUAL_TYPES } from '../stored-type.js';
import { type Batch, changedError, type Table, uniqueNames } from '../table.js';
import {
  type CellReader,
  type ColumnCopier,
  cellCopier,
  numberCopier,
  plainCell,
  textCopier,
  textLines,
} from './copy-columns.js';
import { featureLengths, storedColumns, valueReader } from './kept-columns.js';
import { formatOf, LABEL_FORMATS } from './output-format.js';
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
  /** The input's columns to repeat, in this order. Default: all but a sparse matrix, and none in a .npy file. */
  keep?: readonly string[];
}

export const WRITE_OPTIONS: OptionSpecs<Pick<WriteOptions, 'top' | 'keep' | 'distances'>> = {
  distances: PREDICT_OPTIONS.distances,
  top: PREDICT_OPTIONS.top,
  keep: { ...READ_OPTIONS.ignore, help: "the input's columns that the output repeats (default: all)" },
};

/** The cells in a batch, which a writer takes at once. */
const BATCH_CELLS = 2 ** 18;
/** The decimal digits that f64 always gives back. */
const F64_DIGITS = 15;

/** Past 1,024 clusters, an output has only those in which a row can have a membership. */
function usualTop(model: Model<Category>): number | undefined {
  if (model.clusters <= MOST_DENSE) return undefined;
  return predictorOf(findAlgorithm(model.algorithm), model as Model).recipe.shortList?.nearest;
}

/** The columns that give the rows their places on a map: one of shapes, or a latitude and a longitude. */
function placesIn({ name, columns, geometry }: Table): number[] {
  const places = geometry ? [geometry.col] : placeColumns(columns)?.map((own) => columns.indexOf(own));
  if (places) return places;
  const message = `GeoJSON needs a place for each row, but ${name} has neither shapes nor a latitude and a longitude. Write CSV or JSON.`;
  throw new InputError('unwritable-file', message);
}

/** The input's columns that an output repeats. Refuses a name that it does not have, and text for a .npy file. */
export function keptColumns(path: string, data: FileData, keep: WriteOptions['keep']): number[] {
  const table = tableOf(data);
  const { columns, types, geometry, sparse } = table;
  const format = formatOf(path, LABEL_FORMATS);
  const left = columns.length - (geometry?.derived ?? sparse?.matrix.cols ?? 0);
  const all = [...columns.keys()].slice(0, format === 'npy' ? 0 : left);
  const kept = keep?.map((name) => columnIndex(name, columns)) ?? all;
  // A feature of GeoJSON has its shape and its ID beside its properties.
  if (format === 'geojson' && placesIn(table))
    return kept.filter((col) => col !== geometry?.col && col !== geometry?.id);
  const isNumber = (col: number): boolean =>
    types
      ? ['number', 'integer', 'boolean'].includes(types[col])
      : !data.categories && data.features.includes(columns[col]);
  const odd = format === 'npy' ? kept.find((col) => !isNumber(col)) : undefined;
  if (odd === undefined) return kept;
  throw optionError(
    'keep',
    columns[odd],
    `names ${show(columns[odd])}, which is no column of numbers. A .npy file holds only those: write CSV or Parquet.`,
  );
}

/** Reads cells as f64, and refuses one with more digits than that holds. */
function exactNumbers({ name, columns, numberFormat }: Table, read: CellReader): CellReader {
  return (batch, row, col) => {
    const cell = read(batch, row, col);
    const digits =
      typeof cell === 'bigint' || cell instanceof Spelled ? cellText(cell).replace(/\.(\d*?)0*$/, '$1') : '';
    const isExact =
      typeof cell === 'bigint' ? BigInt(Number(cell)) === cell : digits.replace(/^-?0*/, '').length <= F64_DIGITS;
    if (isExact) return typeof cell === 'number' ? cell : readCell(cell, numberFormat)?.value;
    const fault = `names ${show(columns[col])}, but a .npy file would round its ${cellText(cell)}. Write CSV or Parquet, which keep all digits of ${name}.`;
    throw optionError('keep', columns[col], fault);
  };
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
  const format = formatOf(path, LABEL_FORMATS);
  const kept = keptColumns(path, data, keep);
  const width = table.columns.length;
  const added = predictionHeader(
    model,
    options,
    RULES[findAlgorithm(model.algorithm).recipe(model.params).rule.name].typical,
  );
  const clusterNames = format === 'npy' ? undefined : model.names;
  const addedFields = added.names.map((name, at) =>
    fieldOf(name, USUAL_TYPES[at < added.wholes ? 'integer' : 'number']),
  );
  if (clusterNames) addedFields.splice(1, 0, fieldOf('cluster_name', USUAL_TYPES.text));
  const nameOf = (label: number): string | null => clusterNames?.[label] ?? null;
  const names = uniqueNames([...kept.map((col) => table.columns[col]), ...addedFields.map(({ name }) => name)]);
  const features = featureLengths(data);
  const readValue = valueReader(table, features);
  const whole = unlabelled(data, model);
  const size = Math.ceil(BATCH_CELLS / (names.length + sum([...features.values()])));
  const outputOf = <Group>(
    copiers: ColumnCopier<Group>[],
    namer?: Namer<Group>,
    read: readonly number[] = kept,
  ): Output<Group | NumberColumns> => ({
    header: names,
    batches: () =>
      joinRows(
        table,
        read,
        read.length > 0 ? copiers : [],
        predictPieces(data, model, options, whole),
        size,
        clusterNames && namer,
      ),
  });
  const nameCells: Namer<CellColumns> = (labels) => ({ cells: Array.from(labels, nameOf), cols: 1 });
  if (format === 'geojson') {
    const { frameOf, geoJsonPieces } = await import('../formats/places/writer.js');
    const places = placesIn(table);
    const frames = cellCopier([0], (batch, row) => frameOf(table, places, batch, row));
    const output = outputOf([frames, cellCopier(kept, readValue)], nameCells, [...new Set([...kept, ...places])]);
    return { pieces: geoJsonPieces(output, table.geometry?.members ?? {}), whole };
  }
  const delimiter = delimiterOf(format);
  const pieces = await tablePieces(path, {
    rows: data.rows,
    threads: options.threads ?? platform.threads,
    isMixed: kept.length > 0,
    asCells: () => outputOf([cellCopier(kept, readValue)], nameCells),
    async asStored() {
      const { fields, read } = await storedColumns(table, kept, features);
      const named = [...fields, ...addedFields].map((field, at): Field => ({ ...field, name: names[at] }));
      return {
        ...outputOf([cellCopier(kept, read)], nameCells),
        fields: named,
        metadata: table.storage?.metadata ?? {},
      };
    },
    asNumbers: () =>
      outputOf([
        numberCopier(
          kept,
          width,
          size,
          table.denseRows && table.types?.[0] === 'number' ? plainCell : exactNumbers(table, readValue),
        ),
      ]),
    asText() {
      // Cells are copied as they are, but for features that are to lose their decimal commas.
      const withPoints: CellReader = (batch, row, col) => {
        const value = features.get(col) === 0 ? readValue(batch, row, col) : undefined;
        return typeof value === 'number' ? value : batch.cell(row, col);
      };
      const read = !table.types && table.numberFormat.decimal === ',' ? withPoints : plainCell;
      const copiers = runsOf(kept, (col) => table.storage?.fields[col]?.type.kind === 'float').map(({ items, isSo }) =>
        isSo ? numberCopier(items, width, size, read) : textCopier(items, width, delimiter, read),
      );
      const nameLines: Namer<TextColumns> = (labels) =>
        textLines(
          Array.from(labels, (label) => [nameOf(label)]),
          delimiter,
        );
      const header = names.map((name, at) => table.header?.[kept[at]] ?? name);
      return { ...outputOf<NumberColumns | TextColumns>(copiers, nameLines), header };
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
