/** The one folder in which a worker reads and writes. Links do not lead out of it. */

import { mkdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, posix, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { InputError } from '../../errors.js';
import { listParts } from '../../io/reading/folder.js';
import { phrase, theOption } from '../../phrase.js';
import { fileProblem, realFile } from '../../platform/files.js';
import { show } from '../../text.js';

/** A path with the links resolved in as much of it as exists. */
async function resolved(path: string): Promise<string> {
  const file = await realFile(path);
  return realpath(file).catch(async () => join(await resolved(dirname(file)), basename(file)));
}

/** A file that a worker has. `part` is its path in its folder of parts, if it is in one. */
export interface Listed {
  path: string;
  bytes: number;
  part?: string;
}

export class Folder {
  private constructor(
    private readonly given: string,
    readonly root: string,
  ) {}

  static async open(path: string): Promise<Folder> {
    const root = await realpath(path).catch((error) =>
      Promise.reject(new InputError('unreadable-file', `Cannot read ${path}: ${fileProblem(error)}.`)),
    );
    if (!(await stat(root)).isDirectory()) throw new InputError('unreadable-file', `${path} is not a folder.`);
    return new Folder(resolve(path), root);
  }

  /** The relative paths that match a pattern, or of the parts in a folder. A file's own name is no pattern. */
  async list(pattern: string): Promise<Listed[]> {
    const inner = this.inner(
      isAbsolute(pattern) && pattern.startsWith(this.given + sep) ? relative(this.given, pattern) : pattern,
      pattern,
    );
    // Braces could spell a way out.
    if (/\.\.|[{,]\//.test(inner.replace(/[^/{,]\.\.+/g, ''))) throw this.outside(pattern);
    await this.locate(inner.split(/[*?[{]/)[0]);
    const named = await stat(join(this.root, inner)).catch(() => null);
    const parts = named?.isDirectory()
      ? (await listParts(await this.locate(inner))).map((part) => part.replaceAll(sep, '/'))
      : undefined;
    const found =
      parts?.map((part) => posix.join(inner, part)) ??
      (named ? [inner] : await glob(inner, { cwd: this.root, expandDirectories: false }));
    return Promise.all(
      found.map(async (path, at) => ({ path, bytes: (await stat(await this.locate(path))).size, part: parts?.[at] })),
    );
  }

  async toRead(path: string): Promise<string> {
    const file = await this.locate(path);
    if ((await stat(file).catch(() => null))?.isFile()) return file;
    throw new InputError('missing-shard', `The shard ${path} is not in the worker's folder.`);
  }

  async toWrite(path: string): Promise<string> {
    const file = await this.locate(path);
    checkPartName(file, path);
    await mkdir(dirname(file), { recursive: true }).catch((error) =>
      Promise.reject(new InputError('unwritable-file', `Cannot write ${path}: ${fileProblem(error)}.`)),
    );
    return file;
  }

  async locate(path: string): Promise<string> {
    return join(this.root, this.inner(await resolved(resolve(this.root, path)), path));
  }

  private inner(path: string, named: string): string {
    const inner = relative(this.root, resolve(this.root, path));
    if (inner.split(sep)[0] === '..' || isAbsolute(inner)) throw this.outside(named);
    return inner.replaceAll(sep, '/');
  }

  private outside(path: string): InputError {
    return new InputError(
      'outside-folder',
      phrase`${show(path)} is outside the worker's folder. Give paths relative to the one in ${theOption('data')}.`,
      { value: path },
    );
  }
}

/** Refuses a file of a format that a worker does not write. */
export function checkPartName(file: string, named: string = file): void {
  if (!/\.(csv|tsv|parquet)$/i.test(file))
    throw new InputError('unwritable-file', `Cannot write ${named}: a part is .csv, .tsv or .parquet.`);
}
