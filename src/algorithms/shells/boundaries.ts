/**
 * Unsupervised boundary detection (Krishnapuram, Frigui and Nasraoui 1995, section IV): possibilistic c-quadric shells,
 * line detection, merging, and the removal of each good curve with its points.
 */

import { SWITCH, wholeNumber } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { BAND_OPTIONS, type BoundaryOptions, CURVE_OPTIONS, shellOptions } from './common/options.js';
import { bandedQuadrics, SHELL_TAGS, SHELLS } from './common/representation.js';

/** Finds the lines, circles, ellipses and other conics among points in the plane. The model has `shapes`. */
export const boundaries: Fitter<BoundaryOptions> = define<BoundaryOptions>({
  name: 'boundaries',
  summary: 'finds the lines, circles and other conics among points in the plane',
  tags: { ...SHELL_TAGS, findsClusters: true },
  options: {
    minClusterSize: { help: 'the fewest points on a shape', default: 15, ...wholeNumber(8) },
    circular: { help: 'find lines and circles only', default: false, ...SWITCH },
    ...shellOptions(96),
    ...BAND_OPTIONS,
    ...CURVE_OPTIONS,
  },
  defaults: { maxIterations: 30 },
  minFeatures: 2,
  maxFeatures: 2,
  withoutCheckpoint: 'It searches a sample, so leave the option out',
  representation: SHELLS,
  recipe: bandedQuadrics,
  async search(context, options) {
    const { findBoundaries } = await import('./quadrics/find-quadrics.js');
    return findBoundaries(context, options);
  },
});
