/** The binary formats that need nothing of Node, so that a page can read them. Each library loads when it is needed. */
import { InputError } from '../../errors.js';
import type { ByteSource } from '../bytes.js';
import type { FileOptions } from '../options.js';
import type { Table } from '../table.js';

/** Opens a file of one format. What it unpacks lies on disk past `budget` bytes. */
export type OpenBinary = (bytes: ByteSource, options: FileOptions, budget: number) => Promise<Table>;

const REFUSED: readonly [string, string][] = [
  ['\xd0\xcf\x11\xe0', 'is an old Excel workbook, or one with a password. Save the sheet as a plain .xlsx, or as CSV'],
  ['\x28\xb5\x2f\xfd', 'is packed with zstd. Unpack it, or pipe it in'],
  ['\xfd7zXZ', 'is packed with xz. Unpack it, or pipe it in'],
  ['\x89HDF', 'is an HDF5 file. Save the array as .npy, Parquet or CSV'],
  ['FEA1', 'is of Feather version 1. Save it as version 2, or as Parquet'],
  ['PARE\x15', 'is encrypted Parquet. Save it without encryption'],
];

const openZip: OpenBinary = async (bytes, options, budget) => {
  const entries = await (await import('./compression/zip.js')).listArchive(bytes);
  if (entries.some(({ path }) => path === 'xl/workbook.xml'))
    return (await import('./xlsx/xlsx.js')).openXlsx(bytes, entries, options);
  if (entries.some(({ path }) => path.endsWith('.npy')))
    return (await import('./numpy/npz.js')).openNpz(bytes.name, entries, options, budget);
  const remedy = 'Unpack it, or save the sheet as .xlsx or CSV';
  throw new InputError('unsupported-file', `${bytes.name} is a zip archive, but neither .xlsx nor .npz. ${remedy}.`);
};

/** What opens, or refuses, a file that begins with these bytes. Nothing, if they are of no such format. */
export function portableFormat(lead: string): OpenBinary | undefined {
  const [, refusal] = REFUSED.find(([magic]) => lead.startsWith(magic)) ?? [];
  if (refusal) return ({ name }) => Promise.reject(new InputError('unsupported-file', `${name} ${refusal}.`));
  if (lead.startsWith('\x93NUMPY')) return async (bytes) => (await import('./numpy/npy.js')).openNpy(bytes);
  return lead.startsWith('PK\x03\x04') || lead.startsWith('PK\x05\x06') ? openZip : undefined;
}
