/**
 * One-cluster possibilistic c-means in feature space (Filippone et al. 2010, table I). Its one membership is a density.
 *
 *     J = Σ u D + η Σ (u ln u − u),  u = exp(−D / η),  v = Σ u Φ(x) / Σ u,  η = γ · the mean D from the mean
 */

import { euclidean, type Recipe } from '../../engine/passes.js';
import { mean } from '../../engine/updates/mean.js';
import { squaredLengths } from '../../fitting/search/lengths.js';
import { onAllRows } from '../../fitting/search/method.js';
import { pooledRadius } from '../../fitting/search/warm-start.js';
import { above, oneOf, SWITCH, wholeNumber } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { outlierOptions } from '../possibilistic/common/outliers.js';
import { KERNEL_OPTIONS, onlyWith } from './kernels/options.js';
import { kernelRepresentation } from './model/representation.js';
import type { OneClassOptions } from './regions/options.js';

const REJECT_RATE = 0.1;
/**
 * The rows, or the share of all rows, within 2σ of a row under `connect`. To tell clusters apart, σ must be far
 * narrower than to find outliers.
 */
const NEIGHBOURS = { rows: 12, share: 0.03 };

const { neighbors: _neighbors, ...DENSE_KERNELS } = KERNEL_OPTIONS;

const recipe: Recipe = euclidean({ name: 'exponential' });

/** A density of any shape. It scores rows, flags outliers, and with `connect` finds clusters. */
export const oneClassPcm: Fitter<OneClassOptions> = define<OneClassOptions>({
  name: 'one-class-pcm',
  summary: 'a density of any shape: scores rows, flags outliers, and with connect finds clusters',
  tags: { findsClusters: true, membershipSum: 'any', distributes: false },
  options: {
    ...DENSE_KERNELS,
    kernel: { ...DENSE_KERNELS.kernel, ...oneOf('gaussian', 'linear', 'polynomial', 'precomputed') },
    eta: { help: 'the squared radius in feature space (default: from the data)', ...above(0) },
    etaScale: { help: 'a factor on the estimated squared radius', default: 1, ...above(0) },
    ...outlierOptions(undefined),
    rejectRate: {
      ...outlierOptions(undefined).rejectRate,
      help: `the share of rows that are outliers (default: ${REJECT_RATE})`,
    },
    connect: {
      help: 'cut the other rows into connected clusters',
      default: false,
      ...SWITCH,
      ...onlyWith('gaussian', 'linear', 'polynomial'),
    },
    minClusterSize: {
      help: 'with connect, the fewest rows in a cluster (default: 1% of them, and at least 3)',
      ...wholeNumber(1),
    },
  },
  representation: kernelRepresentation(({ connect }, rows) =>
    connect ? Math.min(0.5, Math.max(NEIGHBOURS.share, NEIGHBOURS.rows / rows)) : 0.5,
  ),
  recipe: () => recipe,
  method: (options) =>
    onAllRows(async (solver) => {
      const [anywhere] = await solver.space.starts(1);
      const hard = euclidean({ name: 'hard' });
      const start = mean.apply(anywhere, await solver.sweep(hard, anywhere));
      const radius = pooledRadius(await solver.sweep(hard, start));
      const eta = squaredLengths(solver, options.eta, () => options.etaScale * radius);
      const run = await solver.iterate({ recipe, update: mean, start: { ...start, scalars: [eta] } });
      const { outlierThreshold, rejectRate = outlierThreshold === undefined ? REJECT_RATE : undefined } = options;
      const params = { eta: eta[0] * solver.space.squaredUnit, rejectRate };
      if (!options.connect) return { run, params };
      const { connectRegions } = await import('./regions/connect.js');
      return { run, params, ...(await connectRegions(solver, run, { ...options, rejectRate })) };
    }),
});
