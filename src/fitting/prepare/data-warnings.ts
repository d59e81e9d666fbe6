/**
 * What is worth a warning in the data of a fit. All of it comes from the statistics, with no further reading. A quick
 * look here decides which of the closer ones load.
 */

import type { Frame } from '../../data/frame.js';
import { directionOf } from '../../data/schema.js';
import { columnVaries } from '../../data/stats/constant.js';
import { dominantColumns } from '../../data/stats/dominant.js';
import { skippedWarnings } from '../../data/stats/measure.js';
import { type DataStats, spacedValues } from '../../data/stats/stats.js';
import type { Moments } from '../../data/transforms/scaling.js';
import { type Warning, warning } from '../../errors.js';
import { encodedWidth } from '../../model/modes.js';
import { list } from '../../text.js';
import type { Settings } from '../options/common.js';

const loadDominance = (): Promise<typeof import('./dominance.js')> => import('./dominance.js');

/** The least share of a column's range that lies between a far value and the others, and the fewest rows that tell. */
const GAP = { share: 0.25, rows: 9 };

export function readingWarnings(stats: DataStats, { scale }: Settings, canKeep: boolean): Warning[] {
  const { schema, min } = stats;
  const warnings = skippedWarnings(stats, canKeep, schema.transforms);
  const constant = [...min.keys()]
    .slice(0, min.length - encodedWidth(schema.encoding))
    .filter((col) => !columnVaries(stats, col))
    .map((col) => schema.names?.[col] ?? col);
  if (constant.length > 0 && scale !== 'none')
    warnings.push(
      warning('constant-column', `Constant columns were left unscaled: ${list(constant)}.`, { column: constant[0] }),
    );
  return warnings;
}

function hasGap({ spaced, min, max }: DataStats, col: number): boolean {
  const values = [min[col], ...spacedValues(spaced, col), max[col]];
  return (
    values.length > GAP.rows && values.some((value, at) => value - values[at - 1] > GAP.share * (max[col] - min[col]))
  );
}

/**
 * Warns of values that look like markers, and of columns that outweigh the others if their units `mayDiffer`.
 * Refuses a marker that leaves nothing of the other values.
 */
export async function columnWarnings(
  stats: DataStats,
  frame: Frame,
  { deviations }: Moments,
  settings: Settings,
  mayDiffer: boolean,
): Promise<Warning[]> {
  const gapped = stats.spaced.rows.length > 1 ? [...deviations.keys()].filter((col) => hasGap(stats, col)) : [];
  if (gapped.length > 0) {
    const { farValueWarnings } = await import('./far-values.js');
    const warnings = farValueWarnings(stats, gapped, frame, deviations, settings.clusters);
    if (warnings.length > 0) return warnings;
  }
  const [dominant] = mayDiffer ? dominantColumns(deviations) : [];
  return dominant ? [(await loadDominance()).varianceWarning(stats, dominant)] : [];
}

/** Warns of columns that outweigh the others in rows that are directions. */
export async function directionWarnings(stats: DataStats): Promise<Warning[]> {
  return directionOf(stats.schema.transforms) ? (await loadDominance()).lengthWarnings(stats) : [];
}
