import type { Matrix } from '../data/matrix.js';
import { InputError } from '../errors.js';
import { above, type OptionSpecs, resolveOptions } from '../option-spec.js';
import { type Image, layoutOf } from './image.js';

/** The options of `rangePoints`. */
export interface RangeOptions {
  /** The depth of one step of a pixel's value. Default 1. */
  depthScale: number;
  /**
   * The focal length in pixels, of a camera that looks at the picture's middle. Without it, x and y are the pixel's
   * own.
   */
  focalLength?: number;
}

export const RANGE_OPTIONS: OptionSpecs<RangeOptions> = {
  depthScale: { help: "the depth of one step of a range image's values", default: 1, ...above(0) },
  focalLength: { help: "the camera's focal length in pixels (default: a parallel projection)", ...above(0) },
};

/** The points in space that a range image shows, as rows of x, y and z. */
export interface RangePoints extends Matrix {
  /** Each point's pixel: y × width + x. */
  pixels: Int32Array;
}

/** The points (x, y, z) of a grey picture of depths. A pixel that is 0 or transparent has no reading. */
export function rangePoints(image: Image, options: Partial<RangeOptions> = {}): RangePoints {
  const { channels, colors } = layoutOf(image);
  const { depthScale, focalLength } = resolveOptions<RangeOptions>('rangePoints', RANGE_OPTIONS, options);
  const { width, height, data: values } = image;
  const all = new Int32Array(width * height);
  let rows = 0;
  for (let pixel = 0, at = 0; pixel < all.length; pixel++, at += channels) {
    if (channels > colors && values[at + colors] === 0) continue;
    if (colors === 3 && (values[at] !== values[at + 1] || values[at] !== values[at + 2])) {
      throw new InputError(
        'invalid-image',
        `The range image has color at (${pixel % width}, ${Math.floor(pixel / width)}). Pass a grey one, whose values are depths.`,
      );
    }
    if (values[at] > 0) all[rows++] = pixel;
  }
  if (rows === 0)
    throw new InputError('blank-image', 'The range image is blank: no pixel has a depth. Choose another.');
  const pixels = all.subarray(0, rows);
  const data = new Float32Array(3 * rows);
  for (let row = 0; row < rows; row++) {
    const x = pixels[row] % width;
    const y = Math.floor(pixels[row] / width);
    const z = values[pixels[row] * channels] * depthScale;
    data[3 * row] = focalLength ? ((x - (width - 1) / 2) * z) / focalLength : x;
    data[3 * row + 1] = focalLength ? ((y - (height - 1) / 2) * z) / focalLength : y;
    data[3 * row + 2] = z;
  }
  return { data, rows, cols: 3, pixels };
}
