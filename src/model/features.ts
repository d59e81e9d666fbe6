/** Some rows in a model's features, and their weights. */

import { isList } from '../data/columns/vectors.js';
import type { Data } from '../data/matrix.js';
import type { RowReader } from '../data/sources/reader.js';
import { mayBeSparse } from '../data/sources/reading.js';
import type { SparseReader } from '../data/sparse/reader.js';
import { definedOnly } from '../option-spec.js';
import { rowsOf } from '../rows/call.js';
import { readingFor } from './input.js';
import type { Model } from './model.js';
import type { RunOptions } from './options.js';
import type { ModelKind } from './representation.js';

/** Reads rows in the columns of a model, with its categories encoded but in the data's own units. */
export function readFeatures(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: RunOptions = {},
): Promise<RowReader> {
  const rows = rowsOf(data, options.device);
  const reading = readingFor(algorithm, model, options.missingValues ?? rows.traits.predictDefaults.missingValues);
  const transforms = reading.transforms.filter(({ name }) => ['missing-values', 'text', 'encode'].includes(name));
  return rows.read({ ...reading, transforms, anyWidth: false }, []);
}

/** The weights of some rows: those that a call gives, or else those of a table that was read with a column of them. */
export function weightsOf(data: Data, { weights }: { weights?: ArrayLike<number> }): ArrayLike<number> | undefined {
  const own = Object(data).weights;
  return weights ?? (isList(own) ? (own as ArrayLike<number>) : rowsOf(data).traits.predictDefaults.weights);
}

/** The reader of rows that a model takes as sparse ones, or else null. Its matrix is in the model's features. */
export async function readSparseFeatures(
  algorithm: ModelKind,
  model: Model,
  data: Data,
  options: RunOptions,
): Promise<SparseReader | null> {
  const reading = readingFor(algorithm, model, options.missingValues);
  if (!mayBeSparse(data, reading)) return null;
  const { keptSparse } = await import('../rows/sparse/open.js');
  const backend = options.backend ?? model.backend;
  return keptSparse(data, reading, { algorithm, options: { ...model.params, ...definedOnly(options), backend } });
}
