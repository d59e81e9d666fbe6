/**
 * The plain algorithms, run in a kernel's feature space (Inokuchi 2008, chapters 3 to 5; Filippone et al. 2010,
 * section III). Each has the objective, the options and the update of its plain form, with
 *
 *     v = Σ β Φ(x),  D = K(x, x) − 2 Σ β K(x, y) + Σ Σ β β′ K(y, y′)
 */

import { optionError } from '../../errors.js';
import type { AlternatingAlgorithm } from '../../fitting/algorithm.js';
import type { Settings } from '../../fitting/options/common.js';
import { NEAREST_OPTION } from '../../fitting/options/many-clusters.js';
import { SIZE_OPTIONS } from '../../fitting/options/size-limits.js';
import { withParams } from '../../fitting/search/method.js';
import type { NearestOption } from '../../model/nearest.js';
import type { SizeOptions } from '../../model/size-limits.js';
import { type OptionSpec, SWITCH } from '../../option-spec.js';
import { phrase, setting } from '../../phrase.js';
import { define, definitionOf, type Fitter } from '../define.js';
import { METRIC_OPTIONS, type MetricOptions } from '../means/common/metric.js';
import { competitive } from '../means/competitive.js';
import { entropyFcm } from '../means/entropy-fcm.js';
import { fcm } from '../means/fcm.js';
import { kmeans } from '../means/kmeans.js';
import { sequential } from '../means/sequential.js';
import { outlierOptions } from '../possibilistic/common/outliers.js';
import type { ScaleOptions } from '../possibilistic/common/scales.js';
import { entropyPcm } from '../possibilistic/entropy-pcm.js';
import { pcm } from '../possibilistic/pcm.js';
import { sparsePcm } from '../possibilistic/sparse-pcm.js';
import { KERNEL_OPTIONS, type KernelOptions } from './kernels/options.js';
import { kernelRepresentation } from './model/representation.js';

type Kernelised<Plain> =
  Plain extends Fitter<infer Options>
    ? Fitter<Omit<Options, keyof MetricOptions | keyof NearestOption | keyof SizeOptions> & KernelOptions>
    : never;

function alternating(plain: object): AlternatingAlgorithm {
  return definitionOf(plain) as unknown as AlternatingAlgorithm;
}

function inFeatureSpace<Plain extends object>(
  plain: Plain,
  summary: string,
  changes: Partial<AlternatingAlgorithm> = {},
): Kernelised<Plain> {
  const { name, options, recipe, method, tags } = alternating(plain);
  const ofPoints = { ...METRIC_OPTIONS, ...NEAREST_OPTION, ...SIZE_OPTIONS };
  const own = Object.fromEntries(Object.entries(options).filter(([option]) => !(option in ofPoints)));
  return define<KernelOptions>({
    ...{ name: `kernel-${name}`, summary, representation: kernelRepresentation(), recipe, method, ...changes },
    tags: {
      ...tags,
      takesMissing: false,
      takesManyClusters: false,
      takesSparse: false,
      resistsOutliers: false,
      distributes: false,
    },
    options: { ...KERNEL_OPTIONS, ...own, ...changes.options },
  } as never) as Kernelised<Plain>;
}

/** Steps after each row need every row in the basis. */
const BATCH_LANDMARKS: OptionSpec = {
  ...KERNEL_OPTIONS.landmarks,
  verify(name: string, value: unknown, settings: Settings): void {
    KERNEL_OPTIONS.landmarks.verify?.(name, value, settings);
    if (value === undefined || (settings as { mode?: string }).mode === 'batch') return;
    const remedy = phrase`Use kernel-kmeans, kernel-fcm, or kernel-competitive with ${setting('mode', 'batch')}.`;
    throw optionError(name, value, phrase`does not go with steps after each row. ${remedy}`);
  },
};

/** Hard c-means in a kernel's feature space. */
export const kernelKmeans: Kernelised<typeof kmeans> = inFeatureSpace(
  kmeans,
  'hard c-means in a feature space, for clusters that are not round',
);

/** Fuzzy c-means in a kernel's feature space. */
export const kernelFcm: Kernelised<typeof fcm> = inFeatureSpace(fcm, 'fuzzy c-means in a feature space');

/** Entropy-regularised fuzzy c-means in a kernel's feature space. */
export const kernelEntropyFcm: Kernelised<typeof entropyFcm> = inFeatureSpace(
  entropyFcm,
  'entropy-fcm in a feature space',
);

/** Sparse possibilistic clustering in a kernel's feature space. Inactive rows cost no time and are not saved. */
export const kernelSparsePcm: Kernelised<typeof sparsePcm> = inFeatureSpace(
  sparsePcm,
  'sparse-pcm in a feature space, whose models keep only the active rows',
);

/** Competitive learning in a kernel's feature space. */
export const kernelCompetitive: Kernelised<typeof competitive> = inFeatureSpace(
  competitive,
  'competitive learning in a feature space',
  {
    options: { landmarks: BATCH_LANDMARKS },
  },
);

/** Sequential c-means in a kernel's feature space. It is hard unless `m` is given. */
export const kernelSequential: Kernelised<typeof sequential> = inFeatureSpace(
  sequential,
  'sequential c-means in a feature space; hard, or fuzzy with m',
  {
    options: { landmarks: BATCH_LANDMARKS },
  },
);

interface PcmOptions extends ScaleOptions {
  /** Whether typicalities are exp(−D / η), as in `entropy-pcm`, and not as in `pcm`. Default false. */
  entropy: boolean;
}

function pcmOf({ entropy }: Record<string, unknown>): AlternatingAlgorithm {
  return alternating(entropy ? entropyPcm : pcm);
}

/** Possibilistic c-means in a kernel's feature space. */
export const kernelPcm: Kernelised<Fitter<PcmOptions>> = inFeatureSpace(
  pcm as Fitter<PcmOptions>,
  'possibilistic c-means in a feature space',
  {
    options: {
      ...outlierOptions(undefined),
      entropy: { help: 'take the typicalities of entropy-pcm', default: false, ...SWITCH },
    },
    recipe: (params) => pcmOf(params).recipe(params),
    method(options) {
      const plain = pcmOf(options);
      const { outlierThreshold = plain.options.outlierThreshold.default } = options;
      return withParams({ outlierThreshold }, plain.method(options));
    },
  },
);
