/** A model of one picture on the colors of another. */

import { InputError } from '../../errors.js';
import type { Model } from '../../model/model.js';
import type { RunOptions } from '../../model/options.js';
import { count } from '../../text.js';
import { type ColorSpace, convertColors, featuresOf } from '../color.js';
import { type LabelledPalette, unnumberedRows } from './fit-palette.js';
import type { Palette } from './palette.js';
import type { Raster } from './raster.js';

const CONVERTED: readonly ColorSpace[] = ['lab', 'hsv', 'rgb'];

/** The names of a model's features. Without any, they are counted as bands. */
export function featureNames({ features, centers }: Model): readonly string[] {
  return features ?? centers[0].map((_, band) => `band_${band + 1}`);
}

export function otherChannels(model: Model, has: string): InputError {
  const names = featureNames(model);
  return new InputError(
    'feature-mismatch',
    `The model has ${count(names.length, 'feature')} (${names.slice(0, 8).join(', ')}), but the image ${has}. Fit a model to an image of this kind.`,
  );
}

export async function applyToPalette(
  model: Model,
  { colors, top }: Raster,
  palette: Palette,
  run: RunOptions,
): Promise<LabelledPalette> {
  const names = featureNames(model);
  const width = names.length;
  const space = CONVERTED.find((own) => String(featuresOf(own, width)) === String(names)) ?? 'native';
  if (top === 0 && (width > 1 || space !== 'native')) throw otherChannels(model, 'is a volume, which has no colors');
  if (width !== colors && width !== 3) throw otherChannels(model, colors === 1 ? 'is grey' : 'has 3 colors');
  // A grey is the color whose three channels are equal.
  const values =
    width === colors
      ? palette.values
      : new Float32Array(3 * palette.size).map((_, at) => palette.values[Math.floor(at / 3)]);
  const features = convertColors(values, { channels: width, colors: width, top }, space);
  const { labels, warnings } = await model.predict(unnumberedRows(features, names), { ...run, top: 0 });
  return { model, features, colorLabels: labels, warnings };
}
