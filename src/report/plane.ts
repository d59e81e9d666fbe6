/** Where a model's rows lie in a plot. */

import type { Category } from '../data/matrix.js';
import { rowTransformOf } from '../data/transforms/list.js';
import { loggedColumns, mapLogged, signedExp, signedLog } from '../data/transforms/log.js';
import { transformCenters } from '../data/transforms/row-transform.js';
import { createRandom } from '../math/random.js';
import type { Model } from '../model/model.js';
import { mapClusters } from './cluster-map.js';
import { type Projection, project } from './projection.js';
import type { Space } from './report-data.js';
import { DESCRIBED, type SampledRow } from './study/sample.js';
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

/** Wide rows get a map of their clusters: from so many features on, where the plane shows less than this share. */
const MAPPED = { features: 8, shown: 0.4 };

export interface Plane {
  space: Space;
  axes: Projection['axes'];
  /** The places of the rows, and of the centers if those are points among the rows. */
  rows: number[][];
  centers: number[][];
  /** The row that a place stands for, where it does stand for one. */
  lift: Projection['lift'] | null;
}

/** Some rows and the centers as the model sees them, before its scaling: as logarithms, or as directions. */
export function asModelSees(model: Model, shown: readonly SampledRow[]): { rows: number[][]; centers: number[][] } {
  const transform = rowTransformOf(model.transforms);
  const isShaped = transform && model.params.metric !== 'geographic';
  return {
    rows: shown.map(({ values }) => {
      const own = mapLogged(values as number[], model.transforms, signedLog);
      return isShaped ? transform.restore(Array.from(transformCenters([own], transform)[0])) : own;
    }),
    centers: transform ? model.centers : model.centers.map((center) => mapLogged(center, model.transforms, signedLog)),
  };
}

export function planeOf(model: Model, shown: readonly SampledRow[]): Plane {
  const { frame, params, transforms, state, shapes, clusters } = model;
  if (state.categories) {
    const { axes, place } = amongCategories(shown.map(({ values }) => values));
    const rows = shown.map(({ values }) => place(values));
    return { space: 'features', axes, rows, centers: model.centers.map(place), lift: null };
  }
  const { centers, rows: seen } = asModelSees(model, shown);
  const rows = seen.map((row, at) =>
    row.map((value, col) => (Number.isNaN(value) ? centers[shown[at].strongest.cluster][col] : value)),
  );
  const logged = loggedColumns(transforms, rows[0].length);
  const names = featureNamesOf(model).map((name, col) => (logged.includes(col) ? `ln(1 + ${name})` : name));
  const scale = names.map((_, col) => frame.scale[col] ?? 1);
  const isGlobe = params.metric === 'geographic';
  const projection = isGlobe ? mapOf(rows, model.features ?? ['latitude', 'longitude']) : project(rows, names, scale);
  const places = rows.map(projection.place);
  const isMapped =
    names.length >= MAPPED.features && projection.shown < MAPPED.shown && clusters > 1 && clusters <= DESCRIBED;
  const map =
    isMapped &&
    mapClusters(
      clusters,
      shown,
      rows.map((row) => row.map((value, col) => value / scale[col])),
      places,
    );
  if (map) return { space: 'clusters', axes: ['', ''], ...map, lift: null };
  return {
    space: isGlobe ? 'degrees' : shapes ? 'lengths' : 'features',
    axes: projection.axes,
    rows: places,
    centers: shapes || state.expansion || state.graph || state.parts ? [] : centers.map(projection.place),
    lift: (x, y) => mapLogged(projection.lift(x, y), transforms, signedExp),
  };
}
