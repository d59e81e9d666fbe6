/** How a refit differs from the model that it started from. */

import type { Category, Data } from '../data/matrix.js';
import { InputError } from '../errors.js';
import { across, sum } from '../math/arrays.js';
import { algorithmOf } from '../model/create.js';
import { predictorOf } from '../model/input.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import type { RunOptions } from '../model/options.js';
import { restorePrototypes } from '../model/stored.js';
import { countLabels } from '../rows/labelling.js';

interface ClusterChange {
  /** How far the center moved on the scaled data, or in how many columns its category changed. */
  moved: number;
  /** The feature in which it moved most, with its values before and after. Null if it stayed. */
  most: { feature: string | number; from: Category; to: Category } | null;
  /** The rows that the earlier model gives it. */
  rowsBefore: number | null;
}

export interface Changes {
  /** The rows whose label differs from the earlier model's. Null if that model cannot read these columns. */
  rows: number | null;
  clusters: ClusterChange[];
}

/** The earlier model's labels, by the numbers that its clusters have now. */
async function earlierLabels(
  earlier: Model,
  model: Model,
  data: Data,
  options: RunOptions,
): Promise<Int32Array | null> {
  // An `order` would have renumbered the clusters.
  if (model.params.order) return null;
  try {
    return (await earlier.predict(data, { ...options, top: 0, missing: keepOrSkip(earlier.params.missing) })).labels;
  } catch (error) {
    if (error instanceof InputError && /^(unknown-column|feature-mismatch|invalid-data)$/.test(error.code)) return null;
    throw error;
  }
}

/** Each center's move in each feature. */
function movesOf(model: Model, starts: number[][]): number[][] {
  const { centers, state, frame } = model;
  if (state.categories)
    return centers.map((center, i) => center.map((own, col) => Number(String(own) !== String(starts[i][col]))));
  const algorithm = algorithmOf(model, 'fit');
  const [before, after] = [starts, centers].map((own) => {
    const predictor = predictorOf(algorithm, { ...model, centers: own });
    return restorePrototypes(predictor, predictor.transform).centers;
  });
  const width = frame.offset.length;
  return centers.map((_, i) =>
    frame.offset.map((__, col) => frame.unit * Math.abs(after[i * width + col] - before[i * width + col]) || 0),
  );
}

export async function changesFrom(earlier: Model, model: Model, data: Data, options: RunOptions): Promise<Changes> {
  const { centers, features, state, params } = model;
  const starts = params.init as number[][];
  const labels = await earlierLabels(earlier, model, data, options);
  const sizes = labels && countLabels(labels, model.clusters, 0).sizes;
  const clusters = movesOf(model, starts).map((moves, i): ClusterChange => {
    const moved = state.categories ? sum(moves) : across(Math.hypot, moves);
    const own =
      moves.length === centers[i].length ? moves : centers[i].map((value, col) => Math.abs(value - starts[i][col]));
    const col = own.indexOf(across(Math.max, own));
    const most = moved > 0 ? { feature: features?.[col] ?? col, from: starts[i][col], to: centers[i][col] } : null;
    return { moved, most, rowsBefore: sizes?.[i] ?? null };
  });
  return {
    rows: labels?.reduce((total, label, row) => total + Number(label !== model.labels[row]), 0) ?? null,
    clusters,
  };
}
