/** The options of a segmentation, checked. */

import { findAlgorithm } from '../../algorithms/registry.js';
import { type FaultTolerantStencil, openStencil } from '../../backends/open-for-work.js';
import { isList } from '../../data/columns/vectors.js';
import { optionError, type Warning } from '../../errors.js';
import type { Algorithm } from '../../fitting/algorithm.js';
import type { CommonOptions, Settings } from '../../fitting/options/common.js';
import { resolveSettings } from '../../fitting/options/settings.js';
import type { Model } from '../../model/model.js';
import { RUN_OPTIONS, type RunOptions } from '../../model/options.js';
import { type OptionSpecs, resolveOptions, SWITCH } from '../../option-spec.js';
import { phrase, theOption } from '../../phrase.js';
import { type CancellationCheck, createCancellationCheck } from '../../platform/cancellation.js';
import { type ColorSpace, SPACE } from '../color.js';

interface OwnOptions {
  /**
   * The color space to cluster in. Default: `'lab'`, or the `'native'` values of a volume and of a picture that is grey
   * or has 16 bits.
   */
  space?: ColorSpace;
  /** Whether neighbouring pixels sway each other's memberships, which removes noise. Default false. */
  spatial?: boolean;
  /** A number for each pixel. Those with 0 are left out, and labelled −1. */
  mask?: ArrayLike<number>;
  /** A model of another picture, which labels this one in place of a fit. The clusters keep their numbers. */
  apply?: Model;
}

/** The options of `segment`. */
export interface SegmentOptions extends Omit<CommonOptions, 'weights' | 'features'>, OwnOptions {
  /** The algorithm: any that clusters points. Default `'fcm'`. Its own options go beside these. */
  algorithm?: string;
  [option: string]: unknown;
}

export const SEGMENT_OPTIONS: OptionSpecs<OwnOptions> = {
  space: SPACE,
  spatial: { help: "let neighbouring pixels sway each other's memberships, against noise", ...SWITCH },
  mask: {
    help: 'the pixels to cluster',
    expects: 'an array with a number for each pixel',
    accepts: isList,
    kind: 'object',
  },
  apply: {
    help: 'label the pixels by this model, in place of a fit',
    expects: 'a model',
    accepts: (value) => typeof (value as Model)?.predict === 'function',
    kind: 'object',
  },
};

export const DEFAULT_ALGORITHM = 'fcm';
/** A label has 16 bits. */
const MAX_SEGMENTS = 2 ** 15 - 1;

export interface Plan extends OwnOptions {
  algorithm: Algorithm;
  /** The options of the fit, as they were given. */
  given: CommonOptions;
  settings: Settings;
  /** The options of each prediction. */
  run: RunOptions;
  checkCancelled: CancellationCheck;
  /** The warnings that are not the fit's own. */
  warnings: Warning[];
  /** Has the spatial pass open while `use` runs. `work` is its cells × neighbours. */
  withStencil<Result>(work: number, use: (unit: FaultTolerantStencil) => Promise<Result>): Promise<Result>;
}

export function canSegment({ tags }: Algorithm): boolean {
  return tags.input === 'points' && !tags.findsShapes;
}

/** Refuses the options that only a fit can follow. */
function checkApplied(options: object, defaults: object): void {
  for (const [name, value] of Object.entries(options)) {
    const isIdle = value === undefined || value === defaults[name as keyof object];
    if (isIdle || name in RUN_OPTIONS || typeof value === 'function') continue;
    throw optionError(name, value, phrase`has no effect with ${theOption('apply')}, which fits nothing. Leave it out.`);
  }
}

export function planOf(options: SegmentOptions): Plan {
  const { algorithm: name = DEFAULT_ALGORITHM, space, spatial, mask, apply, ...given } = options;
  const own = resolveOptions<OwnOptions>('segment', SEGMENT_OPTIONS, { space, spatial, mask, apply });
  const algorithm = findAlgorithm(apply?.algorithm ?? name);
  if (!canSegment(algorithm))
    throw optionError(
      apply ? 'apply' : 'algorithm',
      algorithm.name,
      `is ${algorithm.name}, which does not cluster points. Choose one that does, such as fcm.`,
    );
  const settings = resolveSettings(algorithm, given);
  if (apply) {
    const other = name === algorithm.name ? undefined : name;
    checkApplied(
      { ...given, space, algorithm: other },
      { ...resolveSettings(algorithm, {}), algorithm: DEFAULT_ALGORITHM },
    );
  }
  const clusters = apply?.clusters ?? settings.clusters;
  if (Number(clusters) > MAX_SEGMENTS)
    throw optionError('clusters', clusters, `is ${clusters}, but a picture has at most ${MAX_SEGMENTS} segments.`);
  const checkCancelled = createCancellationCheck(settings.signal);
  const warnings: Warning[] = [];
  const { threads, signal, device, backend } = given;
  return {
    ...own,
    algorithm,
    given,
    settings,
    // A model that was fitted here has its back end. Another may come from a machine with other ones.
    run: { threads, signal, device, backend: apply && (backend ?? 'auto') },
    checkCancelled,
    warnings,
    async withStencil(work, use) {
      const unit = await openStencil(work, checkCancelled, settings, warnings);
      return use(unit).finally(() => unit.close());
    },
  };
}
