import { InputError } from '../../errors.js';
import type { Model } from '../../model/model.js';
import type { Pieces } from '../../platform/platform.js';
import { formatOf, MODEL_FORMATS } from './output-format.js';

/** At up to 25 letters each, so many numbers stay under the 2²⁹ letters of a string. */
const MOST_JSON_VALUES = 2e7;

/** A model in the format that a path ends in. */
export function modelPieces(path: string, model: Model): Pieces {
  return [formatOf(path, MODEL_FORMATS) === 'npz' ? model.toBytes() : `${JSON.stringify(model)}\n`];
}

/** Refuses, before a fit, a JSON file for a model that no string could hold. */
export function checkModelFits(path: string | undefined, clusters: unknown, features: number): void {
  if (path === undefined || !(Number(clusters) * features > MOST_JSON_VALUES)) return;
  if (formatOf(path, MODEL_FORMATS) === 'npz') return;
  const fault = `${clusters} centers of ${features} features are too many for JSON`;
  throw new InputError('unwritable-file', `Cannot write ${path}: ${fault}. End its name in .npz.`);
}
