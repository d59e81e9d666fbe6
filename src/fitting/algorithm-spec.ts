import type { ModelKind } from '../model/representation.js';
import type { OptionSpecs } from '../option-spec.js';
import type { CommonOptions, Settings } from './options/common.js';

/** What is known of an algorithm before it runs. `Options` are its own, beside the common ones. */
export interface AlgorithmSpec<Options = Record<string, unknown>, Params = Options> extends ModelKind<Options, Params> {
  /** One line that says what it is for, as `softmeans algorithms` prints it. */
  summary: string;
  options: OptionSpecs<Options>;
  /** The algorithm's defaults for the common options, where they differ from the usual ones. */
  defaults?: Pick<CommonOptions, 'scale' | 'init' | 'restarts' | 'maxIterations' | 'tolerance'>;
  /** The common options that follow from the algorithm's own, such as those that a metric needs. */
  implied?(given: Settings & Options): Partial<Settings>;
  minFeatures?: number;
  maxFeatures?: number;
  /** Present if a checkpoint cannot save its progress: the sentence that tells users what to do instead. */
  withoutCheckpoint?: string;
}
