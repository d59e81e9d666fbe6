/** A second plot for the bulk of the rows, where a few far ones have squeezed it into a corner of the first. */

import type { Model } from '../model/model.js';
import { planeOf } from './plane.js';
import type { Dot, Scatter } from './report-data.js';
import { DESCRIBED, type SampledRow } from './study/sample.js';

/** The share of the dots at each end of an axis that is outside the bulk. */
const TAIL = 0.01;
/** A bulk on less than this share of the plot's area is drawn again. */
const SQUEEZED = 0.04;

interface Span {
  holds(value: number): boolean;
  /** Its share of the whole axis. */
  share: number;
}

function bulkOf(values: readonly number[]): Span {
  const sorted = Float64Array.from(values).sort();
  const last = sorted.length - 1;
  const cut = Math.floor(TAIL * sorted.length);
  const low = sorted[cut];
  const high = sorted[last - cut];
  const margin = (high - low) / 2;
  return {
    holds: (value) => value >= low - margin && value <= high + margin,
    share: high > low ? (high - low) / (sorted[last] - sorted[0]) : 1,
  };
}

/** `dots` are those of the rows `shown`. The close-up has principal components of its own. */
export function closeUpOf(model: Model, shown: readonly SampledRow[], dots: readonly Dot[]): Scatter | null {
  const across = bulkOf(dots.map(({ x }) => x));
  const up = bulkOf(dots.map(({ y }) => y));
  if (model.shapes || across.share * up.share >= SQUEEZED) return null;
  const kept = [...dots.keys()].filter((at) => across.holds(dots[at].x) && up.holds(dots[at].y));
  const { space, axes, rows, centers } = planeOf(
    model,
    kept.map((at) => shown[at]),
  );
  const present = new Set(kept.map((at) => dots[at].label));
  return {
    space,
    axes,
    names: model.names,
    dots: kept.map((at, own) => ({ ...dots[at], x: rows[own][0], y: rows[own][1] })),
    centers: centers.length > DESCRIBED ? [] : centers.map((center, cluster) => (present.has(cluster) ? center : [])),
    outlines: [],
  };
}
