import { createWriteStream, rmSync } from 'node:fs';
import { access, constants, realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../errors.js';
import { fileProblem } from './text-file.js';

type Pieces = Iterable<string> | AsyncIterable<string>;

/** The file that a path leads to, through any links. */
function realFile(path: string): Promise<string> {
  return realpath(path).catch(() => resolve(path));
}

/** Refuses outputs that could not be written, or would overwrite something else in use, before any work is done. */
export async function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): Promise<void> {
  const taken = await Promise.all(inputs.filter((path) => path !== '-').map(realFile));
  for (const path of outputs) {
    if (path === undefined || path === '-') continue;
    const refusal = (reason: string): InputError =>
      new InputError('unwritable-file', `Cannot write ${path}: ${reason}.`);
    const file = await realFile(path);
    const existing = await stat(path).catch(() => null);
    if (existing?.isDirectory()) throw refusal('it is a folder');
    if (existing && !existing.isFile()) continue;
    if (taken.includes(file)) throw refusal('this command already uses that file. Choose another name');
    taken.push(file);
    await access(`${dirname(file)}/`, constants.W_OK).catch((error) => Promise.reject(refusal(fileProblem(error))));
  }
}

/** Writes a file whole or not at all: beside it first, and then over it. `-` is standard output. */
export async function writeOutput(path: string, pieces: Pieces): Promise<void> {
  if (path === '-') return pipeline(pieces, process.stdout, { end: false });
  const existing = await stat(path).catch(() => null);
  if (existing && !existing.isFile()) return pipeline(pieces, createWriteStream(path));
  const file = await realFile(path);
  const draft = join(dirname(file), `.${basename(file)}.${process.pid}.tmp`);
  const discard = (): void => rmSync(draft, { force: true });
  process.once('exit', discard);
  try {
    await pipeline(pieces, createWriteStream(draft, { mode: existing?.mode }));
    await rename(draft, file);
  } catch (error) {
    discard();
    const fromFileSystem = error instanceof Error && 'syscall' in error;
    throw fromFileSystem ? new Error(`Cannot write ${path}: ${fileProblem(error)}.`) : error;
  } finally {
    process.off('exit', discard);
  }
}
