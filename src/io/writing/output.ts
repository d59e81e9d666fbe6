import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../../errors.js';
import type { Model } from '../../model/model.js';
import { writeWhole } from '../../platform/files.js';
import type { Pieces } from '../../platform/platform.js';
import { formatOf, isGzipped, MODEL_FORMATS } from './output-format.js';

/** At up to 25 letters each, so many numbers stay under the 2²⁹ letters of a string. */
const MOST_JSON_VALUES = 2e7;

/** Writes a file whole or not at all, gzipped if its name says so. `-` is standard output. */
export function writeOutput(path: string, pieces: Pieces): Promise<void> {
  if (isGzipped(path)) return pipeline(pieces, createGzip(), (packed) => writeWhole(path, packed));
  return writeWhole(path, pieces);
}

/** Writes a model in the format that the path ends in, if a path is given. */
export async function saveModel(path: string | undefined, model: Model): Promise<void> {
  if (path === undefined) return;
  await writeOutput(path, [formatOf(path, MODEL_FORMATS) === 'npz' ? model.toBytes() : `${JSON.stringify(model)}\n`]);
}

/** Refuses, before a fit, a JSON file for a model that no string could hold. */
export function checkModelFits(path: string | undefined, clusters: unknown, features: number): void {
  if (path === undefined || !(Number(clusters) * features > MOST_JSON_VALUES)) return;
  if (formatOf(path, MODEL_FORMATS) === 'npz') return;
  const fault = `${clusters} centers of ${features} features are too many for JSON`;
  throw new InputError('unwritable-file', `Cannot write ${path}: ${fault}. End its name in .npz.`);
}
