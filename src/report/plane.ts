/** Where a model's rows lie in a plot. */

import type { Category } from '../data/matrix.js';
import { rowTransformOf } from '../data/transforms/list.js';
import { loggedColumns, signedExp, signedLog } from '../data/transforms/log.js';
import { transformCenters } from '../data/transforms/row-transform.js';
import { createRandom } from '../math/random.js';
import type { Model } from '../model/model.js';
import { type Projection, project } from './projection.js';
import type { SampledRow } from './study/sample.js';
import { featureNamesOf } from './study/study.js';

const MOST_INDICATORS = 512;

/**
 * Places rows of categories in the plane. They are drawn by their indicators, and moved a little so that equal rows do
 * not hide each other.
 */
function amongCategories(
  rows: readonly Category[][],
): Pick<Projection, 'axes'> & { place(row: readonly Category[]): number[] } {
  const pairs = rows[0].flatMap((_, col) =>
    [...new Set(rows.map((row) => row[col]))]
      .slice(0, Math.ceil(MOST_INDICATORS / rows[0].length))
      .map((value) => ({ col, value })),
  );
  const indicators = (row: readonly Category[]): number[] => [
    ...pairs.map(({ col, value }) => Number(row[col] === value)),
    0,
    0,
  ];
  const ones = indicators(rows[0]).fill(1);
  const { axes, place } = project(rows.map(indicators), ones.map(String), ones);
  const random = createRandom(0);
  return { axes, place: (row) => place(indicators(row)).map((value) => value + 0.1 * (random() - random())) };
}

/** A map with the longitude across, cut where it has the widest stretch without rows. */
function mapOf(rows: readonly number[][], names: readonly string[]): Projection {
  const around = (longitude: number): number => (((longitude % 360) + 540) % 360) - 180;
  const sorted = rows.map((row) => around(row[1])).sort((a, b) => a - b);
  const stretches = sorted.map((longitude, at) => longitude - (sorted[at - 1] ?? sorted[sorted.length - 1] - 360));
  const widest = stretches.indexOf(stretches.reduce((most, own) => Math.max(most, own)));
  const cut = widest > 0 ? sorted[widest] - stretches[widest] / 2 : -180;
  const flat = (row: readonly number[]): number[] => [around(row[1]) + (around(row[1]) < cut ? 360 : 0), row[0]];
  const plane = project(rows.map(flat), [names[1], names[0]], [1, 1]);
  return {
    ...plane,
    place: (row) => plane.place(flat(row)),
    lift: (x, y) => [Math.max(-90, Math.min(90, y)), around(x)],
  };
}

export interface Plane {
  axes: Projection['axes'];
  /** The places of the rows, and of the centers if those are points among the rows. */
  rows: number[][];
  centers: number[][];
  /** The row that a place stands for. Null among categories. */
  lift: Projection['lift'] | null;
}

/** Rows are drawn as the model sees them: by their logarithms or their directions, with a center's values for missing ones. */
export function planeOf(model: Model, shown: readonly SampledRow[]): Plane {
  const { frame, params, transforms, state, shapes } = model;
  const names = featureNamesOf(model);
  const hasCenters = !shapes && !state.expansion && !state.graph && !state.parts;
  if (state.categories) {
    const { axes, place } = amongCategories(shown.map(({ values }) => values));
    return { axes, rows: shown.map(({ values }) => place(values)), centers: model.centers.map(place), lift: null };
  }
  const logged = new Set(loggedColumns(transforms, names.length));
  const mapLogged = (row: readonly number[], map: (value: number) => number): number[] =>
    row.map((value, col) => (logged.has(col) ? map(value) : value));
  const transform = rowTransformOf(transforms);
  const centers = transform ? model.centers : model.centers.map((center) => mapLogged(center, signedLog));
  const rows = shown.map(({ values, strongest }) => {
    const own = mapLogged(values as number[], signedLog);
    const seen = transform?.direction ? transform.restore(Array.from(transformCenters([own], transform)[0])) : own;
    return seen.map((value, col) => (Number.isNaN(value) ? centers[strongest.cluster][col] : value));
  });
  const { axes, place, lift } =
    params.metric === 'geographic'
      ? mapOf(rows, model.features ?? ['latitude', 'longitude'])
      : project(
          rows,
          names.map((name, col) => (logged.has(col) ? `ln(1 + ${name})` : name)),
          names.map((_, col) => frame.scale[col] ?? 1),
        );
  return {
    axes,
    rows: rows.map(place),
    centers: hasCenters ? centers.map(place) : [],
    lift: (x, y) => mapLogged(lift(x, y), signedExp),
  };
}
