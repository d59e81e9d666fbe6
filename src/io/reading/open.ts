/** Opens a table in any format. The contents tell the format, so a pipe or a misnamed file is read too. */
import { stat } from 'node:fs/promises';
import { damaged, type Warning } from '../../errors.js';
import { type ByteSource, leadOf } from '../bytes.js';
import { type OpenBinary, portableFormat } from '../formats/binary-table.js';
import { openColumnar } from '../formats/columnar/columnar.js';
import { textTable } from '../formats/text-table.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';
import { openText } from '../text.js';
import { openBytes } from './file-bytes.js';

/** What opens, or refuses, a file that begins with these bytes. Nothing, for text. */
export function binaryFormat(lead: string): OpenBinary | undefined {
  if (/^PAR1[^ -~]/.test(lead)) return (bytes) => openColumnar(bytes, 'Parquet');
  if (/^(ARROW1\0|\xff{4})/.test(lead)) return (bytes) => openColumnar(bytes, 'Arrow');
  return portableFormat(lead);
}

async function openFormat(bytes: ByteSource, options: FileOptions, budget: number): Promise<Table> {
  const { name } = bytes;
  const open = binaryFormat(await leadOf(bytes));
  if (open) return open(bytes, options, budget);
  const binary = /\.(parquet|arrow|feather|np[yz]|xlsx)(\.gz)?$/i.exec(name)?.[1];
  if (binary) throw damaged(name, `.${binary}`, 'it does not begin as one');

  const warnings: Warning[] = [];
  const text = await openText(bytes, options.encoding, warnings);
  const start = text.sample.slice(0, 4096);
  if (/^\s*ply[\s,;]*\n\s*(format|comment)\b/i.test(start))
    return (await import('../formats/clouds/ply.js')).openPly(bytes, text);
  if (
    /^(#.*\n|\s)*(version[\s,;]+[\d.]+[\s,;]+)?(fields|columns)[\s,;][\s\S]*\n\s*(size|width|points)[\s,;]/i.test(start)
  )
    return (await import('../formats/clouds/pcd.js')).openPcd(bytes, text);
  const cloud = /\.(ply|pcd)(\.gz)?$/i.exec(name)?.[1];
  if (cloud) throw damaged(name, cloud.toUpperCase(), 'it does not begin as one');
  if (/\.(pts|xyz(n|rgb)?)(\.gz)?$/i.test(name))
    return (await import('../formats/clouds/point-list.js')).openPointList(text, options, warnings);
  return textTable(text, options, warnings);
}

async function openFile(path: string, options: FileOptions, budget: number): Promise<Table> {
  const bytes = await openBytes(path, budget);
  try {
    const table = await openFormat(bytes, options, budget);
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

/** Opens a file, a folder of parts, or standard input for `-`. What is unpacked or piped lies on disk past `budget` bytes. */
export async function openTable(path: string, options: FileOptions, budget: number): Promise<Table> {
  const isFolder = path !== '-' && (await stat(path).catch(() => null))?.isDirectory();
  if (!isFolder) return openFile(path, options, budget);
  const { openFolder } = await import('./folder.js');
  return openFolder(path, (part, own) => openFile(part, { ...own, ...definedOnly(options) }, budget));
}

function definedOnly(options: FileOptions): FileOptions {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
