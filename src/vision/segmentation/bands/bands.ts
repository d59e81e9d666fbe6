/** A raster with any number of values for each pixel. It may be larger than memory, and is read in strips. */

import { type MissingValues, missingTest } from '../../../data/transforms/missing-values.js';
import { InputError } from '../../../errors.js';
import { show, suggest } from '../../../text.js';
import type { Grid } from '../raster.js';

export interface Bands extends Grid {
  names: readonly string[];
  /**
   * Some rows of pixels in a new array, pixel by pixel. The rows of a volume count on through its slices. A value that
   * is not finite is missing.
   */
  read(firstRow: number, rows: number): Promise<Float32Array>;
}

/** The rows of pixels from `first` up to `end`. */
export interface Strip {
  first: number;
  end: number;
}

/** The values that are read or predicted at once. */
const STRIP_VALUES = 2 ** 23;

export function bandNames(count: number): string[] {
  return Array.from({ length: count }, (_, band) => `band_${band + 1}`);
}

/** Cuts a grid into strips, for work with so many values for each pixel. A strip is a multiple of `unit` rows. */
export function stripsOf({ width, height, depth }: Grid, values: number, unit: number = 1): Strip[] {
  const rows = height * depth;
  const step = unit * Math.max(1, Math.floor(STRIP_VALUES / (values * width * unit)));
  return Array.from({ length: Math.ceil(rows / step) }, (_, at) => ({
    first: at * step,
    end: Math.min(rows, (at + 1) * step),
  }));
}

interface Selection {
  features: readonly string[];
  missingValues: MissingValues | undefined;
  mask: ArrayLike<number> | undefined;
}

/** The named bands. A pixel that is masked, or that lacks a value in one of them, has NaN in all. */
export function select(bands: Bands, { features, missingValues, mask }: Selection): Bands {
  const { names, width } = bands;
  const places = features.map((name) => {
    if (names.includes(name)) return names.indexOf(name);
    throw new InputError('unknown-column', `There is no band ${show(name)}. ${suggest(name, [...names])}`);
  });
  const isMissing = missingTest(missingValues);
  const isWhole = String(features) === String(names);
  const given = names.length;
  const kept = places.length;
  return {
    ...bands,
    names: features,
    async read(firstRow: number, rows: number): Promise<Float32Array> {
      const all = await bands.read(firstRow, rows);
      const values = isWhole ? all : new Float32Array(rows * width * kept);
      for (let pixel = 0; pixel < rows * width; pixel++) {
        let isAbsent = mask !== undefined && !mask[firstRow * width + pixel];
        for (let j = 0; j < kept; j++) {
          const value = all[pixel * given + places[j]];
          if (!Number.isFinite(value) || isMissing?.(value)) isAbsent = true;
          values[pixel * kept + j] = value;
        }
        for (let j = 0; isAbsent && j < kept; j++) values[pixel * kept + j] = Number.NaN;
      }
      return values;
    },
  };
}
