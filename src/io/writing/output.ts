import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Model } from '../../model/model.js';
import { writeWhole } from '../../platform/files.js';
import type { Pieces } from '../../platform/platform.js';
import { modelPieces } from './model-file.js';
import { isGzipped } from './output-format.js';

/** Writes a file whole or not at all, gzipped if its name says so. `-` is standard output. */
export function writeOutput(path: string, pieces: Pieces): Promise<void> {
  if (isGzipped(path)) return pipeline(pieces, createGzip(), (packed) => writeWhole(path, packed));
  return writeWhole(path, pieces);
}

/** Writes a model in the format that the path ends in, if a path is given. */
export async function saveModel(path: string | undefined, model: Model): Promise<void> {
  if (path !== undefined) await writeOutput(path, modelPieces(path, model));
}
