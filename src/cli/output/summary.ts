/** The summary of a fit, for a terminal. */

import type { Changes } from '../../job/changes.js';
import type { ModelDetails } from '../../model/model.js';
import { MOST_DENSE } from '../../model/nearest.js';
import { clipped, count } from '../../text.js';
import { formatNumbers, formatTable } from './format.js';
import type { Result } from './result.js';
import {
  brief,
  type ClusterColumns,
  centerColumns,
  clusterTable,
  fitWidth,
  percent,
  titleColumns,
  weightTable,
} from './tables.js';

/** What a summary says of the rows, beyond what the model has. */
export interface Account {
  /** Whether the clusters are real. */
  verdict: string;
  /** The table of each cluster's size and means, and its title. */
  means: ClusterColumns & { title: string };
  /** Whether the features mean something by themselves, so that the centers are worth showing. */
  showsCenters: boolean;
  /** The clusters in words. */
  text: string;
}

/** The most clusters whose changes are listed. */
const MOST_CHANGES = 40;

function changeTable(result: Result, { rows, clusters }: Changes): string {
  const value = (own: unknown): string => clipped(brief(own, 4), 24);
  const columns = [
    ...titleColumns(result),
    ...(rows === null ? [] : [['rows before', ...clusters.map(({ rowsBefore }) => String(rowsBefore))]]),
    ['rows now', ...result.sizes.map(String)],
    ['moved', ...clusters.map(({ moved }) => brief(moved, 2))],
    [
      'most in',
      ...clusters.map(({ most }) => (most ? `${most.feature}: ${value(most.from)} → ${value(most.to)}` : '')),
    ],
  ];
  const listed = [...clusters.keys()].sort((a, b) => clusters[b].moved - clusters[a].moved).slice(0, MOST_CHANGES);
  const lines = [-1, ...listed.sort((a, b) => a - b)].map((cluster) => columns.map((column) => column[cluster + 1]));
  const changed = rows === null ? '' : `: ${count(rows, 'row')} (${percent(rows, result.rows)}) changed cluster`;
  const cut = listed.length < clusters.length ? ` These ${listed.length} clusters moved most.` : '';
  return `Against the earlier model${changed}. A center's move is on the scaled data.${cut}\n${formatTable(lines, 0)}`;
}

/** The centers, if they differ from the means. */
function centerTable(result: Result, { means, showsCenters }: Account): string | null {
  if (!showsCenters || result.clusters > MOST_DENSE) return null;
  const { values } = centerColumns(result);
  if (JSON.stringify(values) === JSON.stringify(means.values)) return null;
  const leading = titleColumns(result);
  const title = result.medoids
    ? 'Medoids, the rows that the model labels all others by'
    : `Centers, which the model labels rows by${result.params.m ? '. All rows pull on each, so they are not the means' : ''}`;
  return `${title}\n${fitWidth([...leading, ...values], leading.length)}`;
}

function scanTable({ criterion, candidates }: NonNullable<ModelDetails['scan']>, chosen: number): string {
  const shown = [
    ...new Set([criterion, 'silhouette', 'calinskiHarabasz', 'daviesBouldin', 'xieBeni', 'objective'] as const),
    ...(new Set(candidates.map(({ m }) => m)).size > 1 ? (['m'] as const) : []),
  ];
  const columns = shown.map((name) => formatNumbers(candidates.map((candidate) => candidate[name] ?? 0)));
  const lines = candidates.map((candidate, at) => [
    String(candidate.clusters),
    ...shown.map((name, col) => (candidate[name] === null ? '-' : columns[col][at])),
    candidate.clusters === chosen ? '←' : '',
  ]);
  return `The number of clusters, chosen by ${criterion}\n${formatTable([['clusters', ...shown, ''], ...lines], 0)}`;
}

export function summarise(result: Result, ownOptions: readonly string[], account?: Account): string {
  const { algorithm, backend, rows, features, iterations, converged, objective, params, scores, indices, scan } =
    result;
  const isPlain = (name: string): boolean =>
    [undefined, false, 'none', 'euclidean'].includes(params[name] as string) ||
    (name === 'window' && params.metric !== 'dtw');
  const settings = [...ownOptions, 'scale']
    .filter((name) => !isPlain(name) && typeof params[name] !== 'object')
    .map((name) => `${name} = ${brief(params[name], 5)}`);
  if (params.log) settings.push(`log = ${params.log === true ? 'all' : params.log}`);
  const title = settings.length > 0 ? `${algorithm} (${settings.join(', ')})` : algorithm;
  const ending = `${converged ? 'Converged' : 'Stopped'} after ${count(iterations, 'iteration')}${result.shapes ? '' : `, with objective ${brief(objective, 6)}`}`;
  const named =
    scores && Object.entries({ accuracy: scores.accuracy, ARI: scores.ari, NMI: scores.nmi, Rand: scores.rand });
  const sections = [
    `${title}: ${count(rows, 'row')} × ${count(features.length, 'feature')}, on ${backend}\n${ending}`,
    scan && scanTable(scan, result.clusters),
    account?.verdict,
    `${account && result.clusters <= MOST_DENSE ? `${account.means.title}\n` : ''}${clusterTable(result, account?.means)}`,
    account?.text,
    account && centerTable(result, account),
    result.changes && changeTable(result, result.changes),
    result.featureWeights && weightTable(features, result.featureWeights),
    indices &&
      formatTable(
        Object.entries(indices).flatMap(([name, value]) => (value === null ? [] : [[name, brief(value, 4)]])),
        2,
      ),
    result.stability &&
      `The outliers' stability over ${count(result.stability.scores.length, 'split')}: Jaccard ${result.stability.mean.toFixed(3)} on average`,
    named && `Against the true classes: ${named.map(([name, score]) => `${name} ${score.toFixed(3)}`).join(', ')}`,
  ];
  return sections.filter(Boolean).join('\n\n');
}
