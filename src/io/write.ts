import type { Model } from '../algorithms/model.js';
import type { PredictOptions } from '../algorithms/options.js';
import { isComplete, type Matrix } from '../data/matrix.js';
import { readCell } from './cell.js';
import { csvPieces } from './formats/csv-writer.js';
import { checkOutputs, writeOutput } from './output.js';
import { columnIndex, type FileData, tableOf } from './read.js';
import { type Batch, type ColumnType, type Table, uniqueNames } from './table.js';

/** A table to be written. */
export interface Output {
  header: string[];
  types: ColumnType[];
  batches(): AsyncIterable<Pick<Batch, 'rows' | 'cell'>>;
}

/** The most memberships in memory at once. */
const BATCH_CELLS = 2 ** 20;
/** What f32 holds. */
const DIGITS = 7;

function featuresOf(table: Table, batch: Batch, first: number, rows: number, columns: readonly number[]): Matrix {
  const data = new Float64Array(rows * columns.length);
  for (let row = 0; row < rows; row++) {
    for (const [at, col] of columns.entries()) {
      const plain = batch.numbers?.[(first + row) * table.columns.length + col] ?? Number.NaN;
      data[row * columns.length + at] = Number.isNaN(plain)
        ? (readCell(batch.cell(first + row, col), table.numerals)?.value ?? plain)
        : plain;
    }
  }
  return { data, rows, cols: columns.length };
}

/** The table with each row's cluster, memberships and any typicalities added. A skipped row has −1 and empty cells. */
async function labelled(data: FileData, model: Model, options: PredictOptions, asText: boolean): Promise<Output> {
  const table = tableOf(data);
  const { clusters } = model;
  const width = table.columns.length;
  const byName = model.features?.every((name) => data.features.includes(name));
  const columns = (byName && model.features ? model.features : data.features).map((name) =>
    columnIndex(name, table.columns),
  );
  const places = table.columns.map((_, col) => columns.indexOf(col));
  const kinds = (await model.predict([])).typicalities ? ['membership', 'typicality'] : ['membership'];
  const wanted = ['cluster', ...kinds.flatMap((kind) => model.centers.map((_, cluster) => `${kind}_${cluster}`))];
  const names = uniqueNames([...table.columns, ...wanted]);
  // Cells are copied as they are, but for features that are to become numbers, or to lose their decimal commas.
  const parsed = !table.types && (!asText || table.numerals.decimal === ',');
  const step = Math.ceil(BATCH_CELLS / clusters);
  return {
    header: asText && table.header ? [...table.header, ...names.slice(width)] : names,
    types: [
      ...(table.types ?? places.map((place) => (place < 0 ? 'text' : 'number'))),
      'integer',
      ...wanted.slice(1).map(() => 'number' as const),
    ],
    async *batches(): AsyncIterable<Pick<Batch, 'rows' | 'cell'>> {
      for await (const batch of table.batches()) {
        for (let first = 0; first < batch.rows; first += step) {
          const rows = Math.min(step, batch.rows - first);
          const matrix = featuresOf(table, batch, first, rows, columns);
          const { labels, memberships, typicalities } = await model.predict(matrix, { ...options, missing: 'skip' });
          const cell = (row: number, col: number): unknown => {
            if (col < width)
              return parsed && places[col] >= 0
                ? matrix.data[row * columns.length + places[col]]
                : batch.cell(first + row, col);
            if (col === width) return labels[row];
            if (labels[row] < 0 && !isComplete(matrix, row)) return null;
            const at = col - width - 1;
            const shares = at < clusters ? memberships : (typicalities as Matrix);
            return Number(shares.data[row * clusters + (at % clusters)].toPrecision(DIGITS));
          };
          yield { rows, cell };
        }
      }
    },
  };
}

/**
 * Writes a file's rows and columns again, with what a model makes of them: as Parquet if the path ends in .parquet, and
 * otherwise as CSV. It streams, and the file appears whole or not at all. `-` is standard output.
 */
export async function writeLabels(
  path: string,
  data: FileData,
  model: Model,
  options: PredictOptions = {},
): Promise<void> {
  await checkOutputs([path], [tableOf(data).name]);
  const asText = !/\.(parquet|pq)$/i.test(path);
  const output = await labelled(data, model, options, asText);
  const delimiter = /\.tsv$/i.test(path) ? '\t' : ',';
  await writeOutput(
    path,
    asText ? csvPieces(output, delimiter) : (await import('./formats/parquet-writer.js')).parquetPieces(output),
  );
}
