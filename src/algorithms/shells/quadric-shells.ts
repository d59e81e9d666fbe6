/**
 * A given number of shells pᵀq(x) = 0, fuzzy or possibilistic (Krishnapuram, Frigui and Nasraoui 1995).
 *
 *     J = Σ uᵐ D,  D = the squared distance from the shell,
 * p = the smallest eigenvector of Σ uᵐ q qᵀ under its constraint
 */

import type { Recipe } from '../../engine/passes.js';
import type { Warning } from '../../errors.js';
import { optionError } from '../../errors.js';
import type { SearchingAlgorithm } from '../../fitting/algorithm.js';
import { FUZZIFIER } from '../../fitting/search/fuzzifier.js';
import { clusterWarning } from '../../model/order.js';
import type { Shape } from '../../model/shape.js';
import { above, SWITCH } from '../../option-spec.js';
import { list } from '../../text.js';
import { define, type Fitter } from '../define.js';
import { BAND_OPTIONS, type GivenShellOptions, shellOptions } from './common/options.js';
import { SHELL_TAGS, SHELLS } from './common/representation.js';
import { quadricRecipe } from './quadrics/quadric.js';

function recipe({ m, possibilistic }: GivenShellOptions): Recipe {
  return quadricRecipe(possibilistic ? { name: 'banded' } : { name: 'fuzzy', m });
}

/** The density under which a shape's points cover little of it. */
const SPARSE = 0.2;

function sparseShapeWarnings(shapes: readonly Shape[]): Warning[] {
  const sparse = [...shapes.keys()].filter((i) => shapes[i].density < SPARSE);
  const word = (own: (number | string)[]): string =>
    `The points of these shapes cover under a fifth of the outlines that they span: ${list(own)}. They may be scraps of other shapes. template-shells and boundaries find only whole ones, and their number.`;
  return sparse.length > 0 ? [clusterWarning('sparse-shapes', sparse, word)] : [];
}

function shells(round: boolean): Omit<SearchingAlgorithm<GivenShellOptions>, 'name' | 'summary' | 'tags'> {
  return {
    options: {
      m: { ...FUZZIFIER, default: 2, ...above(1) },
      possibilistic: { help: 'leave out the rows that lie on no shell', default: false, ...SWITCH },
      ...shellOptions(64),
      ...BAND_OPTIONS,
    },
    defaults: { tolerance: 1e-4 },
    minFeatures: 2,
    maxFeatures: 3,
    representation: SHELLS,
    recipe,
    async search(context, options) {
      const { clusters } = context.settings;
      if (clusters === 'auto') {
        throw optionError(
          'clusters',
          clusters,
          "cannot be 'auto' here. To find the number of shells, use boundaries or surfaces.",
        );
      }
      const { fitShells } = await import('./quadrics/fit-shells.js');
      const result = await fitShells(context, { ...options, clusters, round }, recipe);
      return {
        ...result,
        warnings: [...(result.warnings ?? []), ...sparseShapeWarnings(result.details?.shapes ?? [])],
      };
    },
  };
}

/** Circles or spheres, and their limits, lines or planes. The model has `shapes`. */
export const sphericalShells: Fitter<GivenShellOptions> = define<GivenShellOptions>({
  name: 'spherical-shells',
  summary: 'a given number of circles or spheres',
  tags: SHELL_TAGS,
  ...shells(true),
});

/** Conics in the plane, or quadrics in space. The model has `shapes`. */
export const quadricShells: Fitter<GivenShellOptions> = define<GivenShellOptions>({
  name: 'quadric-shells',
  summary: 'a given number of conics, or of quadric surfaces',
  tags: SHELL_TAGS,
  ...shells(false),
});
