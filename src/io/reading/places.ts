/** Rows by their places in a file. */

import { InputError, toPortable } from '../../errors.js';
import type { FileData } from './read.js';
import { tableOf } from './read.js';

/** Where a row of the data lies in its file, as in "Line 7 of a.csv". */
async function placeOfRow(row: number, data: FileData): Promise<string | undefined> {
  const table = tableOf(data);
  let left = row;
  for await (const batch of table.batches([0])) {
    if (left < batch.rows) return `${batch.place(left)} of ${table.name}`;
    left -= batch.rows;
  }
  return undefined;
}

/** Throws an error again, with the row that it names given as its place in the file. */
export async function rethrowInFile(error: unknown, data: FileData): Promise<never> {
  if (!(error instanceof InputError) || error.row === undefined) throw error;
  const place = await placeOfRow(error.row, data);
  const { code, parts, details } = toPortable(error);
  throw new InputError(
    code,
    parts.map((part) => (typeof part !== 'string' && part.row === error.row && place) || part),
    details,
  );
}
