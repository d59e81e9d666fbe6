/** What sets each cluster apart, feature by feature. */
import type { Category } from '../data/matrix.js';
import { sum } from '../math/arrays.js';
import { clusterTitle } from '../model/order.js';
import { count } from '../text.js';
import { tonesOf } from './in-words.js';
import type { Cell, ReportData } from './report-data.js';
import { largestClusters } from './study/sample.js';
import type { Study } from './study/study.js';
import { isElement } from './study/words.js';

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

/** Compares the largest clusters in the features in which they differ most, and gives those features too. */
export function profile(study: Study): Pick<ReportData, 'profiles' | 'weights' | 'omitted'> & { telling: number[] } {
  const { model, description, totals, hasWords } = study;
  const { featureWeights, sizes } = model;
  const { features: names, clusters } = description;
  const categorical = model.state.categories !== undefined;
  const largest = largestClusters(
    clusters.map(({ weight }) => weight),
    MOST.clusters,
  );
  const tones = tonesOf(study);
  const groups = largest
    .filter((cluster) => clusters[cluster].weight > 0)
    .map((cluster) => ({ ...clusters[cluster], tones: tones(cluster) }));
  const deviations = totals.values.deviations();
  const columns = names.flatMap((feature, col) => {
    if (hasWords && isElement(feature)) return [];
    const cells = groups.map(({ cluster, means, categories, tones: own }): Cell => {
      const [mode] = categorical ? categories[feature] : [];
      const figure = mode
        ? { text: brief(mode.category), tone: mode.share }
        : { text: brief(means[col], deviations[col]), tone: own[col] };
      return { cluster: clusterTitle(cluster, model.names), feature, ...figure };
    });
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
        ? largest.map((cluster) => [clusterTitle(cluster, model.names), featureWeights[cluster]])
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
    columns.length > kept.length && `The ${kept.length} most telling of ${count(names.length, 'feature')}.`,
    sizes.length > largest.length && `The ${largest.length} largest of ${count(sizes.length, 'cluster')}.`,
  ];
  return { profiles: kept.flatMap(({ cells }) => cells), weights, omitted: omitted.filter(Boolean).join(' '), telling };
}
