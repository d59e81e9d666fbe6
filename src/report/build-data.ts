/** Builds the data of a report from a model and its rows. */

import type { Category, Data } from '../data/matrix.js';
import type { Warning } from '../errors.js';
import { historyOf } from '../fitting/finish/history.js';
import { createRandom } from '../math/random.js';
import type { Model } from '../model/model.js';
import { MOST_DENSE } from '../model/nearest.js';
import { linesOf } from '../model/shape.js';
import { count } from '../text.js';
import { describeClusters, featureNamesOf } from './describe.js';
import { rowNamesOf } from './names.js';
import { brief, profile } from './profiles.js';
import { type Projection, project } from './projection.js';
import type { ReportData, Table } from './report-data.js';
import { ModelRows, type SampledRow, type UnusualRow } from './rows.js';

const LISTED = { rows: 10, features: 6, clusters: 64 };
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

/** A row with each missing value filled from the center of its largest membership. */
function completed({ values, strongest }: SampledRow, { centers }: Model): number[] {
  const center = centers[strongest.cluster];
  return values.map((value, col) => (Number.isNaN(value) ? center[col] : (value as number)));
}

function projectionOf(model: Model, rows: readonly number[][]): Projection {
  const { frame, features, params } = model;
  if (params.metric === 'geographic') return mapOf(rows, features ?? ['latitude', 'longitude']);
  return project(
    rows,
    featureNamesOf(model, rows[0].length),
    rows[0].map((_, col) => frame.scale[col] ?? 1),
  );
}

function tables(
  { torn, strays }: Record<'torn' | 'strays', UnusualRow[]>,
  rowNames: ReadonlyMap<number, string>,
  features: readonly string[],
  columns: readonly number[],
): Pick<ReportData, 'ambiguous' | 'strays'> {
  const isNamed = rowNames.size > 0;
  const table = (rows: UnusualRow[], head: string[], cells: (row: UnusualRow) => string[]): Table => ({
    isNamed,
    head: [...(isNamed ? ['name'] : []), 'row', ...head, ...columns.map((col) => features[col])],
    lines: rows.map((row) => [
      ...(isNamed ? [rowNames.get(row.index) ?? ''] : []),
      String(row.index),
      ...cells(row),
      ...columns.map((col) => brief(row.values[col])),
    ]),
  });
  return {
    ambiguous: table(torn, ['clusters', 'memberships'], ({ clusters, memberships }) => [
      clusters.join(' or '),
      memberships.map((share) => share.toFixed(2)).join(', '),
    ]),
    strays: table(strays, ['typicality'], ({ rank }) => [brief(rank, 1)]),
  };
}

/** A file's table says what its reader left out or assumed. */
function warningsOf(data: Data): readonly Warning[] {
  return 'warnings' in data && Array.isArray(data.warnings) ? data.warnings : [];
}

/** What a report shows of a model and its rows, and the projection that it used, unless the rows are categories. */
export async function buildReportData(
  model: Model,
  data: Data,
  { title, sampleSize, label }: { title: string; sampleSize: number; label?: string },
): Promise<[ReportData, Projection | null]> {
  const source = await ModelRows.open(model, data);
  const namesOf = await rowNamesOf(model, data, label);
  const { shown } = await source.sample(sampleSize);
  const { rows, ...unusual } = await source.unusual(LISTED.rows);
  const rowNames = await namesOf([...shown, ...unusual.torn, ...unusual.strays].map(({ index }) => index));
  const descriptions = (model.shapes ? [] : describeClusters(model, shown, LISTED.clusters)).map((own) => ({
    ...own,
    typical: own.typical.map((row) => rowNames.get(row) ?? `row ${row}`),
  }));
  const {
    algorithm,
    clusters,
    sizes,
    outliers,
    iterations,
    converged,
    backend,
    backendReason = '',
    shapes,
    scan,
    state,
  } = model;
  const values = shown.map((row) => completed(row, model));
  const names = featureNamesOf(model, values[0].length);
  const categorical = state.categories !== undefined;
  const projection = categorical ? null : projectionOf(model, values);
  const { axes, place } = projection ?? amongCategories(values);
  const { telling, ...profiled } = profile(shown, names, sizes, categorical, model.featureWeights);
  // Only a center that is a point among the rows says where its cluster lies.
  const hasCenters =
    !shapes && !state.expansion && !state.graph && !state.parts && model.centers[0]?.length === names.length;
  const ending = `${converged ? 'converged' : 'stopped'} after ${count(iterations, 'iteration')} on ${backend}`;
  const reportData: ReportData = {
    title,
    summary: `${algorithm} found ${count(clusters, shapes ? 'shape' : 'cluster')} in ${count(rows, 'row')} × ${count(names.length, 'feature')}, and ${ending}. ${backendReason}`,
    warnings: [...warningsOf(data), ...model.warnings].map(({ message }) => message),
    descriptions,
    shown: shown.length,
    rows,
    axes,
    isotropic: shapes !== undefined,
    dots: shown.map(({ index, label: own, strongest }, at) => {
      const [x, y] = place(values[at]);
      return {
        row: index,
        name: rowNames.get(index),
        x,
        y,
        label: own,
        membership: Number(strongest.membership.toFixed(3)),
      };
    }),
    // Thousands of numbered centers would hide the rows.
    centers: hasCenters && clusters <= MOST_DENSE ? model.centers.map((center) => place(center)) : [],
    outlines: (names.length === 2 ? (shapes ?? []) : []).flatMap((shape, cluster) =>
      linesOf(shape).map((points) => ({ cluster, points })),
    ),
    sizes,
    outliers,
    categorical,
    ...profiled,
    history: historyOf(model),
    ...tables(
      unusual,
      rowNames,
      names,
      telling.slice(0, LISTED.features).sort((a, b) => a - b),
    ),
    scan: scan && { ...scan, chosen: clusters },
  };
  return [reportData, projection];
}
