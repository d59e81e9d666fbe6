/**
 * Tells a key from a measurement, in a column of whole numbers. A key only names its row, or a row of another table.
 * The name and the values each give evidence. Where the two together are not enough, the column stays a feature.
 */

import type { ColumnPlace, ColumnSummary } from './summary.js';

/** Names that mean a key whatever the values. */
const SURE_NAME = /(^| )(uu|gu)?id$|^id( |$)|^index level \d+$|. (key|[fps]k)$|(^| )(isbn|ean|upc|gtin|sku|fips)\d*$/;
/** What pandas, Polars and R call a table's index when they save it. */
const INDEX_NAME = /^(unnamed: ?\d+( \d+)?|row ?(names?|n[or]|num(ber)?|index)|level \d+)$/;
/** A name such as `ENTREZID`, but no word that merely ends so. */
const JOINED_ID = /(?<!ac|val|flu|liqu|sol|lip|hum|rap|hybr|gr|pa|o|pyram|sa|rig|tim|viv|turb|morb|^[abdklmr])id$/;
/** Names that end in a word for a key. */
const KEY_WORD = /(key|code|number|nummer|numero|nr|identifier|serial|accession)$|(^| )(no|num|ref|[fps]k|label)$|#/;
/** Names of what a row stands for, and not of something about it. */
const THING =
  /(gene|probe|transcript|entrez|customer|client|patient|subject|participant|respondent|student|employee|user|member|account|order|invoice|ticket|product|item|station|phone)$/;
/** Names that mean an index only if the values look like one. */
const COUNTER_NAME = /^(|index|idx|rows?|obs|case|sample|record|n|i)$/;
const AXIS_NAME = /^([xyzt]\d?|time)$/;
/** Names of measurements that are often whole, sorted, or all different. */
const MEASURE =
  /^[a-z]\d*$|(^| )(of|per)( |$)|(^| )(count|total|amount|sum|income|salary|wage|price|cost|spend|revenue|sales|balance|profit|budget|gross|population|pop|area|size|length|width|height|weight|mass|volume|depth|distance|duration|value|score|age|year|day|week)s?( |$)/;

/** The fewest numbers that tell anything: if they count up, and if not. */
const FEWEST = { counted: 10, other: 20 };
/** The share of different values from which a column counts as having few repeats. */
const NEARLY_ALL = 0.8;
/** With so many repeats to be expected, chance gives none once in a thousand times. */
const EXPECTED_REPEATS = 7;

/** How many repeats measurements would have if they lay as densely as these sorted values do. */
function expectedRepeats(sorted: Float64Array): number {
  const gaps = sorted.subarray(1).map((value, at) => value - sorted[at]);
  return Math.max(...[1, 2, 4, 8, 16].map((reach) => gaps.filter((gap) => gap <= reach).length / (2 * reach)));
}

/** Whether sorted values spread evenly over their range, by Kolmogorov's test at 10%. Measurements seldom do. */
function isEven(sorted: Float64Array): boolean {
  const { length } = sorted;
  const range = sorted[length - 1] - sorted[0];
  const reach = 1.22 / Math.sqrt(length);
  return sorted.every((value, at) => Math.abs((value - sorted[0]) / range - at / (length - 1)) < reach);
}

/** `words` are those of the column's name. Null is a measurement. */
export function keyVerdict(place: ColumnPlace, words: string, summary: ColumnSummary): 'key' | 'likely key' | null {
  const { name, position, width } = place;
  const { numbers, seen, compared, stepsUp, falls, min } = summary;
  if (name === null) return null;
  const bare = words.replace(/\s*#\s*/g, ' ').trim();
  if (SURE_NAME.test(bare) || (position === 0 && /^(|unnamed: 0|\.\.\.1)$/i.test(name.trim()))) return 'key';
  const isDistinct = seen.size === compared;
  if (isDistinct && INDEX_NAME.test(words)) return 'key';
  const countsUp = stepsUp === numbers - 1;
  if (numbers < FEWEST[countsUp ? 'counted' : 'other'] || min < 0) return null;

  const isMeasure = MEASURE.test(words) && !COUNTER_NAME.test(words);
  const isKeyWord = JOINED_ID.test(words) || (KEY_WORD.test(words) && !/(^| )of /.test(words));
  const isVaried = seen.size >= NEARLY_ALL * compared;
  // The objects of several pictures, or the lines of several orders, are counted again in each.
  const countsInRuns = stepsUp >= NEARLY_ALL * numbers;
  if (isKeyWord && (isVaried || countsInRuns)) return 'key';
  if (THING.test(words) && isVaried && !isMeasure) return 'key';
  if (countsUp && (COUNTER_NAME.test(words) || name === 'X') && (position === 0 || words.length > 1)) return 'key';
  if (isDistinct && words === 'index') return 'key';
  if (numbers < FEWEST.other || AXIS_NAME.test(words)) return null;
  if (countsUp && position === 0 && width > 2 && min <= 1) return 'key';
  if (isMeasure || width <= 2) return null;
  if (!isVaried) return isKeyWord && seen.size > 1 ? 'likely key' : null;

  const sorted = Float64Array.from(seen).sort();
  const avoidsRepeats = isDistinct && expectedRepeats(sorted) >= EXPECTED_REPEATS;
  if (avoidsRepeats && (position === 0 || COUNTER_NAME.test(words))) return 'key';
  return avoidsRepeats || (isDistinct && (position === 0 || falls === 0 || isEven(sorted))) ? 'likely key' : null;
}
