/** The rows that lie far from some centers. A pass on the back end measures them, and the host picks them out. */

import type { Dataset } from '../data/dataset.js';
import { toWorking } from '../data/frame.js';
import type { Sample } from '../data/points.js';
import { pointPrototypes } from '../engine/passes.js';
import type { Session } from '../engine/session.js';
import type { Fence } from '../math/strays.js';
import { MOST_NAMED_ROWS } from '../phrase.js';

/** A draw from the rows outside a fence. A row is expected weight × (`base` + `perError` × D) times. */
export interface FarDraw extends Fence {
  base: number;
  perError: number;
  /** Where in each unit of the expected count a draw falls, from 0 to 1. */
  offset: number;
}

/** The rows that a fence has left out. */
export interface Strays {
  count: number;
  /** The positions of the first few, if the rows have positions here. */
  rows: number[];
}

/** Each complete row's squared distance from the nearest of a fence's centers. */
function distancesFrom({ centers }: Fence, { features }: Dataset, session: Session): Promise<ArrayLike<number>> {
  return session.pairwise('nearest', pointPrototypes(centers, centers.length / features));
}

/** Draws rows in proportion to their error. Their weights make them stand for all rows outside the fence. */
export async function drawFar(dataset: Dataset, session: Session, draw: FarDraw): Promise<Sample> {
  const { frame, features, weightUnit, stats } = dataset;
  const distances = await distancesFrom(draw, dataset, session);
  const drawn: ArrayLike<number>[] = [];
  const weights: number[] = [];
  let expected = draw.offset;
  let complete = 0;
  for await (const { data, rows, first } of dataset.runs()) {
    for (let row = 0; row < rows; row++) {
      const distance = distances[complete++];
      if (!(distance > draw.squaredRadius)) continue;
      const weight = (stats.weights?.[first + row] ?? 1) / weightUnit;
      const chance = Math.min(1, weight * (draw.base + draw.perError * distance));
      expected += chance;
      if (expected < 1) continue;
      expected -= 1;
      drawn.push(data.slice(row * features, (row + 1) * features));
      weights.push(weight / chance);
    }
  }
  return { rows: drawn.length, features, values: toWorking(frame, drawn), weights: Float64Array.from(weights) };
}

/** The weights of all rows, with 0 for those outside a fence. */
export async function weighInside(
  dataset: Dataset,
  session: Session,
  fence: Fence,
): Promise<{ weights: Float64Array; strays: Strays }> {
  const { rows, skipped, weights: given } = dataset.stats;
  const distances = await distancesFrom(fence, dataset, session);
  const weights = given ? Float64Array.from(given) : new Float64Array(rows).fill(1);
  const strays: Strays = { count: 0, rows: [] };
  for (let row = 0, before = 0; row < rows; row++) {
    if (skipped[before] === row) before++;
    else if (distances[row - before] > fence.squaredRadius && weights[row] > 0) {
      weights[row] = 0;
      if (strays.count++ < MOST_NAMED_ROWS) strays.rows.push(row);
    }
  }
  return { weights, strays };
}
