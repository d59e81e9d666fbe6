/**
 * Clustering with density-based initialisation and Bhattacharyya-based merging (Köse and Hocaoğlu 2022). A Gaussian
 * sub-cluster starts on each peak of the density, Gustafson–Kessel fits them, and those that overlap are one cluster.
 */
import { fromWorking } from '../../data/frame.js';
import { toRows } from '../../data/matrix.js';
import { LEAST_MASS, MASS, type Recipe } from '../../engine/passes.js';
import { MAX_CLUSTERS } from '../../fitting/options.js';
import { POINT_CENTERS } from '../../fitting/point-space.js';
import { openSearchSpace } from '../../fitting/search-space.js';
import { Solver } from '../../fitting/solver.js';
import { plainList } from '../../model/stored.js';
import { groupSubclusters, SUBCLUSTERS } from '../../model/subclusters.js';
import { above, numberThat, wholeNumber } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import type { CdibmOptions } from './search/options.js';

function recipe({ m }: CdibmOptions): Recipe {
  return { distance: 'mahalanobis', rule: { name: 'fuzzy', m }, sums: 'covariances' };
}

/** Clusters of any shape, size and density, in up to 8 features. It finds their number itself. */
export const cdibm: Fitter<CdibmOptions> = define<CdibmOptions>({
  name: 'cdibm',
  summary: 'clusters of any shape and density in a few features; finds their number',
  options: {
    k: { help: 'the neighbours in each orthant', default: 6, ...wholeNumber(1, 32) },
    alpha: {
      help: 'the share of a Gaussian that sets the bound for merging',
      default: 0.3,
      ...numberThat('between 0 and 1', (alpha) => alpha > 0 && alpha < 1),
    },
    overlap: { help: 'a factor on that bound: the larger, the more is merged', default: 0.7, ...above(0) },
    m: {
      help: 'the fuzzifier of the sub-clusters',
      default: 1.1,
      ...numberThat('above 1, up to 10', (m) => m > 1 && m <= 10),
    },
    maxSubclusters: { help: 'the most sub-clusters', default: 256, ...wholeNumber(1, MAX_CLUSTERS) },
  },
  defaults: { maxIterations: 10 },
  maxFeatures: 8,
  findsClusters: true,
  representation: SUBCLUSTERS,
  recipe,
  async search(context, options) {
    const { covariance, roundMetric } = await import('../../engine/updates/covariance.js');
    const { findPeaks, linkOverlapping } = await import('./search/subclusters.js');
    const { dataset, moments } = context.data;
    const { features, frame } = dataset;
    const peaks = await findPeaks(context, options);
    // The back end is opened for as many clusters as there are peaks.
    const space = await openSearchSpace({ ...context, data: { ...context.data, distinct: peaks } }, POINT_CENTERS);
    const solver = new Solver(context, space, peaks.rows);
    const start = {
      clusters: peaks.rows,
      centers: peaks.values,
      metric: roundMetric(peaks.rows, features),
      scalars: [],
    };
    const run = await solver.iterate(recipe(options), covariance(moments.deviations), start);
    await context.runs.checkpoint?.save();

    const { centers, metric } = run.prototypes;
    const masses = run.sums.tallies[MASS];
    const alive = <Item>(items: readonly Item[]): Item[] => items.filter((_, part) => masses[part] > LEAST_MASS);
    const roots = linkOverlapping(run, moments.deviations, options);
    const { owners, means } = groupSubclusters(roots, masses, centers);
    const parts = { centers: alive(toRows(centers, features)).map(plainList), clusters: alive(owners) };
    const state = { metric: alive(toRows(metric, metric.length / peaks.rows)).map(plainList), scalars: [], parts };
    const stored = { centers: fromWorking(frame, means), frame, state };
    return { ...solver.endOf(run), stored, params: {}, details: { subclusters: parts.clusters.length } };
  },
});
