/** How the model of a shell algorithm labels rows. */

import { openSession } from '../../../backends/open.js';
import type { Assignment, Recipe } from '../../../engine/passes.js';
import { POINT_CENTERS } from '../../../fitting/search/point-space.js';
import type { Representation } from '../../../model/representation.js';
import { quadricRecipe } from '../quadrics/quadric.js';

/** The representation of shells. It is that of point centers, but a search may have found none. */
export const SHELLS: Representation = {
  async labeller(model, dataset, execution, warnings) {
    if (model.centers.length > 0) return POINT_CENTERS.labeller(model, dataset, execution, warnings);
    const session = await openSession(dataset, 1, execution, warnings);
    const assign = async ({ labels }: Assignment): Promise<void> => {
      labels.fill(-1);
    };
    return { backend: session.backend, epsilon: session.epsilon, assign, close: () => session.close() };
  },
  lengthOf: (squared, { frame }) => Math.sqrt(squared) * frame.unit,
  check: (model) => (model.centers.length > 0 ? POINT_CENTERS.check(model) : undefined),
};

export function bandedQuadrics(): Recipe {
  return quadricRecipe({ name: 'banded' });
}
