/**
 * Clustering with density-based initialisation and Bhattacharyya-based merging (Köse and Hocaoğlu 2022).
 * Gustafson–Kessel fits many Gaussian sub-clusters, and links make clusters of them.
 */

import { fromWorking } from '../../data/frame.js';
import { toRows } from '../../data/matrix.js';
import { LEAST_MASS, MASS, type Recipe } from '../../engine/passes.js';
import { warning } from '../../errors.js';
import type { FitContext } from '../../fitting/context.js';
import { MAX_CLUSTERS } from '../../fitting/options/common.js';
import { POINT_CENTERS } from '../../fitting/search/point-space.js';
import { Solver } from '../../fitting/search/solver.js';
import { openSearchSpace } from '../../fitting/search/space.js';
import { plainList } from '../../model/stored.js';
import { groupSubclusters, SUBCLUSTERS } from '../../model/subclusters.js';
import { above, numberThat, oneOf, wholeNumber } from '../../option-spec.js';
import { optionName, phrase, setting } from '../../phrase.js';
import { define, type Fitter } from '../define.js';
import type { CdibmOptions, Linkage } from './search/options.js';

/** The loaders of the functions that start sub-clusters and link them, by the kind of link. */
const LINKAGES: Record<
  CdibmOptions['link'],
  () => Promise<(context: FitContext, options: CdibmOptions) => Promise<Linkage>>
> = {
  density: () => import('./search/cells.js').then(({ byDensity }) => byDensity),
  overlap: () => import('./search/overlap.js').then(({ byOverlap }) => byOverlap),
};

function recipe({ m }: CdibmOptions): Recipe {
  return { distance: 'mahalanobis', rule: { name: 'fuzzy', m }, sums: 'covariances' };
}

/** Clusters of any shape, size and density, in up to 8 features. It finds their number itself. */
export const cdibm: Fitter<CdibmOptions> = define<CdibmOptions>({
  name: 'cdibm',
  summary: 'clusters of any shape and density in a few features; finds their number',
  tags: { findsClusters: true, updatesOnHost: true, isMonotone: false, distributes: false },
  options: {
    link: {
      help: 'what joins sub-clusters',
      default: 'density',
      ...oneOf('density', 'overlap'),
    },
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
  representation: SUBCLUSTERS,
  recipe,
  async search(context, options) {
    const { covariance, roundGeometry } = await import('../../engine/updates/covariance.js');

    const { dataset, moments } = context.data;
    const { features, frame } = dataset;
    const { starts, rootsOf } = await LINKAGES[options.link]().then((linkage) => linkage(context, options));
    // The back end is opened for as many clusters as there are sub-clusters.
    const space = await openSearchSpace({ ...context, data: { ...context.data, distinct: starts } }, POINT_CENTERS);
    const solver = new Solver(context, space, starts.rows);
    const start = {
      clusters: starts.rows,
      centers: starts.values,
      geometry: roundGeometry(starts.rows, features),
      scalars: [],
    };
    const run = await solver.iterate({ recipe: recipe(options), update: covariance(moments.deviations), start });
    await context.runs.checkpoint?.save();

    const { centers, geometry } = run.prototypes;
    const masses = run.sums.tallies[MASS];
    const alive = <Item>(items: readonly Item[]): Item[] => items.filter((_, part) => masses[part] > LEAST_MASS);

    const { owners, means } = groupSubclusters(rootsOf(run), masses, centers);
    const parts = { centers: alive(toRows(centers, features)).map(plainList), clusters: alive(owners) };
    const state = { metric: alive(toRows(geometry, geometry.length / starts.rows)).map(plainList), scalars: [], parts };
    const single = warning(
      'single-cluster',
      phrase`All rows are in one cluster. If you expect more, try ${setting('scale', 'zscore')}, or a lower ${optionName('overlap')} than ${options.overlap}.`,
    );
    const stored = { centers: fromWorking(frame, means), frame, state };
    return {
      ...solver.endOf(run),
      stored,
      params: {},
      details: { subclusters: parts.clusters.length },
      warnings: means.length > features ? [] : [single],
    };
  },
});
