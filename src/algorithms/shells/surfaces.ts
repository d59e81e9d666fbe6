/**
 * Unsupervised surface fitting (Krishnapuram, Frigui and Nasraoui 1995, section V). Too many flat clusters are merged
 * into planes, those into quadrics, and the result is fitted to all points by possibilistic c-plano-quadric shells.
 */

import type { SearchingAlgorithm } from '../../fitting/algorithm.js';
import { numberThat } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { BAND_OPTIONS, type SurfaceOptions, shellOptions } from './common/options.js';
import { bandedQuadrics, SHELL_TAGS, SHELLS } from './common/representation.js';

function merging(curved: boolean): Omit<SearchingAlgorithm<SurfaceOptions>, 'name' | 'summary' | 'tags'> {
  return {
    options: {
      minShare: {
        help: 'the least share of the points on a shape',
        default: 0.01,
        ...numberThat('from 0 to below 1', (share) => share >= 0 && share < 1),
      },
      ...shellOptions(100),
      ...BAND_OPTIONS,
    },
    defaults: { maxIterations: 5 },
    minFeatures: curved ? 3 : 2,
    maxFeatures: 3,
    representation: SHELLS,
    recipe: bandedQuadrics,
    async search(context, options) {
      const { findPatches } = await import('./quadrics/find-quadrics.js');
      return findPatches(context, options, curved);
    },
  };
}

/** Approximates points in space by planes, or points in the plane by lines. The model has `shapes`. */
export const planes: Fitter<SurfaceOptions> = define<SurfaceOptions>({
  name: 'planes',
  summary: 'approximates points in space by planes, or points in the plane by lines',
  tags: { ...SHELL_TAGS, findsClusters: true },
  ...merging(false),
});

/** Finds the planes, cylinders, cones, spheres and other quadrics among points in space. The model has `shapes`. */
export const surfaces: Fitter<SurfaceOptions> = define<SurfaceOptions>({
  name: 'surfaces',
  summary: 'finds the planes, cylinders, cones and other quadrics among points in space',
  tags: { ...SHELL_TAGS, findsClusters: true },
  ...merging(true),
});
