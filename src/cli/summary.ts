import type { Model } from '../algorithms/model.js';
import type { Warning } from '../errors.js';
import type { Scores } from '../metrics/agreement.js';
import { count } from '../text.js';
import { formatNumbers, formatTable } from './format.js';

/** What `--json` prints. It holds nothing that differs from one run to the next. */
export interface Result
  extends Pick<
    Model,
    'algorithm' | 'backend' | 'clusters' | 'centers' | 'iterations' | 'converged' | 'objective' | 'params'
  > {
  /** The rows that were clustered, and those that were not. */
  rows: number;
  skipped: number;
  features: readonly string[];
  sizes: number[];
  warnings: Warning[];
  scores?: Scores;
}

export function resultOf(
  model: Model,
  own: Pick<Result, 'rows' | 'skipped' | 'features' | 'sizes' | 'warnings'>,
): Result {
  const { algorithm, backend, clusters, centers, iterations, converged, objective, params } = model;
  const { rows, skipped, features, sizes, warnings } = own;
  return {
    algorithm,
    backend,
    rows,
    skipped,
    features,
    clusters,
    centers,
    sizes,
    iterations,
    converged,
    objective,
    params,
    warnings,
  };
}

const WIDTH = 100;
const MOST_LINES = 40;

/** A line for each cluster if that fits the width, and else one for each feature. */
export function clusterTable({ features, centers, sizes, rows }: Result): string {
  const byFeature = [
    ['cluster', ...sizes.map((_, cluster) => String(cluster))],
    ['rows', ...sizes.map(String)],
    ['share', ...sizes.map((size) => `${((100 * size) / (rows || 1)).toFixed(1)}%`)],
    ...features.map((name, col) => [name, ...formatNumbers(centers.map((center) => center[col]))]),
  ];
  const transpose = (lines: string[][]): string[][] => lines[0].map((_, at) => lines.map((line) => line[at]));
  const width = (table: string): number => table.indexOf('\n');
  const wide = formatTable(transpose(byFeature), 0);
  if (width(wide) <= WIDTH) return wide;
  const more = (shown: number): string =>
    shown < byFeature.length ? `\n… and ${count(byFeature.length - shown, 'more feature')}; --json has them all` : '';
  const tall = formatTable(byFeature.slice(0, MOST_LINES), 1);
  if (width(tall) <= WIDTH) return tall + more(MOST_LINES);
  const first = (shown: number): string => formatTable(transpose(byFeature.slice(0, shown)), 0);
  let shown = 4;
  while (width(first(shown + 1)) <= WIDTH) shown++;
  return first(shown) + more(shown);
}

export function summarise(result: Result, ownOptions: readonly string[]): string {
  const { algorithm, backend, rows, features, iterations, converged, objective, params, scores } = result;
  const settings = [...ownOptions, ...(params.scale === 'none' ? [] : ['scale'])]
    .filter((name) => name in params && typeof params[name] !== 'object')
    .map(
      (name) => `${name} = ${typeof params[name] === 'number' ? Number(params[name].toPrecision(5)) : params[name]}`,
    );
  const title = settings.length > 0 ? `${algorithm} (${settings.join(', ')})` : algorithm;
  const ending = `${converged ? 'Converged' : 'Stopped'} after ${count(iterations, 'iteration')}`;
  const lines = [
    `${title}: ${count(rows, 'row')} × ${count(features.length, 'feature')}, on ${backend}`,
    `${ending}, with objective ${Number(objective.toPrecision(6))}`,
    '',
    clusterTable(result),
  ];
  if (scores) {
    const { accuracy, ari, nmi, rand } = scores;
    const named = Object.entries({ accuracy, ARI: ari, NMI: nmi, Rand: rand });
    lines.push(
      '',
      `Against the true classes: ${named.map(([name, score]) => `${name} ${score.toFixed(3)}`).join(', ')}`,
    );
  }
  return lines.join('\n');
}
