/** The library's errors and warnings in the words of the command line, which has flags for options. */

import { phraseOf, type Warning } from '../../errors.js';
import { type Mention, render } from '../../phrase.js';
import { shellWord } from '../../shell-word.js';
import { flagOf } from '../flags.js';

/** The options of `readTable` that the command line sets by way of another flag. */
const IMPLIED: Record<string, string> = { categorical: '--algorithm fuzzy-kmodes or fkmawcw' };

function asFlag({ text, option, setTo, row }: Mention): string {
  if (option === undefined) return row === undefined ? '' : text;
  if (option in IMPLIED) return IMPLIED[option];
  const flag = flagOf(option);
  if (setTo === undefined || setTo === true) return flag;
  if (setTo === false) return `--no-${flag.slice(2)}`;
  // A value that has a comma in it is given by itself.
  const values = Array.isArray(setTo) && setTo.some((own) => String(own).includes(',')) ? setTo : [setTo];
  return values.map((value) => `${flag} ${shellWord(String(value))}`).join(' ');
}

/** The message of a warning, or of anything thrown, with its options as flags. */
export function cliMessage(diagnostic: unknown): string {
  return render(phraseOf(diagnostic), asFlag);
}

/** Warnings for a result or a report, with their options as flags. */
export function cliWarnings(warnings: readonly Warning[]): Warning[] {
  return warnings.map((warning) => ({ ...warning, message: cliMessage(warning) }));
}
