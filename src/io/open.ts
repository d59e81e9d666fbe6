import { damaged, InputError, type Warning } from '../errors.js';
import { type ByteSource, slice } from './bytes.js';
import { openColumnar } from './formats/columnar.js';
import { textTable } from './formats/text-table.js';
import type { FileOptions } from './options.js';
import type { Table } from './table.js';
import { openText } from './text.js';

const REFUSED: readonly [string, string][] = [
  ['PK\x03\x04', 'is an Excel workbook or another zip archive. Save the sheet as CSV, or unpack the archive'],
  ['\xd0\xcf\x11\xe0', 'is an old Excel workbook. Save the sheet as CSV'],
  ['\x28\xb5\x2f\xfd', 'is packed with zstd. Unpack it, or pipe it in'],
  ['\xfd7zXZ', 'is packed with xz. Unpack it, or pipe it in'],
  ['\x89HDF', 'is an HDF5 file. Save the array as .npy, Parquet or CSV'],
];

const BINARY: readonly [RegExp, (bytes: ByteSource) => Promise<Table>][] = [
  [/^\x93NUMPY/, async (bytes) => (await import('./formats/npy.js')).openNpy(bytes)],
  [/^PAR1[^ -~]/, (bytes) => openColumnar(bytes, 'Parquet')],
  [/^(ARROW1\0|\xff{4})/, (bytes) => openColumnar(bytes, 'Arrow')],
];

/** What opens, or refuses, a file that begins with these bytes. Nothing, for text. */
export function binaryFormat(start: Buffer): ((bytes: ByteSource) => Promise<Table>) | undefined {
  const lead = start.toString('latin1', 0, 8);
  const [, refusal] = REFUSED.find(([magic]) => lead.startsWith(magic)) ?? [];
  if (refusal) return ({ name }) => Promise.reject(new InputError('unsupported-file', `${name} ${refusal}.`));
  return BINARY.find(([magic]) => magic.test(lead))?.[1];
}

/**
 * Opens a table in any format. The contents tell the format, so a pipe or a misnamed file is read too. Each library
 * loads when it is needed.
 */
export async function openTable(bytes: ByteSource, options: FileOptions): Promise<Table> {
  const { name } = bytes;
  const open = binaryFormat(await slice(bytes, 0, Math.min(8, bytes.size)));
  if (open) return open(bytes);
  const binary = /\.(parquet|arrow|feather|npy|xlsx)(\.gz)?$/i.exec(name)?.[1];
  if (binary) throw damaged(name, `.${binary}`, 'it does not begin as one');

  const warnings: Warning[] = [];
  return textTable(await openText(bytes, options.encoding, warnings), options, warnings);
}
