/** NumPy's .npz: a zip archive of .npy files. */
import { InputError, warning } from '../../../errors.js';
import { phrase, theOption } from '../../../phrase.js';
import { list, show } from '../../../text.js';
import { storedBytes } from '../../bytes.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import { findSheet } from '../common/sheet.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { openNpy } from './npy.js';

/** Opens the array that `sheet` names, or else the largest. */
export async function openNpz(
  name: string,
  entries: readonly ArchiveEntry[],
  { sheet }: FileOptions,
  budget: number,
): Promise<Table> {
  const arrays = entries.filter(({ path }) => path.endsWith('.npy'));
  const names = arrays.map(({ path }) => path.slice(0, -'.npy'.length));
  if (names.includes('format') && names.includes('shape') && names.includes('data') && sheet === undefined)
    throw new InputError('unsupported-file', `${name} is a sparse matrix of SciPy. Save its toarray() instead.`);
  const sizes = arrays.map(({ size }) => size);
  const chosen = sheet === undefined ? sizes.indexOf(Math.max(...sizes)) : findSheet(name, names, sheet);
  const bytes = await storedBytes(name, budget, (store) => arrays[chosen].unpack((piece) => store.append(piece)));
  try {
    const notice = phrase`${name} holds the arrays ${list(names)}, and the largest is read: ${show(names[chosen])}. To choose another, pass ${theOption('sheet')}.`;
    const warnings = sheet === undefined && arrays.length > 1 ? [warning('layout', notice)] : [];
    return { ...(await openNpy(bytes)), warnings, close: bytes.close };
  } catch (error) {
    bytes.close();
    throw error;
  }
}
