/** A camera stores its pixels as they fell on the sensor, and notes in EXIF how to turn them. */
import { type Image, layoutOf, valuesLike } from './image.js';

const ORIENTATION_TAG = 0x0112;

/**
 * A picture's orientation from 1 to 8, out of the TIFF structure of an EXIF block. A damaged block counts as upright,
 * as in viewers.
 */
export function orientationOf(tiff: Uint8Array): number {
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  if (tiff.length < 8) return 1;
  const little = tiff[0] === 0x49;
  const first = view.getUint32(4, little) + 2;
  const entries = first <= tiff.length ? view.getUint16(first - 2, little) : 0;
  for (let at = first; at < first + 12 * entries && at + 12 <= tiff.length; at += 12) {
    if (view.getUint16(at, little) === ORIENTATION_TAG) return view.getUint16(at + 8, little);
  }
  return 1;
}

export function upright(image: Image, orientation: number): Image {
  if (!(orientation > 1 && orientation <= 8)) return image;
  const { channels } = layoutOf(image);
  const swapped = orientation > 4;
  const flipX = [2, 3, 7, 8].includes(orientation);
  const flipY = [3, 4, 6, 7].includes(orientation);
  const [width, height] = swapped ? [image.height, image.width] : [image.width, image.height];
  const data = valuesLike(image);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const col = swapped ? y : x;
      const row = swapped ? x : y;
      const from =
        ((flipY ? image.height - 1 - row : row) * image.width + (flipX ? image.width - 1 - col : col)) * channels;
      for (let channel = 0; channel < channels; channel++) data[to++] = image.data[from + channel];
    }
  }
  return { width, height, data };
}
