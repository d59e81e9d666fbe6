/** Builds the data of a report from a model and its rows. */

import type { Data } from '../data/matrix.js';
import type { Warning } from '../errors.js';
import { type Assessment, assess } from '../fitting/assess/assess.js';
import { historyOf } from '../fitting/finish/history.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import { MOST_DENSE } from '../model/nearest.js';
import { clusterTitle } from '../model/order.js';
import { linesOf } from '../model/shape.js';
import { count } from '../text.js';
import { clustersInWords, stabilityInWords, verdictInWords } from './in-words.js';
import type { ReportOptions } from './options.js';
import { type Plane, planeOf } from './plane.js';
import { brief, profile } from './profiles.js';
import type { ReportData, Table } from './report-data.js';
import { rowNamesOf } from './study/names.js';
import { chooseRows, DESCRIBED, type SampledRow } from './study/sample.js';
import { type Study, studyModel } from './study/study.js';
import type { UnusualRow } from './study/survey.js';

const LISTED_FEATURES = 6;

function tables(
  { torn, strays, model, description: { features } }: Study,
  rowNames: ReadonlyMap<number, string>,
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
      clusters.map((cluster) => clusterTitle(cluster, model.names)).join(' or '),
      memberships.map((share) => share.toFixed(2)).join(', '),
    ]),
    strays: table(strays, ['typicality'], ({ rank }) => [brief(rank, 1)]),
  };
}

/** A file's table says what its reader left out or assumed. */
function warningsOf(data: Data): readonly Warning[] {
  return 'warnings' in data && Array.isArray(data.warnings) ? data.warnings : [];
}

/** The rows of a study's sample that are drawn. */
function drawnRows({ model, sample }: Study, most: number): SampledRow[] {
  const groups = sample.map(({ label }) => (label < 0 ? model.clusters : label));
  const sizes = new Array(model.clusters + 1).fill(0);
  for (const group of groups) sizes[group]++;
  return chooseRows(groups, sizes, most).map((at) => sample[at]);
}

export type ReportSettings = ReportOptions & Required<Pick<ReportOptions, 'title' | 'sampleSize'>>;

/** What a report shows of a model and its rows, and the row that each place in its plot stands for. */
export async function buildReportData(
  model: Model,
  data: Data,
  settings: ReportSettings,
): Promise<[ReportData, Plane['lift']]> {
  const { weights, sampleSize } = settings;
  const study = await studyModel(model, data, { weights }, { caller: 'createReport', sampleSize, needsMedians: false });
  const assessment =
    settings.assessment ??
    (await assess(model, data, { weights, repeats: 0, missing: keepOrSkip(model.params.missing) }));
  return reportDataOf(study, assessment, data, settings);
}

/** `buildReportData` for a caller that has studied the rows already. */
export async function reportDataOf(
  study: Study,
  { structure, stability }: Assessment,
  data: Data,
  { title, sampleSize, label }: ReportSettings,
): Promise<[ReportData, Plane['lift']]> {
  const { model, description, torn, strays } = study;
  const { algorithm, clusters, iterations, converged, backend, backendReason = '', shapes, scan, state } = model;
  const { features, overall, outliers } = description;
  const shown = drawnRows(study, sampleSize);
  const texts = shapes ? [] : clustersInWords(study, DESCRIBED);
  const namesOf = await rowNamesOf(model, data, label);
  const rowNames = await namesOf([
    ...[...shown, ...torn, ...strays].map(({ index }) => index),
    ...texts.flatMap(({ typical }) => typical),
  ]);
  const plane = planeOf(model, shown);
  const { telling, ...profiled } = profile(study);
  const ending = `${converged ? 'converged' : 'stopped'} after ${count(iterations, 'iteration')} on ${backend}`;
  const reportData: ReportData = {
    title,
    summary: `${algorithm} found ${count(clusters, shapes ? 'shape' : 'cluster')} in ${count(overall.rows, 'row')} × ${count(features.length, 'feature')}, and ${ending}. ${backendReason}`,
    verdict: shapes ? null : { kind: structure.verdict, text: verdictInWords(structure) },
    warnings: [...warningsOf(data), ...model.warnings].map(({ message }) => message),
    names: model.names,
    descriptions: texts.map((own) => ({
      ...own,
      typical: own.typical.map((row) => rowNames.get(row) ?? `row ${row}`),
      stability: stability[own.cluster] === null ? '' : stabilityInWords(stability[own.cluster] as number),
    })),
    shown: shown.length,
    rows: overall.rows,
    axes: plane.axes,
    isotropic: shapes !== undefined,
    dots: shown.map(({ index, label: own, strongest }, at) => {
      const [x, y] = plane.rows[at];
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
    centers: clusters <= MOST_DENSE ? plane.centers : [],
    outlines: (features.length === 2 ? (shapes ?? []) : []).flatMap((shape, cluster) =>
      linesOf(shape).map((points) => ({ cluster, points })),
    ),
    sizes: description.clusters.map(({ rows }) => rows),
    outliers,
    categorical: state.categories !== undefined,
    ...profiled,
    history: historyOf(model),
    ...tables(
      study,
      rowNames,
      telling.slice(0, LISTED_FEATURES).sort((a, b) => a - b),
    ),
    scan: scan && { ...scan, chosen: clusters },
  };
  return [reportData, plane.lift];
}
