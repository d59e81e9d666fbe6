import { type Category, gather, isComplete, type Matrix, splitIntoChunks } from '../data/matrix.js';
import { InputError } from '../errors.js';
import type { Model, Prediction } from '../model/model.js';
import type { PredictOptions } from '../model/options.js';
import { columnIndex } from './columns.js';
import { csvPieces } from './formats/csv-writer.js';
import type { Output } from './formats/output-table.js';
import { checkOutputs, writeOutput } from './output.js';
import { type FileData, tableOf } from './read.js';
import { type Batch, uniqueNames } from './table.js';

/** The most values of features, or of memberships, in memory at once. */
const PIECE_CELLS = 2 ** 20;
/** The significant digits that f32 holds. */
const DIGITS = 7;

interface Predicted extends Prediction {
  features: Matrix;
}

/** The rows in large pieces, since each prediction opens a back end. */
async function* predictions(
  data: FileData,
  model: Model<Category>,
  options: PredictOptions,
): AsyncGenerator<Predicted> {
  const byName = model.features?.every((name) => data.features.includes(name));
  let first = 0;
  for await (const features of gather(
    data.chunks(),
    Math.ceil(PIECE_CELLS / Math.max(model.clusters, data.features.length)),
  )) {
    const rows = {
      features: byName ? data.features : undefined,
      categories: data.categories,
      chunks: () => [features],
    };
    const diagonal = options.diagonal && Array.prototype.slice.call(options.diagonal, first, first + features.rows);
    yield { ...(await model.predict(rows, { ...options, diagonal, missing: 'skip' })), features };
    first += features.rows;
  }
}

/** The table with each row's cluster, memberships and any typicalities added. A skipped row has −1 and empty cells. */
async function labelled(
  data: FileData,
  model: Model<Category>,
  options: PredictOptions,
  asText: boolean,
): Promise<Output> {
  const table = tableOf(data);
  const { clusters } = model;
  const width = table.columns.length;
  const columns = data.features.map((name) => columnIndex(name, table.columns));
  const places = table.columns.map((_, col) => (data.categories ? -1 : columns.indexOf(col)));
  const kinds = (await model.predict([])).typicalities ? ['membership', 'typicality'] : ['membership'];
  const wanted = ['cluster', ...kinds.flatMap((kind) => model.centers.map((_, cluster) => `${kind}_${cluster}`))];
  const names = uniqueNames([...table.columns, ...wanted]);
  // Cells are copied as they are, but for features that are to become numbers, or to lose their decimal commas.
  const parsed = !table.types && (!asText || table.numberFormat.decimal === ',');
  return {
    header: asText && table.header ? [...table.header, ...names.slice(width)] : names,
    types: [
      ...(table.types ?? places.map((place) => (place < 0 ? 'text' : 'number'))),
      'integer',
      ...wanted.slice(1).map(() => 'number' as const),
    ],
    async *batches(): AsyncIterable<Pick<Batch, 'rows' | 'cell'>> {
      const pieces = predictions(data, model, options);
      let [piece, used]: [Predicted | undefined, number] = [undefined, 0];
      for await (const batch of table.batches()) {
        for (let first = 0; first < batch.rows; ) {
          if (!piece || used === piece.labels.length) [piece, used] = [(await pieces.next()).value, 0];
          if (!piece) throw new InputError('source-changed', `${table.name} has changed since it was read. Run again.`);
          const { features, labels, memberships, typicalities } = piece;
          const rows = Math.min(batch.rows - first, labels.length - used);
          const cell = (offset: number, col: number): unknown => {
            const row = used + offset;
            if (col < width)
              return parsed && places[col] >= 0
                ? features.data[row * columns.length + places[col]]
                : batch.cell(first + offset, col);
            if (col === width) return labels[row];
            if (labels[row] < 0 && !isComplete(features, row)) return null;
            const at = col - width - 1;
            const shares = at < clusters ? memberships : (typicalities as Matrix);
            return Number(shares.data[row * clusters + (at % clusters)].toPrecision(DIGITS));
          };
          yield { rows, cell };
          [first, used] = [first + rows, used + rows];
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
  model: Model<Category>,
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

/** Writes a matrix as CSV, in columns called `name_0` and so on. NaN is an empty cell. */
export function writeMatrix(path: string, name: string, { data, rows, cols }: Matrix): Promise<void> {
  const header = Array.from({ length: cols }, (_, col) => `${name}_${col}`);
  async function* batches(): AsyncIterable<Pick<Batch, 'rows' | 'cell'>> {
    for (const piece of splitIntoChunks({ data, rows, cols })) {
      yield { rows: piece.rows, cell: (row, col) => Number(piece.data[row * cols + col].toPrecision(DIGITS)) };
    }
  }
  return writeOutput(path, csvPieces({ header, types: header.map(() => 'number'), batches }, ','));
}
