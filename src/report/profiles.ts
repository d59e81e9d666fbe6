/** What sets each cluster apart, feature by feature. */
import type { Category } from '../data/matrix.js';
import { sum } from '../math/arrays.js';
import { count } from '../text.js';
import type { Cell, ReportData } from './report-data.js';
import type { SampledRow } from './rows.js';

const MOST = { features: 24, clusters: 12 };

export function brief(value: Category, spread: number = 0): string {
  if (typeof value !== 'number') return String(value ?? '');
  if (Number.isNaN(value)) return '';
  const digits = 3 + (spread > 0 ? Math.max(0, Math.ceil(Math.log10(Math.abs(value) / spread)) - 1) : 3);
  const rounded = Number(value.toPrecision(Math.min(15, digits)));
  return Math.abs(rounded) >= 1e4 && Math.abs(rounded) < 1e15
    ? rounded.toLocaleString('en', { maximumSignificantDigits: 15 })
    : String(rounded);
}

type Describe = (own: Category[]) => Pick<Cell, 'text' | 'tone'>;

/** The mean, in deviations from that of all rows. */
function ofNumbers(column: number[]): Describe {
  const all = column.filter(Number.isFinite);
  const mean = sum(all) / all.length;
  const deviation = Math.sqrt(sum(all.map((value) => (value - mean) ** 2)) / all.length);
  return (values) => {
    const present = (values as number[]).filter(Number.isFinite);
    const own = sum(present) / present.length;
    return { text: brief(own, deviation), tone: (own - mean) / (deviation || 1) || 0 };
  };
}

/** The most common category, and its share. */
const ofCategories: Describe = (values) => {
  const counts = new Map<Category, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [mode, most] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  return { text: brief(mode), tone: most / values.length };
};

/** Compares the largest clusters in the features in which they differ most, and gives those features too. */
export function profile(
  shown: readonly SampledRow[],
  names: readonly string[],
  sizes: readonly number[],
  categorical: boolean,
  featureWeights: number[] | number[][] | undefined,
): Pick<ReportData, 'profiles' | 'weights' | 'omitted'> & { telling: number[] } {
  const largest = [...sizes.keys()]
    .sort((a, b) => sizes[b] - sizes[a])
    .slice(0, MOST.clusters)
    .sort((a, b) => a - b);
  const groups = largest
    .map((cluster) => ({ cluster, rows: shown.filter(({ label }) => label === cluster) }))
    .filter(({ rows }) => rows.length > 0);
  const columns = names.map((feature, col) => {
    const describe = categorical ? ofCategories : ofNumbers(shown.map(({ values }) => values[col] as number));
    const cells = groups.map(({ cluster, rows }) => ({
      cluster: String(cluster),
      feature,
      ...describe(rows.map(({ values }) => values[col])),
    }));
    const contrast = categorical
      ? new Set(cells.map(({ text }) => text)).size
      : sum(cells.map(({ tone }) => tone ** 2));
    return { col, cells, contrast };
  });
  const kept = columns.sort((a, b) => b.contrast - a.contrast).slice(0, MOST.features);
  const telling = kept.map(({ col }) => col);
  kept.sort((a, b) => a.col - b.col);
  const lists =
    typeof featureWeights?.[0] === 'number'
      ? [['all', featureWeights]]
      : featureWeights
        ? largest.map((cluster) => [cluster, featureWeights[cluster]])
        : [];
  const weights = (lists as [string | number, number[]][]).flatMap(([cluster, own]) =>
    kept.map(({ col }) => ({
      cluster: String(cluster),
      feature: names[col],
      text: own[col].toFixed(3),
      tone: own[col],
    })),
  );
  const omitted = [
    names.length > kept.length && `The ${kept.length} most telling of ${count(names.length, 'feature')}.`,
    sizes.length > largest.length && `The ${largest.length} largest of ${count(sizes.length, 'cluster')}.`,
  ];
  return { profiles: kept.flatMap(({ cells }) => cells), weights, omitted: omitted.filter(Boolean).join(' '), telling };
}
