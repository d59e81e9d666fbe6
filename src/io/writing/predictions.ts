/** A model's predictions for a file, a piece at a time, and their columns in an output. */

import { findAlgorithm } from '../../algorithms/registry.js';
import { gather } from '../../data/gather.js';
import type { Category, RowSource, SparseMatrix } from '../../data/matrix.js';
import { budgetOf } from '../../data/memory.js';
import { sliceRows } from '../../data/sparse/csr.js';
import type { BackendName } from '../../engine/session.js';
import { InputError, toPortable, type Warning } from '../../errors.js';
import { readFeatures, readSparseFeatures } from '../../model/features.js';
import { predictorOf } from '../../model/input.js';
import { keepOrSkip } from '../../model/missing.js';
import type { Model, Prediction } from '../../model/model.js';
import { candidateCount } from '../../model/nearest.js';
import type { PredictOptions } from '../../model/options.js';
import { labelData } from '../../model/predict.js';
import { rowName } from '../../phrase.js';
import type { NumberColumns } from '../formats/common/output-table.js';
import type { FileData } from '../reading/read.js';

/** The most values of features, or of memberships, in memory at once. Each piece opens a back end. */
const PIECE_CELLS = 2 ** 22;
const ROWS_FOR_A_CENTER = 2;

/** The significant digits that f32 holds. */
export const DIGITS = 7;

/** The prediction for some rows, and those of them that were left out as incomplete. */
export interface PredictedPiece extends Prediction {
  skipped: readonly number[];
}

/** What labelling a whole file came to. */
export interface Labelled {
  labels: Int32Array;
  /** The number of incomplete rows. */
  skipped: number;
  backend: BackendName;
  /** The warnings of the back end that labelled the piece. */
  warnings: Warning[];
}

/** A file's rows in a model's features, a piece at a time. `warnings` get the notices of the reading. */
async function* piecesFor(
  data: FileData,
  model: Model,
  options: PredictOptions,
  warnings: Warning[],
): AsyncIterable<(RowSource | SparseMatrix) & { rows: number }> {
  const algorithm = findAlgorithm(model.algorithm);
  const cells = Math.min(PIECE_CELLS, Math.max(budgetOf(options.memoryLimit).window / 8, 2 ** 18) * 2);
  const width = candidateCount(predictorOf(algorithm, model).recipe, model.clusters, options.top);
  const sparse = await readSparseFeatures(algorithm, model, data, options);
  if (sparse) {
    const size = Math.ceil(cells / width);
    for (let first = 0; first < data.rows; first += size)
      yield sliceRows(sparse.matrix, first, Math.min(data.rows, first + size));
    return;
  }
  const isCoded = model.state.encoding !== undefined || model.params.text !== undefined;
  const encoded = isCoded ? await readFeatures(algorithm, model, data, options) : undefined;
  warnings.push(...(encoded?.input.notices ?? []));
  const names = encoded?.schema.names ?? data.features;
  const byName = model.features?.every((name) => names.includes(name)) ?? true;
  // Each piece loads the centers anew, which must be a small part of its work.
  const least = width < model.clusters ? Math.min(ROWS_FOR_A_CENTER * model.clusters, (4 * PIECE_CELLS) / width) : 0;
  const size = Math.min(data.rows, Math.ceil(Math.max(least, cells / Math.max(width, names.length))));
  for await (const piece of gather((encoded ?? data).chunks(), size))
    yield {
      features: byName ? names : undefined,
      categories: encoded ? undefined : data.categories,
      rows: piece.rows,
      chunks: () => [piece],
    };
}

/** Labels each row of a file once. `whole` is filled in as the pieces go by. */
export async function* predictPieces(
  data: FileData,
  model: Model<Category>,
  options: PredictOptions,
  whole: Labelled,
): AsyncGenerator<PredictedPiece> {
  const algorithm = findAlgorithm(model.algorithm);
  const missing = keepOrSkip(model.params.missing);
  // A model that comes straight from its fit writes that fit's labels. One that was opened predicts.
  const isFresh = model.labels.length === data.rows;
  let first = 0;
  for await (const rows of piecesFor(data, model as Model, options, whole.warnings)) {
    const diagonal = options.diagonal && Array.prototype.slice.call(options.diagonal, first, first + rows.rows);
    const labelling = labelData(
      algorithm,
      model as Model,
      rows,
      { missing, ...options, diagonal },
      isFresh ? { first } : {},
    );
    const { prediction, backend, skipped } = await labelling.catch((error) => Promise.reject(movedDown(error, first)));
    whole.labels.set(prediction.labels, first);
    const isNew = ({ code }: Warning): boolean =>
      code !== 'skipped-rows' && !whole.warnings.some((earlier) => earlier.code === code);
    Object.assign(whole, {
      backend,
      skipped: whole.skipped + skipped.length,
      warnings: [...whole.warnings, ...prediction.warnings.filter(isNew)],
    });
    yield { ...prediction, skipped };
    first += rows.rows;
  }
}

/** An error of a piece, with the row that it names counted from the start of the file. */
function movedDown(error: unknown, first: number): unknown {
  if (!(error instanceof InputError) || error.row === undefined) return error;
  const { code, parts, details } = toPortable(error);
  const row = first + error.row;
  return new InputError(
    code,
    parts.map((part) => (typeof part !== 'string' && part.row !== undefined ? rowName(row) : part)),
    { ...details, row },
  );
}

/** The names of the columns that a prediction adds, and how many of the first of them are whole numbers. */
export function predictionHeader(
  { clusters }: Model<Category>,
  { top, distances }: PredictOptions,
  isTypical: boolean,
): { names: string[]; wholes: number } {
  const ranks = Array.from({ length: Math.min(top ?? clusters, clusters) }, (_, at) => at);
  const named = (kind: string): string[] =>
    ranks.map((at) => (top === undefined ? `${kind}_${at}` : `top${at + 1}_${kind}`));
  const wholes = ['cluster', ...(top === undefined ? [] : named('cluster'))];
  return {
    names: [
      ...wholes,
      ...named('membership'),
      ...(isTypical ? named('typicality') : []),
      ...(distances ? named('distance') : []),
    ],
    wholes: wholes.length,
  };
}

/** The columns of results for some rows of a piece. A skipped row has the label −1, and is otherwise empty. */
export function predictionColumns(
  { labels, clusters, memberships, typicalities, distances, skipped: all }: PredictedPiece,
  from: number,
  to: number,
): NumberColumns[] {
  const skipped = all.filter((row) => row >= from && row < to).map((row) => row - from);
  const shares = [clusters, memberships, typicalities, distances].flatMap((matrix) => {
    if (!matrix?.cols) return [];
    const { data, cols } = matrix;
    const own = data.subarray(from * cols, to * cols);
    const values = own instanceof Float64Array ? own.slice() : new Float32Array(own);
    for (const row of skipped) values.fill(Number.NaN, row * cols, (row + 1) * cols);
    return { values, cols, digits: DIGITS };
  });
  return [{ values: labels.slice(from, to), cols: 1 }, ...shares];
}

/** Labels a file's rows, and writes nothing. */
export async function labelFile(data: FileData, model: Model<Category>, options: PredictOptions): Promise<Labelled> {
  const whole = unlabelled(data, model);
  for await (const _ of predictPieces(data, model, { ...options, top: 0 }, whole));
  return whole;
}

/** What `predictPieces` fills in. */
export function unlabelled({ rows }: FileData, { backend }: Model<Category>): Labelled {
  return { labels: new Int32Array(rows), skipped: 0, backend, warnings: [] };
}
