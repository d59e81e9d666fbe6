/** The fit of a picture's colors: their space, and the defaults that follow from the picture. */

import type { Matrix, RowSource } from '../../data/matrix.js';
import { optionError, type Warning, warning } from '../../errors.js';
import type { Algorithm } from '../../fitting/algorithm.js';
import { runFit } from '../../fitting/fit.js';
import { type CommonOptions, DEFAULT_CLUSTERS, MAX_SCANNED_CLUSTERS } from '../../fitting/options/common.js';
import { sum } from '../../math/arrays.js';
import type { Model } from '../../model/model.js';
import { definedOnly } from '../../option-spec.js';
import { phrase, setting } from '../../phrase.js';
import { attachRows } from '../../rows/attached.js';
import { HOST_TRAITS, HostRows } from '../../rows/host-rows.js';
import { convertColors, featuresOf } from '../color.js';
import type { Palette } from './palette.js';
import type { Plan } from './plan.js';
import type { Raster } from './raster.js';

/** The lightness of white in Lab. */
const WHITE = 100;

function countDefaults(
  { tags }: Algorithm,
  { size, counts }: Palette,
  { clusters, init, minClusters = 2 }: CommonOptions,
): CommonOptions {
  if (tags.findsClusters || Array.isArray(init)) return {};
  if (clusters === undefined) return { clusters: Math.min(DEFAULT_CLUSTERS, size) };
  // A scan goes up to the root of the number of rows, which here stand for many more pixels.
  const most = Math.min(size, MAX_SCANNED_CLUSTERS, Math.floor(Math.sqrt(sum(counts))));
  return clusters === 'auto' && most > Math.sqrt(size) ? { maxClusters: Math.max(minClusters, most) } : {};
}

/** A model, and what it says of a picture's colors. */
export interface LabelledPalette {
  model: Model;
  /** The colors as the model's rows. */
  features: Matrix;
  colorLabels: Int32Array;
  warnings: Warning[];
}

/** Colors or drawn pixels as the rows of a fit. Their order tells a user nothing, so no message names a row. */
export function unnumberedRows(rows: Matrix, features: readonly string[]): RowSource {
  const source: RowSource = { features, fast: true, chunks: () => [rows] };
  return attachRows(source, new HostRows(source, { ...HOST_TRAITS, hasPositions: false, isMerged: true }));
}

export async function fitPalette(
  { algorithm, space: given, given: options }: Plan,
  { colors, top }: Raster,
  palette: Palette,
): Promise<LabelledPalette> {
  if (top === 0 && given && given !== 'native')
    throw optionError('space', given, `is '${given}', but a volume has no colors. Leave it out.`);
  const usual = colors === 1 || top > 255 ? 'native' : 'lab';
  const { init } = options;
  const hasLabCenters = top > 0 && Array.isArray(init) && init.every((center) => center[0] <= WHITE);
  const space = given ?? (hasLabCenters ? 'lab' : usual);
  const features =
    space === 'native'
      ? { data: palette.values, rows: palette.size, cols: colors }
      : convertColors(palette.values, { channels: colors, colors, top }, space);
  const model = await runFit(algorithm, unnumberedRows(features, featuresOf(space, colors)), {
    scale: algorithm.defaults?.scale ?? 'none',
    ...countDefaults(algorithm, palette, options),
    ...definedOnly(options),
    weights: palette.weights,
  });
  // No scan could go past one cluster for each color.
  const narrow = model.warnings.findIndex(({ code }) => code === 'range-too-narrow');
  if (narrow >= 0 && model.clusters === palette.size) model.warnings.splice(narrow, 1);
  if (!given && space !== usual)
    model.warnings.push(
      warning(
        'assumed-space',
        phrase`The given centers are taken to be in Lab, since none is above ${WHITE}. If they are the picture's own values, pass ${setting('space', 'native')}.`,
      ),
    );
  return { model, features, colorLabels: model.labels, warnings: model.warnings };
}
