/** The memberships all over the plane of a scatter plot, as a picture. */

import { InputError } from '../../src/errors.js';
import type { Model } from '../../src/model/model.js';
import type { Projection } from '../../src/report/projection.js';
import type { Dot } from '../../src/report/report-data.js';
import { colorOf } from '../../src/report/view/colors.js';
import type { Field } from '../messages.js';

const MOST_SIDE = 160;
const MOST_CELLS = 2 ** 21;

/** Null if places in the plane are not rows that the model takes. */
export async function fieldOf(
  model: Model,
  lift: Projection['lift'],
  dots: readonly Dot[],
  signal: AbortSignal,
): Promise<Field | null> {
  const [x, y] = (['x', 'y'] as const).map((key) => {
    const [low, high] = [Math.min, Math.max].map((pick) => pick(...dots.map((dot) => dot[key])));
    return [-1, 1].map((side) => (side < 0 ? low : high) + side * (0.04 * (high - low) || 1));
  });
  const side = Math.min(
    MOST_SIDE,
    Math.floor(Math.sqrt(MOST_CELLS / Math.max(model.clusters, model.frame.offset.length))),
  );
  const at = ([low, high]: number[], cell: number): number => low + ((cell + 0.5) * (high - low)) / side;
  const grid = Array.from({ length: side * side }, (_, cell) =>
    lift(at(x, cell % side), at(y, side - 1 - Math.floor(cell / side))),
  );
  const predicted = await model
    .predict(grid, { signal })
    .catch((error) => (error instanceof InputError ? null : Promise.reject(error)));
  if (!predicted) return null;
  const data = new Uint8ClampedArray(4 * grid.length);
  for (const [cell, label] of predicted.labels.entries()) {
    if (label < 0) continue;
    const ink = [1, 3, 5].map((place) => Number.parseInt(colorOf(label).slice(place, place + 2), 16));
    data.set([...ink, 85 * predicted.memberships.data[cell * model.clusters + label] ** 2], 4 * cell);
  }
  return { image: { width: side, height: side, data }, x, y };
}
