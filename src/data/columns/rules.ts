/** Which columns of a table are no features. Files, records and Arrow tables all go by these rules. */

import { type Warning, warning } from '../../errors.js';
import { phrase, setting, theOption } from '../../phrase.js';
import { list } from '../../text.js';
import { wordsOf } from './words.js';

export type Exclusion = 'text' | 'empty' | 'mostly empty' | 'dates' | 'postcodes' | 'IDs' | 'free text';

/** A column that is left out, and why. */
export interface LeftOut {
  name: string;
  reason: Exclusion;
}

/** How many of a column's first numbers must differ for all to count as different. */
const COMPARED = 4096;
const DAY_SECONDS = 86400;

/** What the rules know of a column. The counts are set by whoever reads its cells. */
export class ColumnSummary {
  numbers: number = 0;
  texts: number = 0;
  missing: number = 0;
  /** Whether all numbers are whole. The fields below it hold only if they are. */
  whole: boolean = true;
  countsUp: boolean = true;
  distinct: boolean = true;
  wholeDays: boolean = true;
  min: number = Number.POSITIVE_INFINITY;
  max: number = Number.NEGATIVE_INFINITY;
  private readonly seen: Set<number> = new Set();

  /** Takes the next number. It can be spared once `whole` is false. */
  note(value: number): void {
    this.whole &&= Number.isInteger(value);
    this.countsUp &&= this.min > this.max || value === this.max + 1;
    this.wholeDays &&= value % DAY_SECONDS === 0;
    if (this.distinct && this.seen.size < COMPARED) this.distinct = this.seen.size < this.seen.add(value).size;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }
}

/** Where a column stands. `name` is null in a table without a header. */
export interface ColumnPlace {
  name: string | null;
  position: number;
  /** The number of columns in the table. */
  width: number;
}

const ID_NAME = /(^| )(uu|gu)?id$|^id |^index level \d+$/;
/** A name such as `ENTREZID`, but no word that merely ends so. */
const JOINED_ID_NAME = /(?<!ac|val|flu|liqu|sol|lip|hum|rap|hybr|gr|pa|o|pyram|sa|rig|tim|viv|turb|morb|^[abdklmr])id$/;
/** Names that mean an ID only if no value repeats. */
const KEY_NAME = /(^| )(key|code|no|nr|number|identifier|serial|accession|pk)$/;
/** What pandas, Polars and R call a table's index when they save it. */
const INDEX_NAME = /^(unnamed: ?\d+( \d+)?|1|row ?(names?|n[or]|num(ber)?|index)|level \d+)$/;
/** Names that mean an index only if the values count up. */
const COUNTER_NAME = /^(|#|index|idx|rows?|obs|case|sample|record)$/;
const AXIS_NAME = /^([xyzt]\d?|time)$/;
const POSTCODE_NAME = /(^| )(zip|(zip|post|postal) ?code)$/;
const DATE_NAME = /(^| )(date|datum|datetime|timestamp)$|^date /;
const MOMENT_NAME = /(^| )(at|on|time|ts|dt|epoch|unix(time)?|created|updated|modified|published|day)( |$)/;

/** The seconds since 1970 of the years 1990, 2000 and 2040. */
const YEARS = { early: 6.3e8, recent: 9.46e8, late: 2.21e9 };

/** Whether whole numbers are times since 1970. Seconds count only by their name, or if they are midnights. */
function isEpoch(words: string, { numbers, min, max, wholeDays }: ColumnSummary): boolean {
  const isHinted = MOMENT_NAME.test(words) || wholeDays;
  if (!isHinted && numbers < 10) return false;
  const from = isHinted ? YEARS.early : YEARS.recent;
  const ticks = isHinted ? [1, 1e3, 1e6, 1e9] : [1e3, 1e6, 1e9];
  return ticks.some((perSecond) => min >= from * perSecond && max <= YEARS.late * perSecond);
}

function isIdentifier({ name, position, width }: ColumnPlace, words: string, summary: ColumnSummary): boolean {
  const { numbers, countsUp, distinct, min } = summary;
  if (name === null) return false;
  if (ID_NAME.test(words) || (position === 0 && /^(|unnamed: 0|\.\.\.1)$/i.test(name.trim()))) return true;
  if (!distinct) return false;
  if (INDEX_NAME.test(words) && name !== '1') return true;
  if (numbers < 10) return false;
  if (JOINED_ID_NAME.test(words) || KEY_NAME.test(words) || words === 'index') return numbers >= 20 || countsUp;
  if (!countsUp) return false;
  if (COUNTER_NAME.test(words) || name === 'X') return position === 0 || words.length > 1;
  return position === 0 && width > 2 && numbers >= 20 && (min === 0 || min === 1) && !AXIS_NAME.test(words);
}

/**
 * Why a column is no feature, or null if it is one. A column that is mostly numbers is one, so a typo cannot drop it.
 * With `keepsMissing`, so is one that is mostly empty.
 */
export function exclusionOf(
  place: ColumnPlace,
  summary: ColumnSummary,
  keepsMissing: boolean = false,
): Exclusion | null {
  const { numbers, texts, missing, whole } = summary;
  if (texts > numbers) return 'text';
  if (numbers === 0) return 'empty';
  if (numbers + texts < missing && !keepsMissing) return 'mostly empty';
  if (!whole || place.width === 1) return null;
  const words = wordsOf(place.name ?? '');
  if (DATE_NAME.test(words) || (place.name !== null && isEpoch(words, summary))) return 'dates';
  if (POSTCODE_NAME.test(words)) return 'postcodes';
  return isIdentifier(place, words, summary) ? 'IDs' : null;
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
