/** Reads the features of a table on disk. */

import { budgetOf } from '../../data/memory.js';
import { InputError } from '../../errors.js';
import { resolveOptions } from '../../option-spec.js';
import { show } from '../../text.js';
import { READ_OPTIONS, type ReadOptions } from '../options.js';
import type { Table } from '../table.js';
import { openTable } from './open.js';
import { type FileData, readOpened } from './read.js';

/** Reads a table from a file in any known format, gzipped or not, or from a folder of parts. `-` is standard input. */
export function readTable(path: string, options: ReadOptions = {}): Promise<FileData> {
  return readFile(path, options, () => options);
}

/** Reads a file's features. `choose` gives the columns their roles, once their names are known. */
export async function readFile(
  path: string,
  options: ReadOptions,
  choose: (table: Table) => ReadOptions,
): Promise<FileData> {
  if (typeof path !== 'string')
    throw new InputError('invalid-data', `The path is ${show(path)}. Pass a file's path, or '-'.`);
  const settings = resolveOptions<ReadOptions>('readTable', READ_OPTIONS, options);
  const { parsed, window } = budgetOf(settings.memoryLimit);
  return readOpened(await openTable(path, settings, window), settings, choose, parsed);
}
