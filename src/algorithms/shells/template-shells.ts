/**
 * Possibilistic c-templates (Wang 2009): copies of a template, wherever they lie and however many they are.
 *
 *     J = Σ u² D + η Σ (1 − u)²,  u = 1 / (1 + D / η),  D = ‖x − (A p + t)‖² for the template's nearest point p
 */

import { above, numberThat, oneOf } from '../../option-spec.js';
import { define, type Fitter } from '../define.js';
import { BAND_OPTIONS, CURVE_OPTIONS, shellOptions, type TemplateOptions } from './common/options.js';
import { SHELL_TAGS, SHELLS } from './common/representation.js';
import { TEMPLATE_NAMES, templateOf } from './templates/built-in.js';
import { templateRecipe } from './templates/template.js';

/** Finds the copies of a template among points in the plane. The model has `shapes`. */
export const templateShells: Fitter<TemplateOptions> = define<TemplateOptions>({
  name: 'template-shells',
  summary: 'finds the copies of any drawn shape among points in the plane',
  tags: { ...SHELL_TAGS, findsClusters: true },
  options: {
    template: {
      help: 'the shape to find',
      default: 'circle',
      expects: `one of ${TEMPLATE_NAMES.join(', ')}, or vertices of your own`,
      accepts: (value) => typeof value === 'string' || (typeof value === 'object' && value !== null),
      verify: (_name, value) => void templateOf(value as string),
    },
    transform: { help: 'how a copy may differ (default: similarity)', ...oneOf('similarity', 'axes', 'affine') },
    minSize: { help: 'the least radius of a shape (default: from the data)', ...above(0) },
    maxSize: { help: 'the largest radius of a shape (default: from the data)', ...above(0) },
    maxAspect: {
      help: 'the most that a copy is stretched',
      default: 4,
      ...numberThat('from 1 to 20', (ratio) => ratio >= 1 && ratio <= 20),
    },
    minCoverage: {
      help: 'the least share of an outline that has points',
      default: 0.65,
      ...numberThat('from 0.2 to 1', (share) => share >= 0.2 && share <= 1),
    },
    ...shellOptions(256),
    ...BAND_OPTIONS,
    ...CURVE_OPTIONS,
  },
  defaults: { maxIterations: 2000 },
  minFeatures: 2,
  maxFeatures: 2,
  withoutCheckpoint: 'It searches a sample, so leave the option out',
  representation: SHELLS,
  recipe: ({ template }) => templateRecipe(templateOf(template)[0]),
  async search(context, options) {
    const { findTemplates } = await import('./templates/find-templates.js');
    return findTemplates(context, options);
  },
});
