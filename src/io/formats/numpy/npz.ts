/** NumPy's .npz: a zip archive of .npy files. */
import { warning } from '../../../errors.js';
import { phrase, theOption } from '../../../phrase.js';
import { list, show } from '../../../text.js';
import { latin1, storedBytes } from '../../bytes.js';
import type { FileOptions } from '../../options.js';
import type { Table } from '../../table.js';
import { findSheet } from '../common/sheet.js';
import type { ArchiveEntry } from '../compression/zip.js';
import { openScipySparse } from '../sparse/scipy.js';
import { openNpy } from './npy.js';

const ENOUGH = new Error('The header has been read.');

/** How well an array suits: 2 for rows × columns of numbers, 1 for one column of them, and 0 for all else. */
async function rankOf(array: ArchiveEntry): Promise<number> {
  let start = '';
  const reading = array.unpack((piece) => {
    start += latin1(piece.subarray(0, 256));
    if (start.length >= 256) throw ENOUGH;
  });
  await reading.catch((error) => error === ENOUGH || Promise.reject(error));
  const sides = /'shape':\s*\(([^)]*)/.exec(start)?.[1].match(/\d+/g) ?? [];
  if (!/'descr':\s*'[<>|=]?[fiub]\d'/.test(start) || sides.length > 2) return 0;
  return Number(sides[1]) > 1 ? 2 : Math.min(1, sides.length);
}

/** The position of the largest of the arrays that suit best. */
async function likeliest(arrays: readonly ArchiveEntry[]): Promise<number> {
  const ranks: number[] = [];
  for (const array of arrays) ranks.push(await rankOf(array));
  return [...arrays.keys()].sort((a, b) => ranks[b] - ranks[a] || arrays[b].size - arrays[a].size)[0];
}

/** Opens the array that `sheet` names, or else the largest table of numbers. */
export async function openNpz(
  name: string,
  entries: readonly ArchiveEntry[],
  options: FileOptions,
  budget: number,
): Promise<Table> {
  const { sheet } = options;
  const arrays = entries.filter(({ path }) => path.endsWith('.npy'));
  const names = arrays.map(({ path }) => path.slice(0, -'.npy'.length));
  if (names.includes('format') && names.includes('shape') && names.includes('data') && sheet === undefined)
    return openScipySparse(name, arrays, options, budget);
  const chosen = sheet === undefined ? await likeliest(arrays) : findSheet(name, names, sheet);
  const bytes = await storedBytes(name, budget, (store) => arrays[chosen].unpack((piece) => store.append(piece)));
  try {
    const notice = phrase`${name} holds the arrays ${list(names)}, and the largest table of numbers is read: ${show(names[chosen])}. To choose another, pass ${theOption('sheet')}.`;
    const warnings = sheet === undefined && arrays.length > 1 ? [warning('layout', notice)] : [];
    return { ...(await openNpy(bytes)), warnings, close: bytes.close };
  } catch (error) {
    bytes.close();
    throw error;
  }
}
