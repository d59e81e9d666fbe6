/** What sets each cluster apart, feature by feature. */
import { sum } from '../math/arrays.js';
import { count } from '../text.js';
import { brief, exact } from './numbers.js';
import type { Cell, Grid, ReportData } from './report-data.js';
import { DESCRIBED, largestClusters } from './study/sample.js';
import type { Study } from './study/study.js';
import { tonesOf } from './study/tones.js';

const MOST_FEATURES = 24;

function weightGrid({ model, description }: Study, clusters: number[], columns: readonly number[]): Grid | null {
  const { featureWeights } = model;
  if (!featureWeights) return null;
  const isShared = typeof featureWeights[0] === 'number';
  const lists = (isShared ? [featureWeights] : clusters.map((cluster) => featureWeights[cluster])) as number[][];
  const largest = Math.max(...lists.flatMap((own) => columns.map((col) => own[col])));
  return {
    clusters: isShared ? [null] : clusters,
    lines: columns.map((col) => ({
      feature: description.features[col],
      cells: lists.map((own) => ({ text: own[col].toFixed(3), tone: own[col] / largest })),
    })),
    isDiverging: false,
  };
}

/** Compares the clusters in the features in which they differ most, and gives those features too. */
export function profile(study: Study): Pick<ReportData, 'profiles' | 'weights' | 'omitted'> & { telling: number[] } {
  const { model, description, totals, shown } = study;
  const { features, clusters: all } = description;
  const isCategorical = model.state.categories !== undefined;
  const weights = all.map(({ weight }) => weight);
  const clusters = largestClusters(weights, DESCRIBED).filter((cluster) => weights[cluster] > 0);
  const tonesFor = tonesOf(totals);
  const tones = clusters.map((cluster) => {
    const own = tonesFor(cluster);
    return shown.map((col) => own[col]);
  });
  const deviations = totals.values.deviations();
  const columns = shown.flatMap((col, place) => {
    if (model.params.metric === 'precomputed') return [];
    const feature = features[col];
    const cells = clusters.map((cluster, at): Cell => {
      const { means, categories } = all[cluster];
      if (!isCategorical)
        return { text: brief(means[col], deviations[col]), tone: Number(tones[at][place].toFixed(2)) };
      const [{ category, share }] = categories[feature];
      return { text: exact(category), tone: Number(share.toFixed(2)) };
    });
    const contrast = isCategorical
      ? new Set(cells.map(({ text }) => text)).size
      : sum(cells.map(({ tone }) => tone ** 2));
    return { col, feature, cells, contrast };
  });
  const telling = columns
    .toSorted((a, b) => b.contrast - a.contrast)
    .map(({ col }) => col)
    .slice(0, MOST_FEATURES);
  const kept = columns.filter(({ col }) => telling.includes(col));
  const omitted = [
    (columns.length > kept.length || (study.source.sparse && kept.length > 0)) &&
      `The ${kept.length} most telling of ${count(features.length, 'feature')}.`,
    all.length > DESCRIBED && `The ${DESCRIBED} largest of ${count(all.length, 'cluster')}.`,
  ];
  const lines = kept.map(({ feature, cells }) => ({ feature, cells }));
  return {
    profiles: lines.length > 0 && clusters.length > 0 ? { clusters, lines, isDiverging: !isCategorical } : null,
    weights: weightGrid(
      study,
      clusters,
      kept.map(({ col }) => col),
    ),
    omitted: omitted.filter(Boolean).join(' '),
    telling,
  };
}
