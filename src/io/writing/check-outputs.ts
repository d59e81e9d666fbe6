/** Refuses outputs that could not be written, or that would harm an input, before any work is done. */

import { type BigIntStats, fstatSync } from 'node:fs';
import { access, constants, readdir, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { InputError } from '../../errors.js';
import { descriptorOf, isStandardOutput } from '../../platform/descriptors.js';
import { fileProblem, realFile } from '../../platform/files.js';
import { isPartName } from '../reading/folder.js';

async function statOf(path: string): Promise<BigIntStats | null> {
  const descriptor = descriptorOf(path);
  try {
    return descriptor === undefined ? await stat(path, { bigint: true }) : fstatSync(descriptor, { bigint: true });
  } catch {
    return null;
  }
}

/** A key that is the same for all names of one file. */
async function identity(path: string): Promise<string> {
  const found = await statOf(path);
  return found?.ino ? `${found.dev}:${found.ino}` : realFile(path);
}

/** An input's own file, or all that would be read in its folder. Empty files count, since they may yet be filled. */
async function filesOf(path: string): Promise<string[]> {
  const names = (await readdir(path).catch(() => [])).filter(isPartName);
  const inner = await Promise.all(
    names.map((name) => (name.includes('=') ? filesOf(join(path, name)) : join(path, name))),
  );
  return [path, ...inner.flat()];
}

/** Whether a new file would count as a part of a folder. */
async function wouldJoin(path: string, folder: string): Promise<boolean> {
  const within = relative(await realFile(folder), join(await realFile(dirname(path)), basename(path)));
  return within !== '' && !isAbsolute(within) && within.split(sep).every(isPartName);
}

/** `-` is standard output among the outputs, and standard input among the inputs. */
export async function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly string[]): Promise<void> {
  const named = inputs.map((path) => (path === '-' ? '/dev/stdin' : path));
  const taken = await Promise.all((await Promise.all(named.map(filesOf))).flat().map(identity));
  for (const path of new Set(outputs.map((own) => (isStandardOutput(own) ? '-' : own)))) {
    if (path === undefined) continue;
    const refusal = (reason: string): InputError =>
      new InputError('unwritable-file', `Cannot write ${path === '-' ? 'standard output' : path}: ${reason}.`);
    const existing = await statOf(path);
    if (existing?.isDirectory() || path === '') throw refusal('it is a folder');
    if (existing && !existing.isFile()) continue;
    const file = await identity(path);
    if (taken.includes(file)) throw refusal('this command already uses that file. Choose another name');
    taken.push(file);
    if (descriptorOf(path) !== undefined) continue;
    for (const folder of named) {
      if (await wouldJoin(path, folder))
        throw refusal(`the next run would read it as a part of ${folder}. Name a file outside that folder`);
    }
    await access(`${dirname(await realFile(path))}/`, constants.W_OK).catch((error) =>
      Promise.reject(refusal(fileProblem(error))),
    );
  }
}
