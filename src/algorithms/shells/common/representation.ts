/** How the model of a shell algorithm labels rows. */

import type { Assignment, Recipe } from '../../../engine/passes.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import type { Representation } from '../../../model/representation.js';
import type { Tags } from '../../../model/tags.js';
import { quadricRecipe } from '../quadrics/quadric.js';

/** The representation of shells. It is that of point centers, but a search may have found none. */
export const SHELLS: Representation = {
  async labeller(model, dataset, execution, warnings) {
    if (model.centers.length > 0) return POINT_CENTERS.labeller(model, dataset, execution, warnings);
    const session = await dataset.open(1, execution, warnings);
    const assign = async ({ labels }: Assignment): Promise<void> => {
      labels.fill(-1);
    };
    return {
      backend: session.backend,
      reason: session.reason,
      epsilon: session.epsilon,
      assign,
      close: () => session.close(),
    };
  },
  check: (model) => (model.centers.length > 0 ? POINT_CENTERS.check(model) : undefined),
};

export const SHELL_TAGS: Partial<Tags> = {
  findsShapes: true,
  membershipSum: 'any',
  updatesOnHost: true,
  isMonotone: false,
};

export function bandedQuadrics(): Recipe {
  return quadricRecipe({ name: 'banded' });
}
