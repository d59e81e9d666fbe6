/** Opens the table in a file, in a folder of parts, or on standard input. */

import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { definedOnly } from '../../option-spec.js';
import { openFormat } from '../formats/registry.js';
import type { OpenOptions } from '../options.js';
import type { Table } from '../table.js';
import { openText } from '../text.js';
import { checkedBy, watchFiles } from './changes.js';
import { openBytes } from './file-bytes.js';
import { listParts, openFolder } from './folder.js';
import { matrixIn, withTenXNames } from './ten-x.js';

async function openFile(path: string, options: OpenOptions, budget: number): Promise<Table> {
  const bytes = await openBytes(path, budget);
  try {
    const opened = await openFormat(bytes, options, budget, (warnings) => openText(bytes, options.encoding, warnings));
    const table = await withTenXNames(opened, path, options, budget);
    const close = (): void => {
      table.close?.();
      bytes.close();
    };
    return { ...table, close };
  } catch (error) {
    bytes.close();
    throw error;
  }
}

/** Opens a file, a folder of parts, or standard input for `-`. Past `budget`, unpacked or piped bytes lie on disk. */
export async function openTable(given: string, options: OpenOptions, budget: number): Promise<Table> {
  const path = await matrixIn(given);
  const hasParts = await isFolder(path);
  const check = await watchFiles(await filesOfTable(path), hasParts);
  const openPart = (part: string, own: OpenOptions): Promise<Table> =>
    openFile(part, { ...own, ...definedOnly(options), transpose: false }, budget);
  return checkedBy(check, await (hasParts ? openFolder(path, openPart) : openFile(path, options, budget)));
}

/** The files that hold a table: its own, or the parts in its folder. Standard input has none. */
export async function filesOfTable(given: string): Promise<string[]> {
  const path = await matrixIn(given);
  const parts = (await isFolder(path)) ? await listParts(path) : [''];
  return path === '-' ? [] : parts.map((part) => (part ? join(path, part) : path));
}

async function isFolder(path: string): Promise<boolean> {
  return path !== '-' && (await stat(path).catch(() => null))?.isDirectory() === true;
}
