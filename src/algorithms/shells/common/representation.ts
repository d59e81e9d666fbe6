/** What the shell algorithms share: their form, and their options. */

import { openSession } from '../../../backends/open.js';
import type { Assignment, Recipe } from '../../../engine/passes.js';
import { InputError } from '../../../errors.js';
import { MAX_CLUSTERS, type Settings } from '../../../fitting/options.js';
import { POINT_CENTERS } from '../../../fitting/point-space.js';
import type { Representation } from '../../../model/representation.js';
import { above, type OptionSpecs, wholeNumber } from '../../../option-spec.js';
import { quadricRecipe } from '../quadrics/quadric.js';

export interface ShellOptions {
  /** The distance between neighbouring points along a shape. Default: from the data. */
  spacing?: number;
  /** How far from a shape its points lie. Default: from the data. */
  band?: number;
  /** How many prototypes search at once. */
  prototypes: number;
}

export interface BandOptions {
  /** A row whose typicalities add up to no more than this is labelled −1. The default, 0.2, is two bands from a shape. */
  outlierThreshold: number;
}

export function shellOptions(prototypes: number): OptionSpecs<ShellOptions> {
  return {
    spacing: { help: 'the distance between neighbouring points along a shape (default: from the data)', ...above(0) },
    band: {
      help: 'how far from a shape its points lie (default: from the data)',
      ...above(0),
      verify(_name: string, _value: unknown, { scale }: Settings): void {
        if (scale === 'none') return;
        throw new InputError(
          'invalid-option',
          `The option scale is '${scale}', but scaling would distort the shapes. Leave it out.`,
        );
      },
    },
    prototypes: { help: 'how many prototypes search at once', default: prototypes, ...wholeNumber(1, MAX_CLUSTERS) },
  };
}

export const BAND_OPTIONS: OptionSpecs<BandOptions> = {
  outlierThreshold: {
    help: 'rows whose typicalities add up to no more than this are outliers',
    default: 0.2,
    ...above(0),
  },
};

/** That of points, but a search may have found none. */
export const SHELLS: Representation = {
  async labeller(model, dataset, execution, warnings) {
    if (model.centers.length > 0) return POINT_CENTERS.labeller(model, dataset, execution, warnings);
    const session = await openSession(dataset, 1, execution, warnings);
    const assign = async ({ labels }: Assignment): Promise<void> => {
      labels.fill(-1);
    };
    return { backend: session.backend, epsilon: session.epsilon, assign, close: () => session.close() };
  },
  check: (model) => (model.centers.length > 0 ? POINT_CENTERS.check(model) : undefined),
};

export function bandedQuadrics(): Recipe {
  return quadricRecipe({ name: 'banded' });
}
