import { InputError } from '../errors.js';
import { count, show } from '../text.js';

/**
 * Pixels row by row from the top left, each of 1 to 4 values: grey, grey and alpha, RGB, or RGBA.
 * A canvas's `ImageData` is one. The middle of the first pixel is (0, 0).
 */
export interface Image {
  /** The number of pixels in a row. */
  width: number;
  /** The number of rows of pixels. */
  height: number;
  /** The 1 to 4 values of each pixel, row by row from the top left. */
  data: Uint8Array | Uint8ClampedArray | Uint16Array;
}

export interface Layout {
  channels: number;
  /** The number of color channels: 1 or 3. Any channel after these is alpha. */
  colors: number;
  /** The value of white. */
  top: number;
}

export const MAX_PIXELS = 50_000_000;

export function checkSize(name: string, width: number, height: number): void {
  if (width * height <= MAX_PIXELS) return;
  throw new InputError(
    'over-limit',
    `${name} is ${width} × ${height}, past the limit of ${count(MAX_PIXELS, 'pixel')}. Scale it down.`,
  );
}

/** Checks an image, and gives the layout of its values. */
export function layoutOf(image: Image): Layout {
  const { width, height, data } = image ?? {};
  const channels = data?.length / (width * height);
  const isTyped = data instanceof Uint8Array || data instanceof Uint8ClampedArray || data instanceof Uint16Array;
  if (
    !isTyped ||
    ![width, height].every((side) => Number.isInteger(side) && side > 0) ||
    ![1, 2, 3, 4].includes(channels)
  ) {
    throw new InputError(
      'invalid-image',
      `The image is ${show(image)}. Pass a width, a height and data of 8 or 16 bits, with 1 to 4 values for each pixel.`,
    );
  }
  checkSize('The image', width, height);
  return { channels, colors: channels < 3 ? 1 : 3, top: data instanceof Uint16Array ? 65535 : 255 };
}

/** Room for as many values of the same kind. */
export function valuesLike({ data }: Pick<Image, 'data'>, length: number = data.length): Uint8Array | Uint16Array {
  return data instanceof Uint16Array ? new Uint16Array(length) : new Uint8Array(length);
}
