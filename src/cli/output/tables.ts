/** The tables of a result's clusters, for a terminal. */

import { type Category, MAX_FEATURES } from '../../data/matrix.js';
import { distanceBetween } from '../../math/vectors.js';
import type { ModelDetails } from '../../model/model.js';
import type { Mode } from '../../model/modes.js';
import { MOST_DENSE } from '../../model/nearest.js';
import type { Shape } from '../../model/shape.js';
import { clipped, count } from '../../text.js';
import { formatCenters, formatNumbers, formatTable } from './format.js';
import type { Result } from './result.js';

const WIDTH = 100;
const MOST_LINES = 40;

/** Named columns of cells, side by side if that fits the width, and else one below the other. */
export function fitWidth(columns: string[][], leading: number, source: string = '--json'): string {
  const transpose = (lines: string[][]): string[][] => lines[0].map((_, at) => lines.map((line) => line[at]));
  const fits = (table: string): boolean => table.indexOf('\n') <= WIDTH;
  const first = (shown: number): string => formatTable(transpose(columns.slice(0, shown)), 0);
  const more = (shown: number): string =>
    shown < columns.length ? `\n… and ${count(columns.length - shown, 'more feature')}; ${source} has them all` : '';
  if (fits(first(columns.length))) return first(columns.length);
  const tall = formatTable(columns.slice(0, MOST_LINES), 1);
  if (fits(tall)) return tall + more(MOST_LINES);
  let shown = leading + 1;
  while (fits(first(shown + 1))) shown++;
  return first(shown) + more(shown);
}

function formatValues(values: readonly Category[]): string[] {
  return values.every((value) => typeof value === 'number')
    ? formatNumbers(values)
    : values.map((value) => String(value ?? '').slice(0, 40));
}

/** A shape's main measures. */
function measuresOf({ radius, radii, size, ends, angle, halfAngle, normal }: Shape): string {
  const degrees = (turn: number): string => `${((180 * turn) / Math.PI).toFixed(0)}°`.replace('-0°', '0°');
  return [
    radius && `radius ${brief(radius, 4)}`,
    radii && `radii ${radii.map((value) => brief(value, 4)).join(' × ')}`,
    size && `size ${brief(size, 4)}`,
    ends && `length ${brief(distanceBetween(ends[0], ends[1]), 4)}`,
    angle !== undefined && `at ${degrees(angle)}`,
    halfAngle && `half-angle ${degrees(halfAngle)}`,
    normal?.length === 3 && `normal ${formatNumbers(normal).join(' ')}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function shapeTable({ shapes = [], features, sizes }: Result): string {
  if (shapes.length === 0) return 'No shapes';
  const centers = features.map((_, col) => formatNumbers(shapes.map(({ center }) => center[col])));
  const isTested = shapes[0].significance !== undefined;
  const lines = shapes.map((shape, i) => [
    String(i),
    shape.type,
    measuresOf(shape),
    ...centers.map((column) => column[i]),
    String(sizes[i]),
    shape.density.toFixed(2),
    ...(shape.significance === undefined ? [] : [shape.significance.toFixed(1)]),
  ]);
  return formatTable(
    [['shape', 'type', '', ...features, 'rows', 'density', ...(isTested ? ['significance'] : [])], ...lines],
    3,
  );
}

/** In place of a table of thousands of clusters. */
function sizeRange({ sizes }: Result): string {
  const sorted = sizes.toSorted((a, b) => a - b);
  const [least, low, median, high, most] = [0, 0.05, 0.5, 0.95, 1].map((share) =>
    String(sorted[Math.round(share * (sorted.length - 1))]),
  );
  const table = [
    ['', 'least', '5%', 'median', '95%', 'most'],
    ['rows in a cluster', least, low, median, high, most],
  ];
  return `${count(sizes.length, 'cluster')}\n${formatTable(table, 1)}`;
}

/** The columns of a table of clusters: those that say which and how large they are, and those of their features. */
export interface ClusterColumns {
  leading: string[][];
  values: string[][];
  /** The flag that gives the features for which there is no room. */
  source: string;
}

/** The clusters of a result, by their centers unless other columns are given. */
export function clusterTable(result: Result, columns?: ClusterColumns): string {
  const { shapes, sizes, rows, outliers } = result;
  const tableOf = ({ leading, values, source }: ClusterColumns): string =>
    fitWidth([...leading, ...values], leading.length, source);
  const table = shapes
    ? shapeTable(result)
    : sizes.length > MOST_DENSE
      ? sizeRange(result)
      : tableOf(columns ?? centerColumns(result));
  return outliers > 0
    ? `${table}\n\n${count(outliers, 'outlier')} (${percent(outliers, rows)}), with the label -1`
    : table;
}

export function percent(size: number, rows: number): string {
  return `${((100 * size) / (rows || 1)).toFixed(1)}%`;
}

/** The columns with each cluster's number and any name. */
export function titleColumns({ sizes, names }: Pick<Result, 'sizes' | 'names'>): string[][] {
  return [
    ['cluster', ...sizes.map((_, cluster) => String(cluster))],
    ...(names ? [['name', ...names.map((name) => clipped(name, 24))]] : []),
  ];
}

/** The columns of what an algorithm has learned of each cluster beside its center. */
export function learnedColumns({ priors, clusterWeights }: Pick<Result, 'priors' | 'clusterWeights'>): string[][] {
  return [
    ...(priors ? [['prior', ...priors.map((prior) => prior.toFixed(3))]] : []),
    ...(clusterWeights ? [['weight', ...clusterWeights.map((weight) => weight.toFixed(3))]] : []),
  ];
}

/** A cluster's commonest category in a column, and its share. */
export function formatMode({ category, share }: Mode): string {
  return `${formatValues([String(category ?? '') || '(empty)'])} ${(100 * share).toFixed(0).padStart(3)}%`;
}

export function centerColumns(result: Result): ClusterColumns {
  const { features, centers, sizes, rows, colors, modes = [] } = result;
  const leading = [
    ...titleColumns(result),
    ['rows', ...sizes.map(String)],
    ['share', ...sizes.map((size) => percent(size, rows))],
    ...(colors ? [['color', ...colors.map((color) => `#${Buffer.from(color).toString('hex')}`)]] : []),
    ...learnedColumns(result),
  ];
  // The first few of so many features would say nothing.
  if (features.length > MAX_FEATURES) return { leading, values: [], source: '--json' };
  const numbers = centers.flat().every((value) => typeof value === 'number')
    ? formatCenters(centers.map((center) => center.map((value) => value || 0))).map((cells, col) =>
        cells.map((cell, at) => (Number.isNaN(centers[at][col]) ? '-' : cell)),
      )
    : undefined;
  const encoded = Object.keys(modes[0] ?? {});
  const values = [
    ...features.flatMap((name, col) =>
      encoded.some((column) => name.startsWith(`${column}=`))
        ? []
        : [[name, ...(numbers?.[col] ?? formatValues(centers.map((center) => center[col])))]],
    ),
    ...encoded.map((name) => [name, ...modes.map((own) => formatMode(own[name]))]),
  ];
  return { leading, values, source: '--json' };
}

export function weightTable(features: readonly string[], weights: NonNullable<ModelDetails['featureWeights']>): string {
  const shared = typeof weights[0] === 'number';
  const lists = (shared ? [weights] : weights) as number[][];
  const all = features.map((name, col) => [name, ...lists.map((own) => own[col].toFixed(3))]);
  const values = all.filter(([, ...cells]) => cells.some((cell) => Number(cell) > 0));
  const title = `Feature weights${values.length < all.length ? ', but for those near 0' : ''}`;
  const clusters = ['cluster', ...lists.map((_, cluster) => (shared ? 'all' : String(cluster)))];
  return `${title}\n${fitWidth([clusters, ...values], 1)}`;
}

export function brief(value: unknown, digits: number): string {
  return typeof value === 'number' ? String(Number(value.toPrecision(digits))) : String(value);
}
