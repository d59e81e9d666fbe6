/** Opens the table in a file, in a folder of parts, or on standard input. */

import { stat } from 'node:fs/promises';
import { definedOnly } from '../../option-spec.js';
import { openFormat } from '../formats/registry.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import { openText } from '../text.js';
import { openBytes } from './file-bytes.js';

async function openFile(path: string, options: FileOptions, budget: number): Promise<Table> {
  const bytes = await openBytes(path, budget);
  try {
    const table = await openFormat(bytes, options, budget, (warnings) => openText(bytes, options.encoding, warnings));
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
export async function openTable(path: string, options: FileOptions, budget: number): Promise<Table> {
  const isFolder = path !== '-' && (await stat(path).catch(() => null))?.isDirectory();
  if (!isFolder) return openFile(path, options, budget);
  const { openFolder } = await import('./folder.js');
  return openFolder(path, (part, own) => openFile(part, { ...own, ...definedOnly(options) }, budget));
}
