/** Writes a file's rows again, with what a model makes of them. */

import type { Category } from '../../data/matrix.js';
import { keepOrSkip } from '../../model/missing.js';
import type { Model } from '../../model/model.js';
import { type FileData, tableOf } from '../reading/read.js';
import { checkOutputs } from './check-outputs.js';
import { labelledPieces, type WriteOptions } from './labelled-table.js';
import { writeOutput } from './output.js';
import type { Labelled } from './predictions.js';

/** `writeLabels`, which also tells what the labelling came to. */
export async function writeLabelled(
  path: string,
  data: FileData,
  model: Model<Category>,
  options: WriteOptions,
): Promise<Labelled> {
  const { pieces, whole } = await labelledPieces(path, data, model, options);
  await checkOutputs([path], [tableOf(data).name]);
  await writeOutput(path, pieces);
  return whole;
}

/**
 * Writes a file's rows and columns again, with what a model makes of them: in the format that the path ends in, or
 * else as CSV. It streams, and the file appears whole or not at all. `-` is standard output.
 */
export async function writeLabels(
  path: string,
  data: FileData,
  model: Model<Category>,
  options: WriteOptions = {},
): Promise<void> {
  await writeLabelled(path, data, model, {
    ...options,
    missing: keepOrSkip(options.missing ?? model.params.missing),
  });
}
