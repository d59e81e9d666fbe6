/** Rows as the series that time warping compares. */

import type { Dataset } from '../../../data/dataset.js';
import { nearestPowerOfTwo } from '../../../data/frame.js';
import type { Moments } from '../../../data/transforms/scaling.js';
import { type Warning, warning } from '../../../errors.js';
import type { Points } from '../../../math/arrays.js';
import { median } from '../../../math/vectors.js';
import type { WarpingSpec } from '../model/state.js';

export function warpingSpec({ features, stats, frame }: Dataset, { spread }: Moments, window: number): WarpingSpec {
  const usual = stats.spaced.rows.map((row) => median(Array.from(row).filter(Number.isFinite)));
  return {
    name: 'dtw',
    band: Math.round(window * features),
    origin: median(usual) / frame.unit,
    spread: nearestPowerOfTwo(spread),
  };
}

/** Each row's number of values, and then those. Gaps at its end make it shorter, and any others are closed up. */
export function seriesPoints(
  { origin, spread }: WarpingSpec,
  { rows, features, values }: Points,
  warnings: Warning[],
): Points {
  const width = features + 1;
  const series = new Float64Array(rows * width);
  let hasInnerGaps = false;
  for (let row = 0; row < rows; row++) {
    let steps = 0;
    for (let col = 0; col < features; col++) {
      const value = values[row * features + col];
      if (Number.isNaN(value)) continue;
      if (steps < col) hasInnerGaps = true;
      series[row * width + ++steps] = (value - origin) / spread;
    }
    series[row * width] = steps;
  }
  if (hasInnerGaps && !warnings.some(({ code }) => code === 'closed-gaps'))
    warnings.push(
      warning(
        'closed-gaps',
        'Some series lack values before their last one. The later steps were moved up. To keep them in place, fill the gaps in.',
      ),
    );
  return { rows, features: width, values: series };
}
