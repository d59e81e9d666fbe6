/** The warnings that a few columns decide the clusters. */

import { directionOf } from '../../data/schema.js';
import { type Dominant, dominantColumns } from '../../data/stats/dominant.js';
import type { DataStats } from '../../data/stats/stats.js';
import { type Warning, warning } from '../../errors.js';
import { median } from '../../math/vectors.js';
import { leavingOut, type Phrase, phrase, setting } from '../../phrase.js';
import { list } from '../../text.js';

/** The fewest rows in which a column can be seen to be the largest throughout. */
const FEWEST_ROWS = 10;

function dominanceWarning({ schema }: DataStats, { columns, share }: Dominant, whole: string, remedy: Phrase): Warning {
  const names = columns.map((col) => schema.names?.[col] ?? col);
  const percent = share > 0.999 ? 'over 99.9' : (100 * share).toFixed(1);
  const isOne = names.length === 1;
  const subject = isOne ? `Column ${list(names)} has` : `Columns ${list(names)} have`;
  const finding = `${subject} ${percent}% of ${whole}, so ${isOne ? 'it decides' : 'they decide'} the clusters almost alone`;
  const removal = schema.names ? leavingOut(names) : `remove ${isOne ? 'it' : 'them'}`;
  const message = phrase`${finding}. ${remedy}If ${isOne ? 'it is a key or a position' : 'they are keys or positions'}, ${removal}.`;
  return warning('dominant-column', message, { column: names[0] });
}

export function varianceWarning(stats: DataStats, dominant: Dominant): Warning {
  const remedy = phrase`If the columns differ in their units, pass ${setting('scale', 'zscore')}. `;
  return dominanceWarning(stats, dominant, 'the variance', remedy);
}

/** A direction is decided by a row's largest values, however little those vary. */
export function lengthWarnings(stats: DataStats): Warning[] {
  const isCentered = directionOf(stats.schema.transforms) === 'correlation';
  const rows = stats.spaced.rows.map((row) => Array.from(row)).filter((row) => row.every(Number.isFinite));
  if (rows.length < FEWEST_ROWS) return [];
  const origins = rows.map((row) => (isCentered ? median(row) : 0));
  const sizes = stats.min.map((_, col) => median(rows.map((row, at) => Math.abs(row[col] - origins[at]))));
  // Where most columns are usually 0, as in counts of words, the usual values say little.
  const dominant = 2 * sizes.filter(Boolean).length > sizes.length && dominantColumns(sizes).at(-1);
  return dominant ? [dominanceWarning(stats, dominant, "a usual row's squared length", [])] : [];
}
