/** Builds the data of a report from a model and its rows. */

import type { Data } from '../data/matrix.js';
import type { Warning } from '../errors.js';
import { type Assessment, assess } from '../fitting/assess/assess.js';
import { historyOf } from '../fitting/finish/history.js';
import { keepOrSkip } from '../model/missing.js';
import type { Model } from '../model/model.js';
import { linesOf } from '../model/shape.js';
import { count } from '../text.js';
import { closeUpOf } from './close-up.js';
import { clustersInWords, stabilityInWords, verdictInWords } from './in-words.js';
import { percent } from './numbers.js';
import type { ReportOptions } from './options.js';
import { ownPlaneOf } from './own-plane.js';
import { type Plane, planeOf } from './plane.js';
import { profile } from './profiles.js';
import type { Dot, ReportData } from './report-data.js';
import { oddRowsOf, rowTables } from './row-tables.js';
import { seriesOf } from './series.js';
import { sparsePlaneOf } from './sparse-plane.js';
import { rowNamesOf } from './study/names.js';
import { chooseRows, DESCRIBED, type SampledRow } from './study/sample.js';
import { type Study, studyModel } from './study/study.js';

export type ReportSettings = ReportOptions & Required<Pick<ReportOptions, 'title' | 'sampleSize'>>;

/** The data of a report, and the row that each place in its plot stands for. */
export type Built = [ReportData, Plane['lift']];

/** The warnings of a file's reader and of its model, but for the one that the verdict says already. */
export function reportedWarnings(model: Model, data: Data): Warning[] {
  const ofReader = 'warnings' in data && Array.isArray(data.warnings) ? data.warnings : [];
  return [...ofReader, ...model.warnings].filter(({ code }) => code !== 'no-structure');
}

/** The rows of a study's sample that are drawn: the unusual ones, and some of each cluster. */
function drawnRows({ model, sample, strays }: Study, odd: ReadonlySet<number>, most: number): SampledRow[] {
  const kept = new Set([...odd, ...strays.map(({ index }) => index)]);
  const others = sample.filter(({ index }) => !kept.has(index));
  const groups = others.map(({ label }) => (label < 0 ? model.clusters : label));
  const sizes = new Array(model.clusters + 1).fill(0);
  for (const group of groups) sizes[group]++;
  for (const at of chooseRows(groups, sizes, Math.max(0, most - kept.size))) kept.add(others[at].index);
  return sample.filter(({ index }) => kept.has(index));
}

function summaryOf({ model, description, isWeighted }: Study): string {
  const { algorithm, clusters, shapes, scan } = model;
  const { features, overall, outliers } = description;
  const shares = description.clusters.map(({ weight }) => weight / overall.weight).sort((a, b) => b - a);
  const [largest, smallest] = [shares[0], shares[clusters - 1]].map(percent);
  const whole = isWeighted ? 'weight' : 'rows';
  return [
    `${algorithm} found ${count(clusters, shapes ? 'shape' : 'cluster')} in ${count(overall.rows, 'row')} × ${count(features.length, 'feature')}.`,
    scan && 'Their number was chosen from the data.',
    clusters > 1 &&
      (largest === smallest
        ? `Each has ${largest} of the ${whole}.`
        : `The largest has ${largest} of the ${whole}, and the smallest ${smallest}.`),
    outliers > 0 && `${count(outliers, 'row')} fit${outliers === 1 ? 's' : ''} none.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function methodOf({ algorithm, params, converged, iterations, backend }: Model): string {
  const { m, scale, metric, log, columnWeights } = params;
  const settings = Object.entries({ m, scale, metric, log, columnWeights })
    .filter(([, value]) => value !== undefined && value !== 'none' && value !== 'euclidean')
    .map(([name, value]) => `${name} = ${typeof value === 'string' ? value : JSON.stringify(value)}`);
  const title = settings.length > 0 ? `${algorithm} (${settings.join(', ')})` : algorithm;
  return `${title} ${converged ? 'converged' : 'stopped'} after ${count(iterations, 'iteration')} on ${backend}.`;
}

/** What a report shows of a model and its rows. */
export async function buildReportData(model: Model, data: Data, settings: ReportSettings): Promise<Built> {
  const { title: _title, label: _label, assessment: _assessment, sampleSize, ...run } = settings;
  const options = { ...run, missing: run.missing ?? keepOrSkip(model.params.missing) };
  const study = await studyModel(model, data, options, {
    caller: 'createReport',
    drawn: sampleSize,
    needsMedians: false,
  });
  return reportDataOf(
    study,
    settings.assessment ?? (await assess(model, data, { ...options, repeats: 0 })),
    data,
    settings,
  );
}

/** `buildReportData` for a caller that has studied the rows already. */
export async function reportDataOf(
  study: Study,
  { structure, stability }: Assessment,
  data: Data,
  { title, sampleSize, label }: ReportSettings,
): Promise<Built> {
  const { model, description, torn, strays } = study;
  const { clusters, shapes, scan, names } = model;
  const { sparse } = study.source;
  const oddRows = oddRowsOf(study);
  const odd = new Set(oddRows.map(({ index }) => index));
  const shown = drawnRows(study, odd, sampleSize);
  const texts = shapes ? [] : clustersInWords(study, DESCRIBED);
  const namesOf = await rowNamesOf(model, data, label);
  const rowNames = await namesOf([
    ...[...shown, ...torn, ...strays].map(({ index }) => index),
    ...texts.flatMap(({ typical, medoid }) => typical.concat(medoid ?? [])),
  ]);
  const {
    space,
    axes,
    centers,
    lift,
    rows: places,
  } = (await (sparse ? sparsePlaneOf(model, sparse, shown) : ownPlaneOf(model, shown, description.overall.rows))) ??
  planeOf(model, shown);
  const dots = shown.map(({ index, label: own, strongest }, at): Dot => {
    const [x, y] = places[at];
    const membership = Number(strongest.membership.toFixed(3));
    return {
      row: index,
      name: rowNames.get(index),
      x,
      y,
      label: own,
      membership,
      ...(odd.has(index) && { isOdd: true }),
    };
  });
  const { telling, ...profiled } = profile(study);
  const reportData: ReportData = {
    title,
    summary: summaryOf(study),
    method: methodOf(model),
    verdict: shapes ? null : { kind: structure.verdict, text: verdictInWords(structure) },
    warnings: reportedWarnings(model, data).map(({ message }) => message),
    names,
    descriptions: texts.map((own) => ({
      ...own,
      typical: own.typical.map((row) => rowNames.get(row) ?? `row ${row}`),
      medoid: own.medoid === undefined ? '' : (rowNames.get(own.medoid) ?? `row ${own.medoid}`),
      stability: typeof stability[own.cluster] === 'number' ? stabilityInWords(stability[own.cluster] as number) : '',
    })),
    rows: description.overall.rows,
    space,
    axes,
    dots,
    closeUp: space === 'distances' || sparse ? null : closeUpOf(model, shown, dots),
    // More numbers would hide the rows.
    centers: clusters <= DESCRIBED ? centers : [],
    outlines: (description.features.length === 2 ? (shapes ?? []) : []).flatMap((shape, cluster) =>
      linesOf(shape).map((points) => ({ cluster, points })),
    ),
    sizes: description.clusters.map(({ rows }) => rows),
    outliers: description.outliers,
    ...profiled,
    series: seriesOf(study),
    history: historyOf(model),
    ...rowTables(study, oddRows, rowNames, telling),
    scan: scan && { ...scan, chosen: clusters },
  };
  return [reportData, lift];
}
