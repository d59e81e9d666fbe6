/** Tells a column of whole numbers that holds dates. */

import type { ColumnSummary } from './summary.js';

const DATE_NAME = /(^| )(date|datum|datetime|timestamp)$|^date /;
const MOMENT_NAME =
  /(^| )(at|on|time|ts|dt|epoch|unix(time)?|created|updated|modified|published|day|month|period|yyyymm)( |$)/;

/** The seconds since 1970 of the years 1990, 2000 and 2040. */
const YEARS = { early: 6.3e8, recent: 9.46e8, late: 2.21e9 };
/** The fewest numbers whose look alone makes them dates. */
const ENOUGH = 10;

/** Whether whole numbers are times since 1970. Seconds count only by their name, or if they are midnights. */
function isEpoch(words: string, { numbers, min, max, wholeDays }: ColumnSummary): boolean {
  const isHinted = MOMENT_NAME.test(words) || wholeDays;
  if (!isHinted && numbers < ENOUGH) return false;
  const from = isHinted ? YEARS.early : YEARS.recent;
  const ticks = isHinted ? [1, 1e3, 1e6, 1e9] : [1e3, 1e6, 1e9];
  return ticks.some((perSecond) => min >= from * perSecond && max <= YEARS.late * perSecond);
}

/** Whether they are written as YYYYMMDD, or under a telling name as YYYYMM. */
function isSpelled(words: string, { numbers, spellsDays, seen }: ColumnSummary): boolean {
  const isHinted = MOMENT_NAME.test(words);
  if (spellsDays) return isHinted || numbers >= ENOUGH;
  return isHinted && [...seen].every((value) => /^(19|20)\d\d(0[1-9]|1[0-2])$/.test(String(value)));
}

/** `words` are those of the column's name. */
export function holdsDates(words: string, summary: ColumnSummary): boolean {
  return DATE_NAME.test(words) || isEpoch(words, summary) || isSpelled(words, summary);
}
