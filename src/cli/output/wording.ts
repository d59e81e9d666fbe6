/** The library's errors and warnings in the words of the command line: options as flags, and rows as places in a file. */

import { InputError, phraseOf, toPortable, type Warning } from '../../errors.js';
import { type FileData, tableOf } from '../../io/reading/read.js';
import { type Mention, render } from '../../phrase.js';
import { flagOf } from '../flags.js';

/** The options of `readTable` that the command line sets by way of another flag. */
const IMPLIED: Record<string, string> = { categorical: '--algorithm fuzzy-kmodes or fkmawcw' };

/** Characters that a shell passes on unquoted. */
const PLAIN_WORD = /^[\w.,+-]+$/;

function asFlag({ text, option, setTo, row }: Mention): string {
  if (option === undefined) return row === undefined ? '' : text;
  if (option in IMPLIED) return IMPLIED[option];
  const flag = flagOf(option);
  if (setTo === undefined || setTo === true) return flag;
  if (setTo === false) return `--no-${flag.slice(2)}`;
  return `${flag} ${PLAIN_WORD.test(String(setTo)) ? setTo : `"${setTo}"`}`;
}

/** The message of a warning, or of anything thrown, with its options as flags. */
export function cliMessage(diagnostic: unknown): string {
  return render(phraseOf(diagnostic), asFlag);
}

/** Warnings for a result or a report, with their options as flags. */
export function cliWarnings(warnings: readonly Warning[]): Warning[] {
  return warnings.map((warning) => ({ ...warning, message: cliMessage(warning) }));
}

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
