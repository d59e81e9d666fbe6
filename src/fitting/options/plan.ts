/** The plan of a fit: all that follows from its options. It is resolved once, and the fit only reads it. */

import type { TransformSpec } from '../../data/schema.js';
import { listTransforms } from '../../data/transforms/list.js';
import type { EarlierModel } from '../../model/params.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { defaultsOf } from '../../option-spec.js';
import type { AlgorithmSpec } from '../algorithm-spec.js';
import type { Settings } from './common.js';
import { isModel, withEarlierModel } from './earlier-model.js';
import type { Effort } from './effort.js';
import { EFFORTS } from './effort.js';
import { denseOption } from './many-clusters.js';
import { namedOptions, searchOfFormat, selectedVariants, variantsOfFormat1 } from './released.js';
import type { SavedCheckpoint } from './saved-checkpoint.js';
import { resolveSettings } from './settings.js';
import { limitsOf } from './size-limits.js';

/** The least `maxIterations` at which a fit seeks an optimum. Below it, a caller wants plain steps from the start. */
const FEWEST_ITERATIONS = 20;

interface SearchPlan {
  /** Whether its runs are meant to converge. If not, the caller wants so many plain steps. */
  seeksOptimum: boolean;
  /** Whether the search may use a sample, and move centers between runs. If not, each start is iterated as it is. */
  isLocal: boolean;
  /** The number of starts where a local search improves each. Elsewhere it is the option `restarts`. */
  localRestarts: number;
  /** Whether large runs may extrapolate the moves of their centers. */
  extrapolates: boolean;
  /**
   * Whether the search has the steps that guard against hard data: the ladder of a scan, the splitting of wide
   * clusters, the stricter gain among weak ones, and the pinning of unknown values. Only an old checkpoint lacks them.
   */
  hasSafeguards: boolean;
  /** Whether the centers may come from a tree, and the sweeps have short lists. */
  mayUseTree: boolean;
  effort: Effort;
}

export interface FitPlan {
  algorithm: AlgorithmSpec;
  /** Every option, with its default or its variant filled in. */
  settings: Settings;
  /** The settings with `clusters`, `init` and `restarts` as they were asked for, even if the algorithm ignores them. */
  asked: Settings;
  transforms: TransformSpec[];
  /** The centers of the option `init`, if it has any. */
  givenCenters: readonly ArrayLike<number>[] | null;
  /** The model that those centers are from, if they are. */
  earlier: EarlierModel | null;
  search: SearchPlan;
  /** The limits on the sizes of the clusters, if there are any. */
  limits: SizeOptions | null;
  /** The gain at which a run on all rows stops after a search on a sample. With 0, only the tolerance stops it. */
  finalGain: number;
  /** Whether a column that outweighs the others is worth a warning. */
  warnsOfUnits: boolean;
  /** Whether rows that lie far beyond all others are given no weight. */
  fencesStrays: boolean;
  /** Whether the caller has chosen the columns, so that none is left out for its looks. */
  areColumnsChosen: boolean;
  /** The checkpoint that the fit resumes, if there is one, and what it must have been made with. */
  resumption: { saved: SavedCheckpoint | null; hasDefaultRestarts: boolean; unnamed: Record<string, unknown> };
}

export function planFit(
  algorithm: AlgorithmSpec,
  written: Record<string, unknown>,
  saved: SavedCheckpoint | null,
): FitPlan {
  const { name, tags } = algorithm;
  const options = withEarlierModel(algorithm, written);
  const isFormat1 = saved?.version === 1;
  const asked = { ...resolveSettings(algorithm, options), ...(isFormat1 && variantsOfFormat1(name)) };
  const settings: Settings = tags.findsClusters ? { ...asked, clusters: 1, init: 'kmeans++', restarts: 1 } : asked;
  const { init, tolerance, maxIterations, restarts, clusters } = settings;
  const { hasSample, hasSafeguards } = searchOfFormat(saved?.version);
  const named = namedOptions(options);
  const givenCenters = typeof init === 'string' ? null : init;
  const seeksOptimum = tolerance > 0 && maxIterations >= FEWEST_ITERATIONS;
  const effort = EFFORTS[settings.effort ?? 'normal'];
  return {
    algorithm,
    settings,
    asked,
    transforms: listTransforms(settings, algorithm.transform?.({ ...settings }) ?? null),
    givenCenters,
    earlier: givenCenters && isModel(written.init) ? written.init : null,
    search: {
      seeksOptimum,
      isLocal: 'method' in algorithm && seeksOptimum && !givenCenters && hasSample,
      localRestarts: init === 'kmeans++' && !named.restarts ? 1 : restarts,
      extrapolates: tolerance > 0 && !givenCenters,
      hasSafeguards,
      mayUseTree: tags.takesManyClusters && hasSafeguards && denseOption(settings) === null,
      effort,
    },
    limits: limitsOf(algorithm, settings),
    finalGain: settings.stop === 'gain' ? effort.finalGain : 0,
    warnsOfUnits: !named.scale && settings.scale === 'none' && !settings.columnWeights && !tags.findsShapes,
    fencesStrays: tags.resistsOutliers && hasSafeguards,
    areColumnsChosen: named.columns,
    resumption: {
      saved,
      hasDefaultRestarts: clusters === 'auto' && !named.restarts,
      unnamed: { ...defaultsOf(algorithm.options), ...selectedVariants(name, options) },
    },
  };
}

/** The checkpoint that the option `checkpoint` names, if there is one already. */
export async function readCheckpoint(path: string | undefined): Promise<SavedCheckpoint | null> {
  if (path === undefined) return null;
  const { readSavedCheckpoint } = await import('./saved-checkpoint.js');
  return readSavedCheckpoint(path);
}
