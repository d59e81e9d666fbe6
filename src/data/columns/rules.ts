/** Which columns of a table are no features. Files, records and Arrow tables all go by these rules. */

import { type Warning, warning } from '../../errors.js';
import { phrase, setting, theOption } from '../../phrase.js';
import { list } from '../../text.js';
import { holdsDates } from './dates.js';
import { keyVerdict } from './keys.js';
import { namesLabels } from './results.js';
import type { ColumnPlace, ColumnSummary } from './summary.js';
import { wordsOf } from './words.js';

export type Exclusion =
  | 'text'
  | 'empty'
  | 'mostly empty'
  | 'dates'
  | 'durations'
  | 'bytes'
  | 'shapes'
  | 'postcodes'
  | 'IDs'
  | 'index'
  | 'earlier results'
  | 'classes'
  | 'free text';

/** What the rules make of a column: why it is no feature, or that it is one. A likely key is one, with a warning. */
export type Verdict = Exclusion | 'likely key' | null;

/** A column that is left out, and why. */
export interface LeftOut {
  name: string;
  reason: Exclusion;
}

const POSTCODE_NAME = /(^| )(zip|plz|(zip|post|postal) ?code)$/;

/**
 * Judges a column by its name and its cells. One that is mostly numbers is a feature, so a typo cannot drop it.
 * With `keepsMissing`, so is one that is mostly empty.
 */
export function verdictOn(place: ColumnPlace, summary: ColumnSummary, keepsMissing: boolean = false): Verdict {
  const { numbers, texts, missing, whole } = summary;
  if (texts > numbers) return 'text';
  if (numbers === 0) return 'empty';
  if (numbers + texts < missing && !keepsMissing) return 'mostly empty';
  if (!whole || place.width === 1 || place.name === null) return null;
  const words = wordsOf(place.name);
  if (holdsDates(words, summary)) return 'dates';
  if (POSTCODE_NAME.test(words)) return 'postcodes';
  if (namesLabels(words)) return 'earlier results';
  const verdict = keyVerdict(place, words, summary);
  return verdict === 'key' ? 'IDs' : verdict;
}

/** The notice of the columns that were left out, if any were. `canEncode` says whether text could have been used. */
export function leftOutWarnings(columns: readonly LeftOut[], canEncode: boolean = true): Warning[] {
  const reasons = [...new Set(columns.map(({ reason }) => reason))];
  const groups = reasons.map(
    (reason) => `${list(columns.filter((column) => column.reason === reason).map(({ name }) => name))} (${reason})`,
  );
  const encode =
    canEncode && reasons.includes('text') ? phrase`; to use text as categories, ${setting('encode', true)}` : '';
  const message = phrase`Left out: ${groups.join('; ')}. To choose the columns, pass ${theOption('features')}${encode}.`;
  return columns.length > 0 ? [warning('ignored-columns', message, { column: columns[0].name })] : [];
}
