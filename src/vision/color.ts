/** Colors as features. Pictures are taken to be sRGB. */

import type { Matrix } from '../data/matrix.js';
import type { RowReader } from '../data/sources/reader.js';
import type { Reading } from '../data/sources/reading.js';
import { openReader } from '../data/sources/reading.js';
import type { Warning } from '../errors.js';
import { type OptionSpec, oneOf, resolveOptions } from '../option-spec.js';
import { attachRows } from '../rows/attached.js';
import { HostRows } from '../rows/host-rows.js';
import type { MeasureRequest } from '../rows/rows.js';
import { type Image, type Layout, layoutOf } from './image.js';

/** The coordinates of a pixel's color. `'native'` is the picture's own values. */
export type ColorSpace = 'lab' | 'hsv' | 'rgb' | 'native';

interface ColorOptions {
  /** The coordinates to give. Default `'lab'`. */
  space?: ColorSpace;
}

export const SPACE: OptionSpec = {
  help: "the color space (default: lab, or the picture's native values if it is grey or has 16 bits)",
  ...oneOf('lab', 'hsv', 'rgb', 'native'),
};

interface ColorConversion {
  features: string[];
  /**
   * Converts a color from red, green and blue, each from 0 to 1. The same grey has the same first feature in a grey
   * picture.
   */
  convert(red: number, green: number, blue: number): number[];
}

function linear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

function lightness(share: number): number {
  return share > 216 / 24389 ? Math.cbrt(share) : ((24389 / 27) * share + 16) / 116;
}

const SPACES: Record<Exclude<ColorSpace, 'native'>, ColorConversion> = {
  // CIE 1976, with the white of D65.
  lab: {
    features: ['L', 'a', 'b'],
    convert(red: number, green: number, blue: number): number[] {
      const r = linear(red);
      const g = linear(green);
      const b = linear(blue);
      const x = lightness((0.4124564 * r + 0.3575761 * g + 0.1804375 * b) / 0.95047);
      const y = lightness(0.2126729 * r + 0.7151522 * g + 0.072175 * b);
      const z = lightness((0.0193339 * r + 0.119192 * g + 0.9503041 * b) / 1.08883);
      return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
    },
  },
  // The cone, so that hues of 359° and 1° are near, and all blacks are one.
  hsv: {
    features: ['value', 'chroma cos hue', 'chroma sin hue'],
    convert(red: number, green: number, blue: number): number[] {
      const value = Math.max(red, green, blue);
      const chroma = value - Math.min(red, green, blue);
      const sixths =
        value === red
          ? (green - blue) / chroma
          : value === green
            ? 2 + (blue - red) / chroma
            : 4 + (red - green) / chroma;
      const hue = (Math.PI * (sixths || 0)) / 3;
      return [100 * value, 100 * chroma * Math.cos(hue), 100 * chroma * Math.sin(hue)];
    },
  },
  rgb: { features: ['red', 'green', 'blue'], convert: (red, green, blue) => [255 * red, 255 * green, 255 * blue] },
};

/** The names of the features of one color channel or of three. */
export function featuresOf(space: ColorSpace, colors: number): string[] {
  if (space !== 'native') return SPACES[space].features.slice(0, colors);
  return colors === 1 ? ['grey'] : ['R', 'G', 'B'];
}

/** Converts values, of which each pixel has `channels`, to a row for each pixel. */
export function convertColors(values: ArrayLike<number>, { channels, colors, top }: Layout, space: ColorSpace): Matrix {
  const rows = values.length / channels;
  const data = new Float32Array(rows * colors);
  const step = colors === 3 ? 1 : 0;
  for (let row = 0, at = 0; row < rows; row++, at += channels) {
    const features =
      space === 'native'
        ? null
        : SPACES[space].convert(values[at] / top, values[at + step] / top, values[at + 2 * step] / top);
    const isClear = channels % 2 === 0 && values[at + channels - 1] === 0;
    for (let col = 0; col < colors; col++)
      data[row * colors + col] = isClear ? Number.NaN : (features?.[col] ?? values[at + col]);
  }
  return { data, rows, cols: colors };
}

/**
 * A row for each pixel, with three features, or the first alone if the picture is grey. A transparent pixel's are NaN.
 * The default space is `'lab'`, but a model that `segment` fitted to native values gets those from the result.
 */
export function colorFeatures(image: Image, options: ColorOptions = {}): Matrix {
  const layout = layoutOf(image);
  const { space } = resolveOptions<ColorOptions>('colorFeatures', { space: SPACE }, options);
  const matrix = convertColors(image.data, layout, space ?? 'lab');
  return space ? matrix : attachRows(matrix, new PixelRows(matrix, image));
}

/** A picture's pixels in Lab, or in its native values for a model that has those as its features. */
class PixelRows extends HostRows {
  constructor(
    lab: Matrix,
    private readonly image: Image,
  ) {
    super(lab);
  }

  override read(reading: Reading, warnings: Warning[], around?: MeasureRequest['around']): Promise<RowReader> {
    const { image } = this;
    const layout = layoutOf(image);
    const colors = reading.fixed?.width ?? 0;
    const isNative =
      colors > 0 && colors <= layout.colors && String(reading.features) === String(featuresOf('native', colors));
    if (!isNative) return super.read(reading, warnings, around);
    return openReader(convertColors(image.data, { ...layout, colors }, 'native'), reading, around);
  }
}
