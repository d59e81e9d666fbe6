import { access, constants, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../../errors.js';
import type { Model } from '../../model/model.js';
import { fileProblem, realFile, writeWhole } from '../../platform/files.js';
import type { Pieces } from '../../platform/platform.js';
import { isGzipped } from './output-format.js';

/** A key that is the same for all names of one file. */
async function identity(path: string): Promise<string> {
  const found = await stat(path, { bigint: true }).catch(() => null);
  return found?.ino ? `${found.dev}:${found.ino}` : realFile(path);
}

/** Refuses outputs that could not be written, or would overwrite something else in use, before any work is done. */
export async function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): Promise<void> {
  const taken = await Promise.all(inputs.map((path) => identity(path === '-' ? '/dev/stdin' : path)));
  for (const path of outputs) {
    if (path === undefined || path === '-') continue;
    const refusal = (reason: string): InputError =>
      new InputError('unwritable-file', `Cannot write ${path}: ${reason}.`);
    const existing = await stat(path).catch(() => null);
    if (existing?.isDirectory() || path === '') throw refusal('it is a folder');
    if (existing && !existing.isFile()) continue;
    const file = await identity(path);
    if (taken.includes(file)) throw refusal('this command already uses that file. Choose another name');
    taken.push(file);
    await access(`${dirname(await realFile(path))}/`, constants.W_OK).catch((error) =>
      Promise.reject(refusal(fileProblem(error))),
    );
  }
}

/** Writes a file whole or not at all, gzipped if its name says so. `-` is standard output. */
export function writeOutput(path: string, pieces: Pieces): Promise<void> {
  if (isGzipped(path)) return pipeline(pieces, createGzip(), (packed) => writeWhole(path, packed));
  return path === '-' ? pipeline(pieces, process.stdout, { end: false }) : writeWhole(path, pieces);
}

/** Writes a model as JSON, if a path is given. */
export async function saveModel(path: string | undefined, model: Model): Promise<void> {
  if (path !== undefined) await writeOutput(path, [`${JSON.stringify(model)}\n`]);
}
